// Between pictures and the pixels of a display, as grid formulas that fuse with whatever made the picture.
import {
  broadcast,
  channel,
  fold,
  Grid,
  inner,
  join,
  lookup,
  outer,
  positions,
  slice,
} from "../../../runtime/index.ts";
import { bytesPerRow, type PixelLayout } from "./look.ts";

const shiftOf = (mask: number): number => 31 - Math.clz32(mask & -mask);
const highestOf = (mask: number): number => mask >>> shiftOf(mask);
const widthOf = (mask: number): number => 32 - Math.clz32(highestOf(mask));

/** How far up in a pixel each of its bytes lies. */
function byteShifts({ bytesPerPixel, isBigEndian }: PixelLayout): number[] {
  const shifts = Array.from({ length: bytesPerPixel }, (_, i) => 8 * i);
  return isBigEndian ? shifts.reverse() : shifts;
}

const areBytes = (masks: readonly number[]): boolean =>
  masks.every((mask) => highestOf(mask) === 255 && shiftOf(mask) % 8 === 0);

const counting = (length: number): Grid =>
  Grid.from(
    [length],
    Int32Array.from({ length }, (_, i) => i),
  );

/** Along each diagonal, 6 bits of red, green or blue. */
function striped(rgb: Grid): Grid {
  const [rows, columns] = rgb.dims;
  const stripe = fold(positions([counting(rows), counting(columns)]), "+")
    .op("%", 3)
    .redim([rows, columns, 1]);
  const level = fold(broadcast(stripe, rgb.dims).op("==", [0, 1, 2]).op("*", rgb), "+");
  return stripe.op("<<", 6).op("|", level.redim(stripe.dims).op(">>", 2));
}

function pixelBytes(rgb: Grid, layout: PixelLayout): Grid {
  const { masks } = layout;
  if (masks === "stripes") return striped(rgb);
  const [rows, columns] = rgb.dims;
  if (areBytes(masks)) {
    // The spare byte is the alpha of a window of depth 32.
    const spare = Grid.of([rows, columns, 1], [255]);
    const channels = byteShifts(layout).map((shift) => masks.map(shiftOf).indexOf(shift));
    return join(
      channels.map((index) => (index < 0 ? spare : channel(rgb, index))),
      2,
    );
  }
  const levels = rgb.op("*", 257).op(
    ">>",
    masks.map((mask) => 16 - widthOf(mask)),
  );
  return outer(fold(levels.op("<<", masks.map(shiftOf)), "|"), ">>", byteShifts(layout));
}

/** A picture of [rows, columns, 3] as rows of bytes. */
export function packed(rgb: Grid, layout: PixelLayout): Grid {
  const [rows, columns] = rgb.dims;
  const length = columns * layout.bytesPerPixel;
  const padded = bytesPerRow(columns, layout);
  const bytes = pixelBytes(rgb, layout).cast("uint8");
  return length === padded ? bytes : slice(bytes.redim([rows, length]), 1, 0, padded);
}

/** The reverse of `packed`. With a palette of [colours, 3], a pixel is an index. */
export function unpacked(
  bytes: Uint8Array,
  [rows, columns]: readonly number[],
  layout: PixelLayout,
  palette?: Grid,
): Grid {
  const { bytesPerPixel, masks } = layout;
  const padded = Grid.from([rows, bytesPerRow(columns, layout)], bytes, "int32");
  const pixels = slice(padded, 1, 0, columns * bytesPerPixel).redim([rows, columns, bytesPerPixel]);
  const shifts = byteShifts(layout);
  const values = (): Grid => inner(pixels, shifts, { op: "<<", fold: "|" });
  if (palette) return lookup(palette, values().redim([rows, columns, 1]));
  if (masks === "stripes") throw new Error("stripes need their palette");
  if (areBytes(masks))
    return join(
      masks.map((mask) => channel(pixels, shifts.indexOf(shiftOf(mask)))),
      2,
    );
  const highest = masks.map(highestOf);
  const levels = outer(values(), ">>", masks.map(shiftOf)).op("&", highest);
  return levels
    .op("*", 255)
    .op(
      "+",
      highest.map((each) => each >> 1),
    )
    .op("div", highest);
}
