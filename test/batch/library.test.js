import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { applyFilter, Grid, PatchError, readGrid } from "../../index.ts";
import { folderWith, gridpatch, SAMPLE } from "../support/command.js";
import { ppm } from "./support.js";

test("applyFilter gives what apply writes, for a ready filter with a param", () => {
  const cwd = folderWith();
  gridpatch(["apply", "thumbnail", SAMPLE, "small.ppm", "width=40"], { cwd });
  const small = applyFilter("thumbnail", readGrid(SAMPLE), { width: 40 });
  expect(small.equals(readGrid(join(cwd, "small.ppm")))).toBe(true);
});

test("applyFilter takes a chain, any grid, and the pixels of a canvas", () => {
  expect([...applyFilter("[# * 100] -> [#stack max]", Grid.of([1, 2, 1], [-1, 9])).values()]).toEqual([-100, 900]);
  const canvas = Grid.from([1, 1, 4], Uint8ClampedArray.of(10, 20, 30, 255));
  expect([...applyFilter("negative", canvas).values()]).toEqual([245, 235, 225, 255]);
});

test.each([
  ["[#nothing]", "unknown class #nothing"],
  ["[#gaussian 2] -> [#in]", "[#in]"],
  ["[spigot]", "sent nothing"],
  ["[json]", "has no [outlet]"],
  ["nowhere", "nowhere"],
  [3, "expected a string for filter"],
])("applyFilter(%j) throws", (filter, message) => {
  const run = () => applyFilter(filter, Grid.of([2, 2, 3], [1]));
  expect(run).toThrow(PatchError);
  expect(run).toThrow(message);
});

test("readGrid takes the bytes of a file, and keeps none of them", () => {
  expect(readGrid(readFileSync(SAMPLE)).equals(readGrid(SAMPLE))).toBe(true);
  const bytes = ppm(7);
  const grids = [readGrid(bytes), readGrid(new Uint8Array(gzipSync(bytes)))];
  bytes.fill(0);
  expect(grids.map((grid) => [...grid.values()])).toEqual([Array(6).fill(7), Array(6).fill(7)]);
  expect(() => readGrid(Buffer.from("hello"))).toThrow("cannot read the buffer: it is not in any format");
  expect(() => readGrid(readFileSync(SAMPLE).subarray(0, 999))).toThrow(PatchError);
});
