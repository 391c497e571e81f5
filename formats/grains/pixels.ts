// Between the planes of a picture and one grid of all its components at full size.
import { axis, Grid, inner, join, select, selectAlong } from "../../runtime/index.ts";
import type { PixelFormat } from "./codes.ts";
import { ARRAYS, type Picture, type Plane, pixelFormatOf } from "./planes.ts";

/** How many pixels across and down share a value of this component. */
const sharing = ({ shifts }: PixelFormat, component: number): number[] =>
  shifts.map((shift) => (component === 1 || component === 2 ? 2 ** shift : 1));

/** Repeats chroma. The grid is deferred, and reads the planes' own memory. */
export function gather(planes: readonly Plane[], format: PixelFormat): Grid {
  const [{ width: columns, height: rows }] = planes;
  const type = format.bytes === 4 ? "int64" : "int32";
  const sources = new Map<Plane["values"], Grid>();
  const channels = planes.map(({ values, width, height, stride, first, step }, i) => {
    // A picture one pixel wide or high has no chroma.
    if (width * height === 0) return Grid.of([rows, columns, 1], [(format.highest + 1) / 2], type);
    const dims = [height, stride, 1];
    const source =
      sources.get(values) ??
      (values instanceof Uint32Array
        ? Grid.from(dims, Float64Array.from(values)).cast(type)
        : Grid.from(dims, values, type));
    sources.set(values, source);
    const [across, down] = sharing(format, i);
    return select(select(source, [undefined, axis(width, { start: first, step })]), [
      axis(rows, { divisor: down, edge: "clamp" }),
      axis(columns, { divisor: across, edge: "clamp" }),
    ]);
  });
  return join(channels, 2);
}

/** A packed picture as [rows, values], where those of v210 are its 32-bit words. */
function packed(source: Grid, { components: letters, shifts, packing = "" }: PixelFormat, isV210: boolean): Grid {
  const [rows, columns, channels] = source.dims;
  const [repeats, perWord] = isV210 ? [3, 3] : [1, 1];
  const pixels = repeats * 2 ** shifts[0];
  const words = packing.length;
  // Each word of a group of pixels is a sum of shifted components.
  const weights = Array<number>(pixels * channels * words).fill(0);
  [...packing.repeat(repeats)].forEach((letter, i) => {
    const isSecondLuma = letter === "Y" && i % words !== packing.indexOf("Y");
    const pixel = Math.floor(i / words) * 2 + Number(isSecondLuma);
    const from = pixel * channels + letters.indexOf(letter);
    if (letter !== "x") weights[from * words + Math.floor(i / perWord)] = 2 ** (10 * (i % perWord));
  });
  const groups = Math.ceil(columns / pixels);
  const padded = select(source, [undefined, axis(groups * pixels, { edge: "zero" })]);
  const matrix = Grid.constant([pixels * channels, words], weights, "int32");
  return inner(padded.redim([rows, groups, pixels * channels]), matrix).redim([rows, groups * words]);
}

/** Fills a picture's data from [rows, columns, n]. Chroma is that of the top left pixel, and a missing alpha is opaque. */
export function scatter(given: Grid, { format: name, components, data }: Picture): void {
  const format = pixelFormatOf(name);
  const [rows, columns, channels] = given.dims;
  const masked = given.cast("int32").op("&", format.highest | 0);
  const alpha = channels < format.components.length ? [Grid.of([rows, columns, 1], [format.highest])] : [];
  const source = join([masked, ...alpha], 2).computed();
  const bytes = name === "v210" ? 4 : format.bytes;
  components.forEach(({ width, height, stride, offset }, i) => {
    const [across, down] = sharing(format, i);
    const plane = format.packing
      ? selectAlong(packed(source, format, name === "v210"), 1, axis(stride / bytes, { edge: "zero" }))
      : select(source, [axis(height, { step: down }), axis(width, { step: across }), axis(1, { start: i })]);
    new ARRAYS[bytes](data.buffer as ArrayBuffer, data.byteOffset + offset, plane.size).set(plane.numbers());
  });
}
