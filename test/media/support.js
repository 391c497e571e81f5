// Makes pictures and movies with other tools, and asks them what a file holds.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { folderWith, gridpatch } from "../support/command.js";

export const SAME = ["-e", "[# + 0]"];
export const PROFILES = "/usr/share/color/icc/ghostscript";

/** Prints the first frame's middle pixel in sRGB, as a viewer that honours profiles shows it. */
const SHOWN = `
import io, json, sys
from PIL import Image, ImageCms
def shown(path):
    picture = Image.open(path)
    if profile := picture.info.get("icc_profile"):
        source = picture if picture.mode in ("CMYK", "L") else picture.convert("RGB")
        picture = ImageCms.profileToProfile(source, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB")
    return picture.convert("RGB").getpixel((picture.width // 2, picture.height // 2))
print(json.dumps([shown(path) for path in sys.argv[1:]]))`;

/** The tools, in a folder. */
export function toolsIn(cwd = folderWith(), env = {}) {
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 28, stdio: ["ignore", "pipe", "pipe"] };
  const run = (program, ...args) => execFileSync(program, args.flat(2), options);
  const words = (text) => text.split(" ");
  const ffmpeg = (text, ...more) => run("ffmpeg", "-v", "error", "-y", words(text), more);
  const tools = {
    cwd,
    run,
    ffmpeg,
    convert: (text, ...more) => run("convert", words(text), more),
    python: (script, ...args) => run("/usr/bin/python3", "-c", script, args).toString(),
    /** Sets tags, as in `-Artist=me`. */
    tag: (file, ...tags) => run("exiftool", "-q", "-overwrite_original", tags, file),
    tagsOfAll: (files, ...names) =>
      JSON.parse(
        run(
          "exiftool",
          "-j",
          "-n",
          names.flat(2).map((name) => `-${name}`),
          files,
        ),
      ),
    tagsOf: (file, ...names) => tools.tagsOfAll([file], names)[0],
    shown: (...files) => JSON.parse(tools.python(SHOWN, files.flat())),
    /** 8-bit RGB of every frame. */
    pixels: (file, ...steps) => run("convert", file, steps, "-depth", "8", "rgb:-"),
    probe: (file, ...more) =>
      JSON.parse(run("ffprobe", words("-v error -show_streams -show_format -show_chapters -of json"), more, file)),
    /** In milliseconds. */
    frameTimes: (file) =>
      tools
        .probe(file, "-select_streams", "v", "-show_entries", "packet=pts_time")
        .packets.map(({ pts_time }) => Math.round(1000 * pts_time))
        .sort((a, b) => a - b),
    tries: (...args) => gridpatch(args.flat(), { cwd, env }),
    /** What a patch prints. */
    printed(text) {
      writeFileSync(join(cwd, "a.gp"), text);
      return tools.tries("run", "a.gp").stdout;
    },
    /** Runs gridpatch, which must succeed, and gives its warnings. */
    succeeds(...args) {
      const { status, stderr } = tools.tries(...args);
      expect(status, stderr).toBe(0);
      return stderr;
    },
    quietly: (...args) => expect(tools.succeeds(...args)).not.toMatch(/warning/),
  };
  return tools;
}

export const furthest = (a, b) =>
  a.length === b.length ? a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0) : Infinity;
