// What each writer writes, as ImageMagick and gridpatch read it back.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Grid, readGrid, writeGrid } from "../../index.ts";
import { folderWith, gridpatch, jsonLines } from "../support/command.js";
import { gradient, largestDifference, readByImageMagick, rgbaOf } from "./pictures.js";

/** A suffix, the channel counts that it keeps, how far off it may be, and its options. */
const FORMATS = [
  ["ppm", [1, 3], 0],
  ["pgm", [1], 0],
  ["pam", [1, 2, 3, 4], 0],
  ["tga", [1, 2, 3, 4], 0],
  ["png", [1, 2, 3, 4], 0],
  ["PNG.gz", [3], 0],
  ["tiff", [1, 2, 3, 4], 0],
  ["webp", [1, 2, 3, 4], 0, { settings: { quality: 100 } }],
  // ImageMagick halves the colour's resolution as it reads, and drops alpha.
  ["avif", [1, 3], 8, { settings: { quality: 100 } }],
  ["jpg", [1, 3], 12, { settings: { quality: 95 } }],
  ["gif", [1, 3], 24],
];

describe.each([
  ["with sharp", "1", FORMATS],
  ["without sharp", "0", FORMATS.filter(([suffix]) => ["png", "jpg"].includes(suffix))],
])("%s", (_, GRIDPATCH_SHARP, formats) => {
  /** Writes a picture, and gives the file and what is read from it. */
  function thereAndBack(picture, suffix, options = {}) {
    vi.stubEnv("GRIDPATCH_SHARP", GRIDPATCH_SHARP);
    onTestFinished(() => void vi.unstubAllEnvs());
    const file = join(folderWith(), `a.${suffix}`);
    writeGrid(file, picture, options);
    return [file, readGrid(file, { depth: options.depth })];
  }

  const cases = formats.flatMap(([suffix, counts, tolerance, options = {}]) =>
    counts.map((channels) => [suffix, channels, tolerance, options]),
  );
  test.each(cases)("%s of %i channels", (suffix, channels, tolerance, options) => {
    const wanted = rgbaOf(gradient(channels));
    const [file, back] = thereAndBack(gradient(channels), suffix, options);
    expect(largestDifference(rgbaOf(back), wanted)).toBeLessThanOrEqual(tolerance);
    expect(largestDifference(readByImageMagick(file), wanted)).toBeLessThanOrEqual(tolerance);
  });

  const deep = cases.filter(([suffix]) => ["ppm", "pgm", "pam", "png", "tiff"].includes(suffix));
  test.each(deep)("%s of %i channels of 16 bits", (suffix, channels) => {
    const wanted = rgbaOf(gradient(channels, 65535), 65535);
    const [file, back] = thereAndBack(gradient(channels, 65535), suffix, { depth: 16 });
    expect(largestDifference(rgbaOf(back, 65535), wanted)).toBe(0);
    expect(largestDifference(readByImageMagick(file, 16), wanted)).toBe(0);
  });
});

function written(name, grid) {
  const file = join(folderWith(), name);
  writeGrid(file, grid);
  return file;
}

test("values are clipped, [rows, columns] is grey, and a format without alpha composites over white", () => {
  expect(readByImageMagick(written("a.png", Grid.of([1, 2], [257, -1])))).toEqual([255, 255, 255, 255, 0, 0, 0, 255]);
  expect(readByImageMagick(written("a.ppm", Grid.of([1, 1, 4], [0, 255, 0, 51])))).toEqual([204, 255, 204, 255]);
});

test("AVIF keeps alpha", () => {
  const file = join(folderWith(), "a.avif");
  writeGrid(file, gradient(4), { settings: { quality: 100 } });
  expect(largestDifference(rgbaOf(readGrid(file)), rgbaOf(gradient(4)))).toBeLessThanOrEqual(3);
});

test("a bitmap is black below the middle", () => {
  const reds = readByImageMagick(written("a.pbm", Grid.of([2, 9], [0, 200]))).filter((_, i) => i % 4 === 0);
  expect(reds).toEqual(Array(9).fill([0, 255]).flat());
});

test.each(["gif", "webp", "tiff"])("the frames of a %s are written and read as frames", (suffix) => {
  const text = `[#out a.${suffix}, quality 100] <- 4 4 3 # 0, 4 4 3 # 255, 4 4 3 # 128, 4 4 3 # 0, close
    in = [#in] -> [#ravel] -> [#fold ignore] -> [json a]
    in <- open a.${suffix}, loop 0, bang, bang, bang, bang, bang`;
  const cwd = folderWith({ "a.gp": text });
  expect(jsonLines(gridpatch(["run", "a.gp"], { cwd }).stdout).map(({ data }) => data[0])).toEqual([0, 255, 128, 0]);
  expect(execFileSync("/usr/bin/identify", ["-format", "x", `a.${suffix}`], { cwd }).toString()).toBe("xxxx");
});

test(".grid and .npy have their documented bytes", () => {
  const grid = Grid.of([2], [1, -2], "int16");
  expect(readFileSync(written("a.grid", grid), "latin1")).toBe("\x7fgrid\x10\0\x01\x02\0\0\0\x01\0\xfe\xff");
  const header = "{'descr': '<i2', 'fortran_order': False, 'shape': (2,), }".padEnd(117);
  expect(readFileSync(written("a.npy", grid), "latin1")).toBe(`\x93NUMPY\x01\0\x76\0${header}\n\x01\0\xfe\xff`);
});

test("arrays that NumPy saved are read with their values", () => {
  const cwd = folderWith();
  const kinds = [">i2", "u1", "i1", "<u2", ">u4", "<i8", "f2", ">f4", "f8"];
  const script = `import numpy, sys
for i, kind in enumerate(sys.argv[1:]): numpy.save(str(i), numpy.arange(24).reshape(2, 3, 4).astype(kind, order="CF"[i % 2]))`;
  execFileSync("/usr/bin/python3", ["-c", script, ...kinds], { cwd });
  for (const i of kinds.keys()) {
    const grid = readGrid(join(cwd, `${i}.npy`));
    expect([grid.dims, [...grid.numbers()]], kinds[i]).toEqual([[2, 3, 4], [...Array(24).keys()]]);
  }
});

test.each(["gif", "webp", "apng"])("#out writes %s at its framerate", (suffix) => {
  const cwd = folderWith({ "a.gp": `[#out a.${suffix}, framerate 5] <- 2 2 3 # 0, 2 2 3 # 200` });
  expect(gridpatch(["run", "a.gp"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  const delays =
    "from PIL import Image, ImageSequence as S; import sys\nfor f in S.Iterator(Image.open(sys.argv[1])): f.load(); print(int(f.info['duration']))";
  expect(execFileSync("/usr/bin/python3", ["-c", delays, `a.${suffix}`], { cwd, encoding: "utf8" })).toBe("200\n200\n");
});

test("#out says when a GIF cannot hold all its frames", () => {
  const cwd = folderWith({ "a.gp": "[#out a.gif, framerate 200] <- 2 2 3 # 0, 2 2 3 # 100, 2 2 3 # 200" });
  expect(gridpatch(["run", "a.gp"], { cwd }).stderr).toContain("2 of its 3 frames are left out");
});
