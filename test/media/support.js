// Makes pictures and movies with other tools, and asks them what a file holds.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect } from "vitest";
import { folderWith, gridpatch, jsonLines } from "../support/command.js";

export const SAME = ["-e", "[# + 0]"];
/** The same pixels at any depth, as a new grid, so that the file is encoded again. */
export const ANEW = ["-e", "[#flip down] -> [#flip down]"];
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

const PRELUDE = `import io, json, os, struct, sys, zlib
import numpy as np, tifffile
from PIL import Image, ImageOps, ImageSequence
os.makedirs("in", exist_ok=True)
noise = np.random.default_rng(1)
def say(value): print(json.dumps(value, default=lambda each: each.tolist()))
`;

/** The texts that are not empty, of those that `batch` gives. */
export const said = (texts) => Object.fromEntries(Object.entries(texts).filter(([, text]) => text !== ""));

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
    /** One start for many files. Gives the error or else the warnings of each, as one text, by its name. */
    batch(...args) {
      const { stderr } = tools.tries("batch", ...args, "--report", "report.jsonl", "--jobs", "1");
      expect(existsSync(join(cwd, "report.jsonl")), stderr).toBe(true);
      const lines = jsonLines(readFileSync(join(cwd, "report.jsonl"), "utf8"));
      rmSync(join(cwd, "report.jsonl"));
      return Object.fromEntries(
        lines.map(({ input, error, warnings = [] }) => [basename(input), error ?? warnings.join("\n")]),
      );
    },
    /** What a script prints as JSON with `say`. It has NumPy, Pillow and tifffile at hand. */
    ask: (script, ...args) => JSON.parse(tools.python(PRELUDE + script, ...args) || "null"),
    bytes: (file) => readFileSync(join(cwd, file)),
    put: (file, ...parts) => writeFileSync(join(cwd, file), Buffer.concat(parts.map((part) => Buffer.from(part)))),
    quietly: (...args) => expect(tools.succeeds(...args)).not.toMatch(/warning/),
  };
  return tools;
}

export const furthest = (a, b) =>
  a.length === b.length ? a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0) : Infinity;
