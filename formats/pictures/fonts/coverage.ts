// Fills the outlines of glyphs, with the exact share of each pixel that they cover.
import type { PlacedGlyph } from "./layout.ts";

/** How far, in pixels, the straight pieces of a curve may stray from it. */
const TOLERANCE = 0.05;
const MAX_PIECES = 256;

/** Each edge adds, to the pixels that it crosses, the change in coverage from the pixel on their left. */
class Edges {
  readonly changes: Float32Array;
  readonly #rows: number;
  readonly #columns: number;

  constructor(rows: number, columns: number) {
    this.#rows = rows;
    this.#columns = columns;
    this.changes = new Float32Array(rows * (columns + 1));
  }

  add(y0: number, x0: number, y1: number, x1: number): void {
    const top = Math.max(0, Math.min(y0, y1));
    const bottom = Math.min(this.#rows, Math.max(y0, y1));
    const slope = (x1 - x0) / (y1 - y0);
    for (let y = top; y < bottom; y = Math.floor(y) + 1) {
      const next = Math.min(Math.floor(y) + 1, bottom);
      const enters = x0 + (y - y0) * slope;
      const leaves = x0 + (next - y0) * slope;
      this.#addInRow(Math.floor(y), Math.min(enters, leaves), Math.max(enters, leaves), y1 > y0 ? next - y : y - next);
    }
  }

  #addInRow(row: number, left: number, right: number, height: number): void {
    const start = row * (this.#columns + 1);
    for (let x = left; x < this.#columns; ) {
      const column = Math.max(0, Math.floor(x));
      // All that lies left of the first column is one piece, which covers that column whole.
      const next = Math.min(x < 0 ? 0 : column + 1, right);
      const part = right > left ? (height * (next - x)) / (right - left) : height;
      const uncovered = Math.max(0, (x + next) / 2 - column);
      this.changes[start + column] += part * (1 - uncovered);
      this.changes[start + column + 1] += part * uncovered;
      if (next >= right) return;
      x = next;
    }
  }
}

/** One coordinate of a Bézier curve of degree 1, 2 or 3. */
function along([a, b, c, d]: readonly number[], t: number): number {
  const s = 1 - t;
  if (c === undefined) return s * a + t * b;
  return d === undefined
    ? s * s * a + 2 * s * t * b + t * t * c
    : s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d);
}

function addCurve(edges: Edges, ys: readonly number[], xs: readonly number[]): void {
  let bend = 0;
  for (let i = 2; i < ys.length; i++)
    bend = Math.max(bend, Math.hypot(ys[i] - 2 * ys[i - 1] + ys[i - 2], xs[i] - 2 * xs[i - 1] + xs[i - 2]));
  const pieces = Math.min(MAX_PIECES, 1 + Math.floor(Math.sqrt((0.75 * bend) / TOLERANCE)));
  for (let i = 0; i < pieces; i++)
    edges.add(along(ys, i / pieces), along(xs, i / pieces), along(ys, (i + 1) / pieces), along(xs, (i + 1) / pieces));
}

/** Adds a glyph, whose lengths are in pixels, to a plane of coverage from 0 to 255. */
export function fillGlyph(plane: Uint8Array, [rows, columns]: readonly number[], glyph: PlacedGlyph): void {
  const { commands = [], scale } = glyph;
  const { minX, minY, maxX, maxY } = glyph.box;
  const top = Math.max(0, Math.floor(glyph.y - maxY * scale));
  const left = Math.max(0, Math.floor(glyph.x + minX * scale));
  const height = Math.min(rows, Math.ceil(glyph.y - minY * scale)) - top;
  const width = Math.min(columns, Math.ceil(glyph.x + maxX * scale)) - left;
  if (!(height > 0 && width > 0)) return;

  const edges = new Edges(height, width);
  let start = [0, 0];
  let pen = start;
  for (const { command, args } of [...commands, { command: "closePath", args: [] }]) {
    const xs = args.filter((_, i) => i % 2 === 0).map((x) => glyph.x - left + x * scale);
    const ys = args.filter((_, i) => i % 2 === 1).map((y) => glyph.y - top - y * scale);
    if (command === "moveTo" || command === "closePath") edges.add(pen[0], pen[1], start[0], start[1]);
    else addCurve(edges, [pen[0], ...ys], [pen[1], ...xs]);
    pen = args.length > 0 ? [ys[ys.length - 1], xs[xs.length - 1]] : start;
    if (command === "moveTo") start = pen;
  }
  const { changes } = edges;
  for (let y = 0; y < height; y++) {
    const from = y * (width + 1);
    const to = (top + y) * columns + left;
    let covered = 0;
    for (let x = 0; x < width; x++) {
      covered += changes[from + x];
      plane[to + x] = Math.min(255, (plane[to + x] + 255 * Math.abs(covered) + 0.5) | 0);
    }
  }
}
