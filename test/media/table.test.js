// Every kind of input through [# + 0] to every kind of output.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { jsonLines } from "../support/command.js";
import { furthest, PROFILES, SAME, toolsIn } from "./support.js";

const GREEN = [60, 180, 70];
const FLAT = `-size 32x32 xc:rgb(${GREEN})`;
const ANIMATED = `-size 32x32 -delay 20 xc:rgb(${GREEN}) -delay 100 xc:red -delay 40 xc:blue -loop 2`;
const SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="32" height="32"><rect width="32" height="32" fill="rgb(${GREEN})"/></svg>`;
const CLIP = "color=0x3cb446:s=32x32:r=10:d=1,negate=enable=gt(n\\,4)";
const TAGS = ["-EXIF:Artist=Ada", "-XMP:Rights=mine"];
const DENSITY = "-units PixelsPerInch -density 300";

/** For each tag, the words of the warning that may stand in for it. */
const WARNINGS = { Artist: "EXIF", Rights: "XMP", Keywords: "IPTC", Title: "title" };

const folder = mkdtempSync(join(tmpdir(), "gridpatch-test-"));
const tools = toolsIn(folder);
const { convert, ffmpeg, tag } = tools;

const photograph = (name, ...more) => {
  convert(`${FLAT} -profile ${PROFILES}/a98.icc ${DENSITY} -quality 100 ${name}`);
  tag(name, ...TAGS, ...more);
};

/** Each makes its file. */
const INPUTS = {
  "wide.jpg": (name) => photograph(name, "-IPTC:Keywords=lake"),
  "wider.png": photograph,
  "widest.tif": (name) => photograph(name, "-IPTC:Keywords=lake"),
  "web.webp": photograph,
  "phone.heic": (name) => tools.run("heif-enc", "-q", "100", "in/wide.jpg", "-o", name),
  "ink.jpg": (name) =>
    convert(`${FLAT} -profile ${PROFILES}/srgb.icc -profile ${PROFILES}/default_cmyk.icc -quality 100 ${name}`),
  "deep.png": (name) => convert(`${FLAT} PNG48:${name}`),
  "float.tif": (name) => convert(`${FLAT} -define quantum:format=floating-point -depth 32 -compress zip ${name}`),
  "desktop.bmp": (name) => convert(`${FLAT} ${name}`),
  "drawing.svg": (name) => writeFileSync(join(folder, name), SVG),
  "loop.gif": (name) => convert(`${ANIMATED} ${name}`),
  "sticker.webp": (name) => convert(`${ANIMATED} -define webp:lossless=true ${name}`),
  "moving.apng": (name) => ffmpeg(`-i in/loop.gif -vsync passthrough -final_delay 0.4 ${name}`),
  "clip.mp4": (name) => ffmpeg(`-f lavfi -i ${CLIP} -f lavfi -i sine=d=1 -metadata title=Lake ${name}`),
};
const NAMES = Object.keys(INPUTS);
const OUTPUTS = ["jpg", "png", "tif", "webp", "avif", "gif", "apng", "bmp", "ppm", "mkv"];

/** The colour of each file. Pillow applies the profile, and others decode what it cannot. The SVG is as green as the BMP. */
function looksOf(files) {
  const readable = files.map((file) => {
    if (/\.(jpg|png|apng|gif|bmp|ppm)$/.test(file)) return file;
    if (file.endsWith(".svg")) return "in/desktop.bmp";
    const copy = `${file.replaceAll("/", "-")}.png`;
    if (/\.(mp4|mkv)$/.test(file)) ffmpeg(`-i ${file} -frames 1 -pix_fmt rgb24 ${copy}`);
    else convert(`${file}[0] PNG24:${copy}`);
    if (/\.(avif|heic)$/.test(file)) tag(copy, "-tagsFromFile", file, "-icc_profile");
    return copy;
  });
  return tools.shown(readable);
}

/** Undefined for a file that has no time. */
function secondsOf(file) {
  if (/\.(mp4|mkv)$/.test(file)) return Number(tools.probe(file).format.duration);
  if (/\.(gif|webp)$/.test(file)) return tools.tagsOf(file, "Duration").Duration;
  if (!/png$/.test(file)) return undefined;
  const delays = "sum(frame.info.get('duration', 0) for frame in ImageSequence.Iterator(Image.open(sys.argv[1])))";
  return tools.python(`import sys\nfrom PIL import Image, ImageSequence\nprint(${delays})`, file) / 1000 || undefined;
}

const inputs = NAMES.map((name) => `in/${name}`);
let looks;
let tags;
let lengths;

beforeAll(() => {
  mkdirSync(join(folder, "in"));
  for (const [name, make] of Object.entries(INPUTS)) make(`in/${name}`);
  looks = looksOf(inputs);
  lengths = inputs.map(secondsOf);
  tags = tools.tagsOfAll(inputs, Object.keys(WARNINGS));
});
afterAll(() => rmSync(folder, { recursive: true }));

test("the inputs have something to lose", () => {
  expect(tags.map(({ Artist }) => Artist).slice(0, 5)).toEqual(Array(5).fill("Ada"));
  expect(lengths.filter((seconds) => seconds >= 1)).toHaveLength(4);
  expect(looks.slice(0, 5).map((look) => furthest(look, GREEN) > 30)).toEqual(Array(5).fill(true));
});

test.each(OUTPUTS)("as %s, each keeps its look, length and metadata, or a warning names what it does not", (format) => {
  const flags = ["--quality", "100"];
  mkdirSync(join(folder, `applied-${format}`));
  const outputs = NAMES.map((name) => `applied-${format}/${parse(name).name}.${format}`);
  const warnings = inputs.map((input, i) => tools.succeeds("apply", SAME, input, outputs[i], flags));
  const outputLooks = looksOf(outputs);
  const outputTags = tools.tagsOfAll(outputs, Object.keys(WARNINGS));
  for (const [i, name] of NAMES.entries()) {
    const hasLastFrame = warnings[i].includes("only the last");
    if (!hasLastFrame) expect.soft(furthest(outputLooks[i], looks[i]), `the look of ${name}`).toBeLessThanOrEqual(8);
    for (const [key, words] of Object.entries(WARNINGS))
      if (tags[i][key] && !warnings[i].includes(words))
        expect.soft(outputTags[i][key], `${key} of ${name}`).toBe(tags[i][key]);
    const isBareStream = format === "ppm" && name.endsWith(".mp4");
    if (lengths[i] && !hasLastFrame && !isBareStream && !warnings[i].includes("timing"))
      expect.soft(secondsOf(outputs[i]), `the length of ${name}`).toBeCloseTo(lengths[i], 1);
  }

  tools.succeeds("batch", SAME, inputs, "-o", `batched-${format}`, "--format", format, "--report", "report", flags);
  const reported = jsonLines(readFileSync(join(folder, "report"), "utf8"));
  for (const [i, input] of inputs.entries()) {
    const { output, warnings: said = [] } = reported.find((line) => line.input === input);
    expect.soft(said.length, `the warnings for ${input}`).toBe(warnings[i].split("warning:").length - 1);
    // Matroska gives each file a random number.
    const bytesOf = (file) =>
      format === "mkv" ? ffmpeg(`-i ${file} -c copy -f framemd5 -`) : readFileSync(join(folder, file));
    expect.soft(bytesOf(output).equals(bytesOf(outputs[i])), `the batch's ${output}`).toBe(true);
  }
  expect(readdirSync(join(folder, `applied-${format}`))).toHaveLength(NAMES.length);
});
