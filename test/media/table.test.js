// Every kind of input through a filter that changes nothing, to every kind of output.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ANEW, furthest, PROFILES, toolsIn } from "./support.js";

const GREEN = [60, 180, 70];
const FLAT = `-size 32x32 xc:rgb(${GREEN})`;
const ANIMATED = `-size 32x32 -delay 20 xc:rgb(${GREEN}) -delay 100 xc:red -delay 40 xc:blue -loop 2`;
const SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="32" height="32"><rect width="32" height="32" fill="rgb(${GREEN})"/></svg>`;
const CLIP = "color=0x3cb446:s=32x32:r=10:d=1,negate=enable=gt(n\\,4)";
const TAGS = ["-EXIF:Artist=Ada", "-XMP:Rights=mine"];
const DENSITY = "-units PixelsPerInch -density 300";

const WITH_EXIF = ["jpg", "png", "tif", "webp", "avif", "apng"];
const WITH_TIME = ["webp", "avif", "gif", "apng", "mkv"];
/** The outputs that can hold each thing. Only any other may warn of it. */
const HOLDERS = {
  "EXIF data": WITH_EXIF,
  "XMP data": WITH_EXIF,
  "IPTC data": ["jpg", "png", "tif", "apng"],
  resolution: [...WITH_EXIF, "bmp"],
  timing: WITH_TIME,
  frames: [...WITH_TIME, "tif", "ppm"],
  "loop count": ["webp", "avif", "gif", "apng"],
  sound: ["mkv"],
  title: ["mkv"],
};
/** For each tag, the thing that it is part of. */
const THINGS = { Artist: "EXIF data", Rights: "XMP data", Keywords: "IPTC data", Title: "title" };

/** A warning that is not of these forms stays whole, and so is no thing. */
function thingsIn(warning) {
  if (/holds only the \w+ of/.test(warning)) return ["frames"];
  return warning.includes("loop count")
    ? ["loop count"]
    : warning.replace(/^\w+ has no place for its /, "").split(/, | and /);
}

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
    if (/\.(jpg|png|apng|gif|bmp|ppm|webp)$/.test(file)) return file;
    if (file.endsWith(".svg")) return "in/desktop.bmp";
    const copy = `${file.replaceAll("/", "-")}.png`;
    if (file.endsWith(".avif")) tools.run("avifdec", file, copy);
    else if (/\.(mp4|mkv)$/.test(file)) ffmpeg(`-i ${file} -frames 1 -pix_fmt rgb24 ${copy}`);
    else convert(`${file}[0] PNG24:${copy}`);
    if (file.endsWith(".heic")) tag(copy, "-tagsFromFile", file, "-icc_profile");
    return copy;
  });
  return tools.shown(readable);
}

/** Undefined for a file that has no time. */
function secondsOf(file) {
  if (/\.(mp4|mkv)$/.test(file)) return Number(tools.probe(file).format.duration);
  if (file.endsWith(".avif")) return Number(/([\d.]+) seconds/.exec(tools.run("avifdec", "--info", file))[1]);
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
  tags = tools.tagsOfAll(inputs, Object.keys(THINGS));
});
afterAll(() => rmSync(folder, { recursive: true }));

test("the inputs have something to lose", () => {
  expect(tags.map(({ Artist }) => Artist).slice(0, 5)).toEqual(Array(5).fill("Ada"));
  expect(lengths.filter((seconds) => seconds >= 1)).toHaveLength(4);
  expect(looks.slice(0, 5).map((look) => furthest(look, GREEN) > 30)).toEqual(Array(5).fill(true));
});

test.each(OUTPUTS)(
  "as %s, each keeps its look, length and metadata, with a warning only for what cannot be held",
  (format) => {
    const flags = ["--quality", "100"];
    const holds = (thing) => HOLDERS[thing]?.includes(format) ?? true;
    const warnings = tools.batch(ANEW, inputs, "-o", format, "--format", format, flags);
    const outputs = NAMES.map((name) => `${format}/${parse(name).name}.${format}`);
    const outputLooks = looksOf(outputs);
    const outputTags = tools.tagsOfAll(outputs, Object.keys(THINGS));
    for (const [i, name] of NAMES.entries()) {
      const lost = warnings[name].split("\n").filter(Boolean).flatMap(thingsIn);
      expect.soft(lost.filter(holds), `the needless warnings for ${name}`).toEqual([]);
      expect.soft(furthest(outputLooks[i], looks[i]), `the look of ${name}`).toBeLessThanOrEqual(8);
      for (const [key, thing] of Object.entries(THINGS))
        if (tags[i][key] && !lost.includes(thing))
          expect.soft(outputTags[i][key], `${key} of ${name}`).toBe(tags[i][key]);
      // Frames at a steady rate are expected to be bare in a format without time.
      const isBare = !holds("timing") && name.endsWith(".mp4");
      if (lengths[i] && !lost.includes("frames") && !lost.includes("timing") && !isBare)
        expect.soft(secondsOf(outputs[i]), `the length of ${name}`).toBeCloseTo(lengths[i], 1);
    }

    // Matroska gives each file a random number.
    const bytesOf = (file) => (format === "mkv" ? ffmpeg(`-i ${file} -c copy -f framemd5 -`) : tools.bytes(file));
    for (const i of [0, NAMES.indexOf("loop.gif")]) {
      tools.succeeds("apply", ANEW, inputs[i], `applied.${format}`, flags);
      expect
        .soft(bytesOf(`applied.${format}`).equals(bytesOf(outputs[i])), `apply and batch on ${NAMES[i]}`)
        .toBe(true);
    }
  },
);
