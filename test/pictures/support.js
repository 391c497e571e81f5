import { join } from "node:path";
import { expect } from "vitest";
import { Grid, readGrid, writeGrid } from "../../index.ts";
import { toolsIn } from "../media/support.js";
import { ROOT } from "../support/command.js";
import { observed } from "../support/patch.js";

/** A picture whose value is `at(row, column, channel)`. It has floats if its white is 1. */
export function drawn(dims, at, white = 255) {
  const [rows, columns, channels] = dims;
  const values = Array.from({ length: rows * columns * channels }, (_, i) =>
    at(Math.floor(i / channels / columns), Math.floor(i / channels) % columns, i % channels),
  );
  return Grid.of(dims, values, white === 1 ? "float32" : "int32").withWhite(white);
}

/** From 0 to 255, with no pattern. */
export const speck = (y, x, c) =>
  (Math.imul(Math.imul(y * 7919 + x * 104729 + c * 31 + 1, 0x2c1b3c6d) >>> 7, 0x27d4eb2d) >>> 9) % 256;

/** A box or a chain as a function, which takes the grid for inlet 0 and then any for inlet 1. */
export function filterOf(chain, { white = 255, file } = {}) {
  const text = chain.startsWith("[") ? `[inlet] -> ${chain} -> [outlet]` : `[inlet] -> x = [${chain}] -> [outlet]`;
  const { patch, problems } = observed(text, { path: [join(ROOT, "patches")], file });
  let result;
  patch.session.bareWhite = white;
  patch.listen(0, (grid) => {
    result = grid;
  });
  patch.start();
  const filter = (first, second) => {
    result = undefined;
    if (second) patch.send("x:1", second);
    patch.send(0, first);
    return result;
  };
  return Object.assign(filter, { problems, patch });
}

export function through(chain, first, second) {
  const filter = filterOf(chain);
  const result = filter(first, second);
  expect(filter.problems).toEqual([]);
  return result;
}

/** The greatest difference between two grids of the same dims. */
export function distance(a, b) {
  expect(a.dims).toEqual(b.dims);
  const theirs = b.numbers();
  return Float64Array.from(a.numbers()).reduce((most, value, i) => Math.max(most, Math.abs(value - theirs[i])), 0);
}

export const meanOf = (grid) => Float64Array.from(grid.numbers()).reduce((sum, value) => sum + value) / grid.size;

/** Python expressions of the named grids, each as a grid of float64, from one run. */
export function byPython(grids, expressions, prelude = "") {
  const { cwd, python } = toolsIn();
  for (const [name, grid] of Object.entries(grids)) writeGrid(join(cwd, `${name}.npy`), grid);
  const lines = [
    "import cv2, numpy as np",
    ...Object.keys(grids).map((name) => `${name} = np.load("${name}.npy")`),
    prelude,
    ...expressions.map((each, i) => `np.save("out${i}.npy", np.ascontiguousarray(np.atleast_3d(${each}), float))`),
  ];
  python(lines.join("\n"));
  return expressions.map((_, i) => readGrid(join(cwd, `out${i}.npy`)));
}
