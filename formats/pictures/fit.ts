// The box of `--fit`.

/** Rows and columns. A side that is missing sets no limit. */
export interface Fit {
  readonly rows?: number;
  readonly columns?: number;
}

/** The largest size of the same shape inside the box, and at most `maxScale` times the given one. */
export function fittedSize(
  [rows, columns]: readonly number[],
  fit: Fit | undefined,
  maxScale = 1,
): [rows: number, columns: number] {
  const scale = Math.min(maxScale, (fit?.rows ?? Infinity) / rows, (fit?.columns ?? Infinity) / columns);
  return [Math.max(1, Math.round(rows * scale)), Math.max(1, Math.round(columns * scale))];
}
