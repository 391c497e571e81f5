// Between grids and sharp.
import { broadcast, channel, Grid, join, slice, viewOf } from "../../../runtime/index.ts";
import { whiteAt } from "../../../runtime/picture/index.ts";
import { asBytes, type Depth, scaled } from "../../../runtime/picture/samples.ts";
import type { Description, Metadata, Picture } from "../../io/description.ts";
import type { DecodeOptions } from "../../io/format.ts";
import type { Pending } from "../../io/pending.ts";
import { Scratch } from "../../io/scratch.ts";
import { OWN_ORDER } from "../codecs/raw.ts";
import { timingsOf } from "../timing.ts";
import type { Animation, Decoded, Pixels, SampleType, SharpFormat } from "./protocol.ts";
import { call, type Lend, sharpStatus } from "./service.ts";

export { sharpStatus };
export const hasSharp = (): boolean => sharpStatus().version !== undefined;

/** The bits of each type of sample, and the value that is white. */
const SAMPLES: Readonly<Record<SampleType, readonly [bits: number, white: number]>> = {
  uchar: [8, 255],
  ushort: [16, 65535],
  short: [16, 2 ** 15 - 1],
  uint: [32, 2 ** 32 - 1],
  int: [32, 2 ** 31 - 1],
  float: [32, 1],
  double: [64, 1],
};

/** One of the frames, with the values that the file holds. */
export function gridOf({ bytes, frames, rows, columns, channels, type }: Pixels, frame = 0): Grid {
  const dims = [rows, columns, channels];
  const length = bytes.length / frames;
  const part = bytes.subarray(frame * length, (frame + 1) * length);
  if (type === "float" || type === "double") return Grid.from(dims, viewOf(type === "float" ? "f32" : "f64", part));
  if (type === "uint") return Grid.from(dims, Float64Array.from(new Uint32Array(part.slice().buffer)));
  const lane = ({ uchar: "u8", ushort: "u16", short: "i16", int: "i32" } as const)[type];
  return Grid.from(dims, viewOf(lane, part), "int32");
}

/** Samples of one size as sharp takes them. */
export function pixelsOf(
  frames: readonly Grid[],
  depth: Depth,
  lend: Lend = (bytes) => new Scratch().bytesOf(bytes),
): Pixels {
  const [rows, columns, channels] = frames[0].dims;
  const stacked = join(
    frames.map((frame) => asBytes(frame, depth, OWN_ORDER)),
    0,
  );
  const bytes = lend(stacked);
  return { bytes, frames: frames.length, rows, columns, channels, type: depth === 16 ? "ushort" : "uchar" };
}

/** Inks of 8 bits as light, with no profile. */
function rgbOfCmyk(inks: Grid): Grid {
  const light = inks.op("inv+", 255);
  const colour = slice(light, 2, 0, 3);
  const rgb = colour
    .op("*", broadcast(channel(light, 3), colour.dims))
    .op("+", 127)
    .op("div", 255);
  return join([rgb, slice(inks, 2, 4, inks.dims[2] - 4)], 2);
}

function pictureIn(part: Decoded, frame: number, { depth, keepsValues }: DecodeOptions): Picture {
  const { type, model, channels, metadata, losses } = part;
  const [bits, white] = SAMPLES[type];
  const given = gridOf(part, frame);
  const values = model === "grey" && channels === 4 ? join([channel(given, 0), channel(given, 3)], 2) : given;
  const toDepth = (wanted: Depth): Grid => {
    if (type === "uchar" || type === "ushort") return scaled(values, white, wanted);
    const top = 2 ** wanted - 1;
    const stretched = values.cast("float64").op("*", top / white);
    return stretched.op("max", 0).op("min", top).op("+", 0.5).cast("int32").withWhite(whiteAt(wanted));
  };
  if (model === "cmyk") return { grid: rgbOfCmyk(toDepth(8)), description: { ...metadata, bits: 8, losses } };
  const isFloat = type === "float" || type === "double";
  if (keepsValues && type !== "uchar" && type !== "ushort")
    return { grid: isFloat ? values.withWhite(1) : values, description: { ...metadata, bits, losses } };
  const own = type === "uchar" || type === "ushort" ? {} : { values, white };
  return { grid: toDepth(depth), description: { ...metadata, ...own, bits, losses } };
}

export function decodeWithSharp(file: Uint8Array, options: DecodeOptions): Pending<Picture[]> {
  const { filtering } = options;
  const request = { file, fit: filtering?.fit, convertsCmyk: filtering !== undefined };
  return call("decode", () => [request]).map((parts) => picturesIn(parts, options));
}

function picturesIn(parts: readonly Decoded[], options: DecodeOptions): Picture[] {
  return parts.flatMap((part) => {
    const { frames, animation } = part;
    const schedule = animation && timingsOf(Array.from({ length: frames }, (_, i) => animation.delays[i] ?? 0));
    return Array.from({ length: frames }, (_, i) => {
      const { grid, description } = pictureIn(part, i, options);
      const timing: Description = schedule ? { time: schedule[i], schedule, plays: animation.plays } : {};
      return { grid, description: { ...description, ...timing } };
    });
  });
}

export function encodeWithSharp(
  format: SharpFormat,
  frames: readonly Grid[],
  options: { depth: Depth; quality?: number; animation?: Animation; metadata?: Metadata },
): Pending<Buffer> {
  const { depth, quality, animation, metadata } = options;
  const work = call("encode", (lend) => [
    { format, quality, animation, metadata, pixels: pixelsOf(frames, depth, lend) },
  ]);
  return work.map((file) => Buffer.from(file.buffer, file.byteOffset, file.length));
}
