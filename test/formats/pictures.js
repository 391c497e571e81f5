import { execFileSync } from "node:child_process";
import { Grid } from "../../index.ts";

export const [ROWS, COLUMNS] = [24, 33];

/** Smooth, so that lossy formats stay near it, and different in each direction and channel. */
export function gradient(channels, top = 255) {
  const slopes = [
    [6, 2],
    [-3, 4],
    [2, -5],
    [1, 3],
  ];
  const values = Array.from({ length: ROWS * COLUMNS * channels }, (_, i) => {
    const pixel = Math.floor(i / channels);
    const [down, across] = slopes[i % channels];
    const level = [20, 90, 180, 110][i % channels] + down * Math.floor(pixel / COLUMNS) + across * (pixel % COLUMNS);
    return Math.round((level * (top - 1)) / 255);
  });
  return Grid.of([ROWS, COLUMNS, channels], values);
}

/** The values of a picture as RGBA. */
export function rgbaOf(grid, top = 255) {
  const [channels, values] = [grid.dims[2], grid.numbers()];
  const places = [
    [0, 0, 0],
    [0, 0, 0, 1],
    [0, 1, 2],
    [0, 1, 2, 3],
  ][channels - 1];
  return Array.from(
    { length: (values.length / channels) * 4 },
    (_, i) => values[(i >> 2) * channels + places[i & 3]] ?? top,
  );
}

/** What ImageMagick reads from a file, as RGBA. */
export function readByImageMagick(path, depth = 8) {
  const bytes = execFileSync("/usr/bin/convert", [path, "-auto-orient", "-depth", depth, "-endian", "LSB", "rgba:-"]);
  return Array.from({ length: (bytes.length * 8) / depth }, (_, i) =>
    depth === 8 ? bytes[i] : bytes.readUInt16LE(2 * i),
  );
}

export function largestDifference(a, b) {
  return a.length === b.length ? a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0) : Infinity;
}
