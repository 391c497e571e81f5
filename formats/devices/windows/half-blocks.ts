// A picture as text: each character is two pixels, one over the other.
import type { Grid } from "../../../runtime/index.ts";
import { sampled } from "./sampling.ts";
import { asShown } from "./window.ts";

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
    let line = "";
    let previous = "";
    for (let x = 0; x < width; x++) {
      const lower = 2 * row + 1 < height ? `\x1b[48;2;${colourAt(2 * row + 1, x)}m` : "";
      const colours = `\x1b[38;2;${colourAt(2 * row, x)}m${lower}`;
      line += colours === previous ? "▀" : `${colours}▀`;
      previous = colours;
    }
    return `${line}\x1b[0m`;
  });
}
