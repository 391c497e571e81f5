// What apply and batch keep of a picture, judged by ImageMagick, ExifTool and Pillow.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FILTERS } from "../patches/gallery.js";
import { SAMPLE } from "../support/command.js";
import { furthest, PROFILES, SAME, said, toolsIn } from "./support.js";

const WIDE = `-size 64x48 xc:rgb(60,180,70) -profile ${PROFILES}/a98.icc -quality 100`;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

test("a profile is kept, even over the input, and --strip converts the pixels instead", () => {
  const { convert, tag, tagsOf, shown, quietly, pixels } = toolsIn();
  convert(`${WIDE} -units PixelsPerInch -density 300 a.jpg`);
  tag("a.jpg", "-DateTimeOriginal=2020:05:01 10:00:00", "-XMP:Rights=mine", "-IPTC:Keywords=lake");
  const names = ["ProfileDescription", "DateTimeOriginal", "Rights", "Keywords", "XResolution"];
  const before = tagsOf("a.jpg", names);
  const [look] = shown("a.jpg");
  quietly("apply", "thumbnail", "a.jpg", "a.jpg", "width=32");
  expect([Object.keys(before).length, tagsOf("a.jpg", names)]).toEqual([6, before]);
  quietly("apply", SAME, "a.jpg", "bare.png", "--strip");
  expect(tagsOf("bare.png", names)).toEqual({ SourceFile: "bare.png" });
  expect(furthest([...pixels("bare.png").subarray(0, 3)], look)).toBeLessThan(5);
});

test("a change to grey is made from sRGB, and drops the profile", () => {
  const { convert, tagsOf, quietly, pixels } = toolsIn();
  convert(`${WIDE} wide.png`);
  convert(`wide.png -profile ${PROFILES}/srgb.icc -strip PNG24:plain.png`);
  for (const name of ["wide", "plain"])
    quietly("apply", "-e", "[#rgb_to_greyscale]", `${name}.png`, `${name}-grey.png`);
  expect(tagsOf("wide-grey.png", "ProfileDescription").ProfileDescription).toBeUndefined();
  expect(furthest(pixels("wide-grey.png"), pixels("plain-grey.png"))).toBeLessThan(3);
});

test("a turned photograph comes out upright, and says so", () => {
  const { convert, tag, tagsOf, quietly } = toolsIn();
  convert("-size 64x48 xc:teal a.jpg");
  tag("a.jpg", "-n", "-Orientation=6");
  quietly("apply", SAME, "a.jpg", "b.jpg");
  expect(tagsOf("b.jpg", "Orientation", "ImageSize")).toMatchObject({ Orientation: 1, ImageSize: "48 64" });
});

test("each ready filter at 16 bits gives its 8-bit result", () => {
  const { ask, convert, batch } = toolsIn();
  ask("");
  convert(`${SAMPLE} -resize 200x PNG24:in/8.png`);
  convert("in/8.png PNG48:in/16.png");
  for (const name of FILTERS) expect(said(batch(name, "in", "-o", name)), name).toEqual({});
  const results = ask(
    `import cv2
def compared(name):
    shallow, deep = (cv2.imread(f"{name}/{bits}.png", cv2.IMREAD_UNCHANGED) for bits in (8, 16))
    return [name, str(deep.dtype), abs(deep / 257 - shallow).mean() < 2]
say([compared(name) for name in sys.argv[1:]])`,
    FILTERS,
  );
  expect(results).toEqual(FILTERS.map((name) => [name, "uint16", true]));
});

test.each([
  ["blur"],
  ["sharpen"],
  ["swirl"],
  ["thumbnail", "width=20"],
  ["web", "width=20", "caption="],
  ["copy", "--fit", "20"],
])("%s leaves no fringe round a white logo", (name, ...params) => {
  const { convert, quietly, pixels } = toolsIn();
  convert("-size 64x64 xc:none +antialias -fill white -draw", "circle 32,32 32,11", "PNG32:logo.png");
  quietly("apply", name, "logo.png", "out.png", params);
  expect(Math.min(...pixels("out.png", "-background", "white", "-flatten"))).toBeGreaterThanOrEqual(250);
});

test("in place, what would be lost for good is refused until --force", () => {
  const { ask, convert, tries, succeeds, bytes, run } = toolsIn();
  ask(`
path = b"8BIM" + struct.pack(">HHI", 2000, 0, 26) + bytes(26)
tifffile.imwrite("in/path.tif", np.zeros((8, 8), "uint8"), extratags=[(34377, "B", len(path), path)])`);
  for (const name of ["ink.jpg", "ink.tif"]) convert(`-size 8x8 xc:teal -colorspace CMYK in/${name}`);
  convert("-size 8x8 xc:none PNG32:in/misnamed.jpg");
  for (const [name, cause] of Object.entries({
    "ink.jpg": "CMYK",
    "ink.tif": "CMYK",
    "path.tif": "paths",
    "misnamed.jpg": "png",
  })) {
    const before = bytes(`in/${name}`);
    expect(tries("apply", "negative", `in/${name}`, `in/${name}`).stderr).toMatch(new RegExp(`${cause}.*--force`));
    expect(bytes(`in/${name}`).equals(before)).toBe(true);
  }
  succeeds("apply", "negative", "in/ink.tif", "in/ink.tif", "--force");
  expect(String(run("identify", "-format", "%[colorspace]", "in/ink.tif"))).toBe("sRGB");
});

test("a format that is only read needs --format, and the message says so", () => {
  const { convert, tries, quietly, shown } = toolsIn();
  convert("-size 64x64 xc:teal a.HEIC");
  const { status, stderr } = tries("batch", "negative", "a.HEIC", "-o", "out");
  expect([status, stderr]).toEqual([1, expect.stringContaining("--format")]);
  quietly("batch", "negative", "a.HEIC", "-o", "out", "--format", "png");
  expect(furthest(shown("out/a.png")[0], [255, 127, 127])).toBeLessThan(4);
});

test("a JPEG whose pixels are all there is read, and one that is cut short is not", () => {
  const { cwd, convert, succeeds, tries, pixels } = toolsIn();
  convert(`${SAMPLE} -resize 200x plain.jpg`);
  const plain = readFileSync(join(cwd, "plain.jpg"));
  const scan = plain.indexOf(Buffer.from([0xff, 0xda]));
  const quirks = {
    "a last coefficient of 0": Buffer.from(plain).fill(0, scan + plain[scan + 3], scan + plain[scan + 3] + 1),
    "padding before a marker": Buffer.concat([plain.subarray(0, scan), Buffer.alloc(3), plain.subarray(scan)]),
    "bytes after its end": Buffer.concat([plain, Buffer.from("trailer")]),
  };
  for (const [quirk, bytes] of Object.entries(quirks)) {
    writeFileSync(join(cwd, "odd.jpg"), bytes);
    succeeds("apply", SAME, "odd.jpg", "odd.png");
    expect(furthest(pixels("odd.png"), pixels("plain.jpg")), quirk).toBeLessThan(5);
  }
  writeFileSync(join(cwd, "cut.jpg"), plain.subarray(0, plain.length - 600));
  expect([tries("apply", SAME, "cut.jpg", "cut.png").status, existsSync(join(cwd, "cut.png"))]).toEqual([1, false]);
});

test("a picture that cannot be read fails by name, and the summary says what was passed over", () => {
  const { cwd, convert, tries } = toolsIn();
  mkdirSync(join(cwd, "in"));
  for (const name of ["a.jpg", "b.psd", "c.jp2"]) convert(`-size 32x32 xc:teal in/${name}`);
  writeFileSync(join(cwd, "in/notes.txt"), "words");
  const { status, stderr } = tries("batch", "negative", "in", "-o", "out");
  expect([status, existsSync(join(cwd, "out/a.jpg"))]).toEqual([1, true]);
  for (const part of [/b\.psd.*(PSD|Photoshop)/, /c\.jp2.*JPEG 2000/, /passed over.*txt/]) expect(stderr).toMatch(part);
  expect(tries("batch", "negative", "in/notes.txt", "-o", "out").status).toBe(1);
});

test.each([
  ["320", "320 180"],
  ["x90", "160 90"],
  ["100x100", "100 56"],
  ["2000x2000", "640 360"],
])("--fit %s gives %s, as ImageMagick would", (fit, size) => {
  const { convert, quietly, tagsOf, pixels } = toolsIn();
  convert(`${SAMPLE} a.png`);
  convert(`${SAMPLE} -resize ${fit}> theirs.png`);
  quietly("apply", "copy", "a.png", "applied.png", "--fit", fit);
  quietly("batch", "copy", SAMPLE, "-o", "out", "--fit", fit, "--format", "png");
  const theirs = pixels("theirs.png");
  for (const file of ["applied.png", "out/sample.png"]) {
    expect(tagsOf(file, "ImageSize").ImageSize).toBe(size);
    expect(mean([...pixels(file)].map((value, i) => Math.abs(value - theirs[i])))).toBeLessThan(2);
  }
});
