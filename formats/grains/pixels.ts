// Between the planes of a picture and one grid of all its components at full size.
import { axis, Grid, join, select } from "../../runtime/index.ts";
import type { PixelFormat } from "./codes.ts";
import type { Plane } from "./planes.ts";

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

/** Fills the planes from [rows, columns, n]. Chroma is that of the top left pixel, and a missing alpha is opaque. */
export function scatter(components: Grid, planes: readonly Plane[], format: PixelFormat): void {
  const source = components
    .cast("int32")
    .op("&", format.highest | 0)
    .computed();
  planes.forEach(({ values, width, height, stride, first, step }, i) => {
    const [across, down] = sharing(format, i);
    const picked =
      i < source.dims[2]
        ? select(source, [axis(height, { step: down }), axis(width, { step: across }), axis(1, { start: i })])
        : Grid.of([height, width], [format.highest]);
    const numbers = picked.numbers();
    if (step === 1 && stride === width) values.set(numbers);
    else
      for (let y = 0, from = 0; y < height; y++)
        for (let x = 0, to = y * stride + first; x < width; x++, to += step) values[to] = numbers[from++];
  });
}
