import { axis, convolve, Grid, select } from "../../../runtime/index.ts";

/** Samples along each axis, for one pixel of the result. More would cost time and hardly show. */
const MAX_SAMPLES = 4;

/** A picture at another size, in which a pixel is the mean of samples spread over what it covers. */
export function sampled(picture: Grid, size: readonly number[]): Grid {
  const [down, across] = size.map((length, dim) => Math.min(MAX_SAMPLES, Math.ceil(picture.dims[dim] / length)));
  const axes = [size[0] * down, size[1] * across].map((length, dim) =>
    axis(length, { start: picture.dims[dim], step: 2 * picture.dims[dim], divisor: 2 * length }),
  );
  const count = down * across;
  const how = { edge: "none", step: [down, across], seed: count >> 1 } as const;
  return convolve(select(picture, axes), Grid.of([down, across], [1]), how).op("div", count);
}
