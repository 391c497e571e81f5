import { Grid, paste, sameDims } from "../../runtime/index.ts";
import { resized } from "../../runtime/picture/index.ts";

/** Samples of [rows, columns, channels] at another size, unstretched, in the middle of a ground of one pixel's values. */
export function letterboxed(samples: Grid, size: readonly number[], ground: readonly number[] = [0]): Grid {
  const [rows, columns, channels] = samples.dims;
  if (sameDims([rows, columns], size)) return samples;
  const scale = Math.min(size[0] / rows, size[1] / columns);
  const inner = [rows, columns].map((side) => Math.max(1, Math.round(side * scale)));
  const corner = inner.map((side, dim) => (size[dim] - side) >> 1);
  return paste(Grid.of([...size, channels], ground), resized(samples, inner), [...corner, 0]);
}
