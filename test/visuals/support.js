import { expect } from "vitest";
import { Grid, readGrid, slice } from "../../index.ts";
import { SAMPLE } from "../support/command.js";
import { advance, observed } from "../support/patch.js";

/** A part of the sample picture with sky, sun and hills. */
export const PHOTO = slice(slice(readGrid(SAMPLE), 0, 150, 96), 1, 380, 128).computed();

/** A picture whose value is `at(row, column, channel)`. */
export function drawn(dims, at) {
  const [rows, columns, channels] = dims;
  const values = Array.from({ length: rows * columns * channels }, (_, i) =>
    at(Math.floor(i / channels / columns), Math.floor(i / channels) % columns, i % channels),
  );
  return Grid.of(dims, values);
}

export const speckled = (dims, white = 255) =>
  drawn(
    dims,
    (y, x, c) =>
      (Math.imul(Math.imul(y * 7919 + x * 104729 + c * 31 + 1, 0x2c1b3c6d) >>> 7, 0x27d4eb2d) >>> 9) % (white + 1),
  );

export function reader(grid) {
  const values = grid.numbers();
  const [, columns, channels] = grid.dims;
  return (y, x, c) => values[(y * columns + x) * channels + c];
}

/** One box, as a function from a picture to its result. `further` goes to inlet 1 and up, and `time` is in seconds. */
export function filterOf(box, { further = [], time = 0 } = {}) {
  const { patch, problems } = observed(`x = [${box}]`);
  let result;
  patch.listen("x", (grid) => {
    result = grid;
  });
  patch.start();
  advance(patch, 1000 * time);
  for (const [i, message] of further.entries()) patch.send(`x:${i + 1}`, message);
  return (picture) => {
    patch.send("x", picture);
    expect(problems).toEqual([]);
    return result;
  };
}

export const through = (box, picture, options) => filterOf(box, options)(picture);

/** The greatest difference between two pictures of the same dims. */
export function distance(a, b) {
  expect(a.dims).toEqual(b.dims);
  return a.op("abs-", b).measured().bounds()[1];
}

export const meanOf = (grid) => grid.numbers().reduce((sum, value) => sum + value, 0) / grid.size;
