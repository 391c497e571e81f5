// A picture as text: each character is two pixels, one over the other.
import { axis, convolve, Grid, select } from "../../runtime/index.ts";
import { asShown } from "./window.ts";

/** Each way, for one pixel of the result. More would cost time and hardly show. */
const MOST_SAMPLES = 4;

/** A picture at another size, in which a pixel is the mean of samples spread over what it covers. */
export function sampled(picture: Grid, size: readonly number[]): Grid {
  const [down, across] = size.map((length, dim) => Math.min(MOST_SAMPLES, Math.ceil(picture.dims[dim] / length)));
  const axes = [size[0] * down, size[1] * across].map((length, dim) =>
    axis(length, { start: picture.dims[dim], step: 2 * picture.dims[dim], divisor: 2 * length }),
  );
  const count = down * across;
  const how = { edge: "none", step: [down, across], seed: count >> 1 } as const;
  return convolve(select(picture, axes), Grid.of([down, across], [1]), how).op("div", count);
}

/** The picture scaled to fit so many columns and rows of a terminal, as lines in true colour that each end plain. */
export function halfBlocks(picture: Grid, columns: number, rows: number): string[] {
  const rgb = asShown(picture, { depth: 8 });
  const scale = Math.min((2 * rows) / rgb.dims[0], columns / rgb.dims[1]);
  const [height, width] = rgb.dims.map((length) => Math.max(1, Math.round(length * scale)));
  const values = sampled(rgb, [height, width]).numbers();
  const colourAt = (y: number, x: number): string => {
    const at = 3 * (y * width + x);
    return `${values[at]};${values[at + 1]};${values[at + 2]}`;
  };
  return Array.from({ length: Math.ceil(height / 2) }, (_, row) => {
    let [line, previous] = ["", ""];
    for (let x = 0; x < width; x++) {
      const lower = 2 * row + 1 < height ? `\x1b[48;2;${colourAt(2 * row + 1, x)}m` : "";
      const colours = `\x1b[38;2;${colourAt(2 * row, x)}m${lower}`;
      line += colours === previous ? "▀" : `${colours}▀`;
      previous = colours;
    }
    return `${line}\x1b[0m`;
  });
}
