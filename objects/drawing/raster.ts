// Which pixels a polygon, its outline or its vertices cover.

export type Point = readonly [y: number, x: number];
export type Segment = readonly [Point, Point];

/** How many times each pixel is painted, within the part of a picture that a shape can reach. */
export class Coverage {
  readonly top: number;
  readonly left: number;
  readonly rows: number;
  readonly columns: number;
  readonly counts: Uint8ClampedArray;
  /** The most times that any one pixel is painted. */
  layers = 0;

  constructor(points: readonly Point[], pictureRows: number, pictureColumns: number) {
    const extent = (dim: 0 | 1, length: number): [number, number] => {
      const first = Math.max(
        0,
        points.reduce((least, point) => Math.min(least, point[dim]), length),
      );
      const last = Math.min(
        length - 1,
        points.reduce((most, point) => Math.max(most, point[dim]), -1),
      );
      return [first, Math.max(0, last - first + 1)];
    };
    [this.top, this.rows] = extent(0, pictureRows);
    [this.left, this.columns] = extent(1, pictureColumns);
    this.counts = new Uint8ClampedArray(this.rows * this.columns);
  }

  /** Covers a row from one column up to, but not including, another. */
  span(y: number, from: number, to: number, count = 1): void {
    const first = Math.max(0, from - this.left);
    const end = Math.min(this.columns, to - this.left);
    if (y < this.top || y >= this.top + this.rows || first >= end || count === 0) return;
    const start = (y - this.top) * this.columns;
    this.counts.fill(count, start + first, start + end);
    this.layers = Math.max(this.layers, this.counts[start + first]);
  }
}

export function edgesOf(points: readonly Point[]): Segment[] {
  return points.map((point, i) => [point, points[(i + 1) % points.length]]);
}

export type Rule = "oddeven" | "winding" | "multi";

export function fill(coverage: Coverage, edges: readonly Segment[], rule: Rule): void {
  const crossings = Array.from({ length: coverage.rows }, (): { x: number; direction: number }[] => []);
  for (const [a, b] of edges) {
    const direction = Math.sign(b[0] - a[0]);
    const [[y1, x1], [y2, x2]] = direction > 0 ? [a, b] : [b, a];
    const slope = Math.trunc(((x2 - x1) * 65536) / (y2 - y1));
    for (let y = Math.max(y1, coverage.top); y < Math.min(y2, coverage.top + coverage.rows); y++)
      crossings[y - coverage.top].push({ x: x1 + Math.floor(((y - y1) * slope + 32768) / 65536), direction });
  }
  crossings.forEach((row, i) => {
    row.sort((a, b) => a.x - b.x);
    for (let k = 0, winding = 0; k + 1 < row.length; k++) {
      winding += row[k].direction;
      const count = rule === "oddeven" ? winding & 1 : rule === "winding" ? Number(winding !== 0) : Math.abs(winding);
      coverage.span(coverage.top + i, row[k].x, row[k + 1].x, count);
    }
  });
}

/** One pixel for each step along the longer direction, both ends included. */
export function stroke(coverage: Coverage, [a, b]: Segment): void {
  const major = Math.abs(b[0] - a[0]) > Math.abs(b[1] - a[1]) ? 0 : 1;
  const [from, to] = a[major] <= b[major] ? [a, b] : [b, a];
  const slope = (to[1 - major] - from[1 - major]) / (to[major] - from[major] || 1);
  const [first, length] = major === 0 ? [coverage.top, coverage.rows] : [coverage.left, coverage.columns];
  for (let along = Math.max(from[major], first); along <= Math.min(to[major], first + length - 1); along++) {
    const across = from[1 - major] + Math.round((along - from[major]) * slope);
    const [y, x] = major === 0 ? [along, across] : [across, along];
    coverage.span(y, x, x + 1);
  }
}
