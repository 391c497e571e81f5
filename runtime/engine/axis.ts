/** What an index outside a dimension stands for. */
export type Edge = (typeof EDGES)[number];

export const EDGES = ["wrap", "clamp", "mirror", "zero"] as const;

/** One dimension of a selection: index i reads the source at floor((start + i·step) / divisor). */
export interface Axis {
  readonly length: number;
  readonly start: number;
  readonly step: number;
  readonly divisor: number;
  readonly edge: Edge;
}

export function axis(length: number, { start = 0, step = 1, divisor = 1, edge = "wrap" }: Partial<Axis> = {}): Axis {
  return { length, start, step, divisor, edge };
}

export function isIdentity(along: Axis, sourceLength: number): boolean {
  return along.length === sourceLength && along.start === 0 && along.step === along.divisor;
}

/** The source index that stands for `index`, or −1 for a zero. */
export function resolveEdge(index: number, length: number, edge: Edge): number {
  if (index >= 0 && index < length) return index;
  if (edge === "zero") return -1;
  if (edge === "clamp") return index < 0 ? 0 : length - 1;
  // A mirror does not repeat the outermost index.
  const period = edge === "wrap" ? length : Math.max(1, 2 * length - 2);
  const phase = ((index % period) + period) % period;
  return phase < length ? phase : period - phase;
}

export function unresolvedIndex({ start, step, divisor }: Axis, index: number): number {
  return Math.floor((start + index * step) / divisor);
}

export function sourceIndices(along: Axis, sourceLength: number): Int32Array {
  const indices = new Int32Array(along.length);
  for (let i = 0; i < indices.length; i++)
    indices[i] = resolveEdge(unresolvedIndex(along, i), sourceLength, along.edge);
  return indices;
}

export function axisKey({ length, start, step, divisor, edge }: Axis): string {
  return `${length}:${start}:${step}:${divisor}:${edge}`;
}
