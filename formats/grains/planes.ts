// Where the values of each component of a picture lie in its bytes.
import { checkArray, checkObject } from "../../runtime/arguments.ts";
import { allocateBytes, fail } from "../../runtime/index.ts";
import { PIXEL_FORMATS, type PixelFormat } from "./codes.ts";

/** As GSF stores it: a plane, or all of a packed picture. The last three are in bytes. */
export interface Component {
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  readonly offset: number;
  readonly length: number;
}

export type Unsigned = Uint8Array | Uint16Array | Uint32Array;

/** The value at (y, x) is `values[y * stride + first + x * step]`, and every row has a full stride. */
export interface Plane {
  readonly values: Unsigned;
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  readonly first: number;
  readonly step: number;
}

export interface Picture {
  readonly format: string;
  readonly components: readonly Component[];
  readonly data: Uint8Array;
}

export const ARRAYS = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array } as const;

export function pixelFormatOf(name: string): PixelFormat {
  return PIXEL_FORMATS.get(name) ?? fail(`${name} is not a format of uncoded pixels`);
}

const shifted = (length: number, shift: number): number => Math.floor(length / 2 ** shift);

export const v210Stride = (width: number): number => 128 * Math.ceil(width / 48);

const laidOut = new WeakSet<object>();

/** Gives each plane its offset: it starts where the one before it ends. Grains share the result, which is frozen. */
export function endToEnd(planes: readonly Omit<Component, "offset">[]): readonly Component[] {
  if (laidOut.has(planes)) return planes as readonly Component[];
  let end = 0;
  checkArray("components", planes, checkObject);
  const components = planes.map(({ width, height, stride, length }) => {
    end += length;
    return Object.freeze({ width, height, stride, offset: end - length, length });
  });
  laidOut.add(components);
  return Object.freeze(components);
}

/** The layout that a writer uses, which has no padding but that of v210. */
export function usualComponents(name: string, width: number, height: number): readonly Component[] {
  const format = PIXEL_FORMATS.get(name);
  if (!format) return [];
  const { bytes, components, shifts, packing } = format;
  const plane = (across: number, down: number) => ({
    width: shifted(width, across),
    height: shifted(height, down),
    stride: shifted(width, across) * bytes,
    length: shifted(width * height, across + down) * bytes,
  });
  if (!packing) return endToEnd([...components].map((_, i) => (i === 0 ? plane(0, 0) : plane(...shifts))));
  const stride = name === "v210" ? v210Stride(width) : shifted(packing.length, shifts[0]) * bytes * width;
  return [{ width, height, stride, offset: 0, length: stride * height }];
}

export const lengthOf = (components: readonly Component[]): number =>
  components.reduce((total, { length }) => total + length, 0);

/** The rows of a component, in place if an array of this type can lie over them. */
function rowsOf(data: Uint8Array, component: Component, rowBytes: number, bytes: 1 | 2 | 4) {
  const { height, stride, offset } = component;
  if (rowBytes * height === 0) return { values: new ARRAYS[bytes](0), stride: 0 };
  if (stride < rowBytes) fail(`the grain's stride of ${stride} bytes is too short for a row of ${rowBytes}`);
  const end = offset + (height - 1) * stride + rowBytes;
  if (end > data.length) fail(`the grain's picture needs ${end} bytes, and its data has ${data.length}`);
  const over = (memory: Uint8Array, start: number, step: number) => ({
    values: new ARRAYS[bytes](memory.buffer as ArrayBuffer, memory.byteOffset + start, (height * step) / bytes),
    stride: step / bytes,
  });
  const isAligned = (data.byteOffset + offset) % bytes === 0 && stride % bytes === 0;
  if (isAligned && offset + height * stride <= data.length) return over(data, offset, stride);
  const copy = allocateBytes(height * rowBytes);
  for (let y = 0; y < height; y++)
    copy.set(data.subarray(offset + y * stride, offset + y * stride + rowBytes), y * rowBytes);
  return over(copy, 0, rowBytes);
}

/** How many 32-bit words hold a row of v210, which ends on a whole group of six pixels. */
const v210Words = (width: number): number => 4 * Math.ceil(width / 6);

function unpackV210(data: Uint8Array, component: Component) {
  const { width, height } = component;
  const count = v210Words(width);
  const { values: words, stride } = rowsOf(data, component, 4 * count, 4);
  const values = new Uint16Array(3 * count * height);
  for (let y = 0, to = 0; to < values.length; y++)
    for (let from = y * stride, end = from + count; from < end; from++, to += 3) {
      const word = words[from];
      values[to] = word & 1023;
      values[to + 1] = (word >> 10) & 1023;
      values[to + 2] = (word >> 20) & 1023;
    }
  return { values, stride: 3 * count };
}

/** A plane for each letter of the format's `components`. */
export function planesOf({ format: name, components, data }: Picture): Plane[] {
  const { bytes, components: letters, shifts, packing } = pixelFormatOf(name);
  const needed = packing ? 1 : letters.length;
  if (components.length < needed) fail(`${name} needs ${needed} components, and the grain has ${components.length}`);
  if (!packing)
    return components.slice(0, needed).map((component) => {
      const { width, height } = component;
      return { ...rowsOf(data, component, width * bytes, bytes), width, height, first: 0, step: 1 };
    });
  const [{ width, height }] = components;
  const perPixel = shifted(packing.length, shifts[0]);
  const isV210 = name === "v210";
  const rows = isV210 ? unpackV210(data, components[0]) : rowsOf(data, components[0], width * perPixel * bytes, bytes);
  // Only v210 has room for the chroma of an odd last pixel.
  const chromaWidth = shifted(isV210 ? width + 1 : width, shifts[0]);
  return [...letters].map((letter) => {
    const [columns, step] = "UV".includes(letter) ? [chromaWidth, packing.length] : [width, perPixel];
    return { ...rows, width: columns, height, first: packing.indexOf(letter), step };
  });
}
