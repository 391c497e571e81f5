import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { channel, Grid, join as joined, loadPatch, readGrid, slice } from "../../index.ts";
import { folderWith, gridpatch, ROOT, SAMPLE } from "../support/command.js";
import { FILTERS, PIECES, played } from "./gallery.js";

const PATCHES = join(ROOT, "patches");

function through(name, picture) {
  const [results, problems] = [[], []];
  const patch = loadPatch(join(PATCHES, `${name}.gp`), { print() {}, report: ({ message }) => problems.push(message) });
  patch.listen(0, (result) => results.push(result));
  patch.send(0, picture);
  expect([problems, results.length]).toEqual([[], 1]);
  const [low, high] = results[0].measured().bounds();
  expect([low >= 0, high <= 255]).toEqual([true, true]);
  return results[0];
}

const part = slice(slice(readGrid(SAMPLE), 0, 130, 101), 1, 350, 163);
const withAlpha = (picture) => joined([picture, channel(part, 2)], -1);

test("the gallery has every patch", () => {
  const shown = [...FILTERS, ...Object.keys(PIECES), "keep-alpha", "sample"].map((name) => `${name}.gp`);
  expect(
    readdirSync(PATCHES)
      .filter((file) => file.endsWith(".gp"))
      .sort(),
  ).toEqual(shown.sort());
});

test.each(FILTERS)("%s takes grey and colour of any size, and opaque alpha changes no colour", (name) => {
  for (const picture of [part, channel(part, 0)]) {
    const plain = through(name, picture);
    const layered = through(name, joined([picture, channel(part, 0).op("put", 255)], -1));
    expect(slice(layered, -1, 0, plain.dims[2]).equals(plain)).toBe(true);
    expect(layered.dims[2]).toBe(plain.dims[2] + (name === "histogram" ? 0 : 1));
    through(name, Grid.of([1, 1, picture.dims[2]], [200]));
  }
});

test.each(["edges", "emboss", "sepia", "posterize", "negative", "vignette", "dither"])(
  "%s leaves alpha as it was",
  (name) => {
    expect(channel(through(name, withAlpha(part)), -1).equals(channel(part, 2))).toBe(true);
  },
);

test.each([
  ["blur", 200],
  ["sharpen", 200],
  ["thumbnail", 200],
  ["edges", 0],
  ["emboss", 128],
])("%s sees no edge in the edge of a picture", (name, flat) => {
  const halves = joined([Grid.of([40, 640, 3], [200]), Grid.of([40, 640, 3], [20])], 0);
  expect(new Set(slice(through(name, halves), 0, 0, 5).numbers())).toEqual(new Set([flat]));
});

test.each(Object.keys(PIECES))("%s plays, and its picture changes", (name) => {
  const [first, last] = played(name, folderWith());
  expect([last.dims, last.equals(first)]).toEqual([first.dims, false]);
});

test("sample.gp draws sample.jpg", () => {
  const cwd = folderWith();
  gridpatch(["run", "sample", "--seed", "1", "out=drawn.ppm"], { cwd });
  const differences = readGrid(join(cwd, "drawn.ppm")).op("abs-", readGrid(SAMPLE)).numbers();
  expect(differences.reduce((a, b) => a + b) / differences.length).toBeLessThan(3);
});
