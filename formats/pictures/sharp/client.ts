// Between grids and sharp.
import { broadcast, channel, Grid, join, slice, viewOf } from "../../../runtime/index.ts";
import { type Depth, samplesOf, scaled, toLevels, whiteAt } from "../../../runtime/picture/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import type { Description, Metadata, Picture } from "../../io/description.ts";
import type { DecodeOptions } from "../../io/format.ts";
import type { Pending } from "../../io/pending.ts";
import { upright, uprightPair } from "../orientation.ts";
import { type AnimationOptions, animationFor, type DelayRange, timingsOf } from "../timing.ts";
import type { Decoded, EncoderChoice, Pixels, SampleType } from "./protocol.ts";
import { call, type Lend, sharpStatus } from "./service.ts";

export { sharpStatus };

const MAX_FILE = 2 ** 31;
/** A pipe or a gzip stream cannot say how long it is, so it gets less room than a file. */
const MAX_STREAM = 2 ** 27;

/** For the formats that do not say where they end. */
export const wholeFile = (input: ByteReader): Buffer => input.rest(input.isFile ? MAX_FILE : MAX_STREAM);

/** The bits of each type of sample, and the value that is white. */
const SAMPLES: Readonly<Record<SampleType, readonly [bits: number, white: number]>> = {
  uchar: [8, 255],
  char: [16, 127],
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
  if (type === "uint") return Grid.from(dims, viewOf("i32", part)).cast("int64").op("&", 0xffffffff);
  if (type === "char") return Grid.from(dims, part, "int32").op("^", 128).op("-", 128);
  const lane = ({ uchar: "u8", ushort: "u16", short: "i16", int: "i32" } as const)[type];
  return Grid.from(dims, viewOf(lane, part), "int32");
}

/** Samples of one size as sharp takes them. */
export function pixelsOf(frames: readonly Grid[], depth: Depth, lend: Lend): Pixels {
  const [rows, columns, channels] = frames[0].dims;
  // The narrowing wraps, which leaves the 16 bits of an unsigned sample as they are.
  const bytes = lend(join([...frames], 0).cast(depth === 16 ? "int16" : "uint8"));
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
  return join([rgb, slice(inks, 2, 4, inks.dims[2] - 4)], 2).withWhite(255);
}

function pictureIn(decoded: Decoded, given: Grid, { depth, keepsValues }: DecodeOptions): Picture {
  const { type, model, channels, metadata, losses, changes } = decoded;
  const [width, white] = SAMPLES[type];
  const { bits = width } = decoded;
  const values = model === "grey" && channels === 4 ? join([channel(given, 0), channel(given, 3)], 2) : given;
  const isLevels = type === "uchar" || type === "ushort";
  const toDepth = (wanted: Depth): Grid =>
    isLevels
      ? scaled(bits < width ? values.op(">>", width - bits) : values, 2 ** bits - 1, wanted)
      : toLevels(values.cast("float64").op("*", whiteAt(wanted) / white), whiteAt(wanted));
  const description = { ...metadata, bits, losses, changes };
  if (model === "cmyk") return { grid: rgbOfCmyk(toDepth(8)), description: { ...description, bits: 8 } };
  if (isLevels) return { grid: toDepth(depth), description };
  const own = white === 1 ? values.withWhite(1) : values;
  return { grid: keepsValues ? own : toDepth(depth), description: { ...description, values, white } };
}

/** The frames of a file whose pixels are stored in that orientation. */
export function decodeWithSharp(file: Uint8Array, options: DecodeOptions, orientation = 1): Pending<Picture[]> {
  const { filtering } = options;
  const [rows, columns] = uprightPair([filtering?.fit?.rows, filtering?.fit?.columns], orientation);
  const request = { file, fit: filtering?.fit && { rows, columns }, convertsCmyk: filtering !== undefined };
  return call("decode", () => [request]).map((decoded) => picturesIn(decoded, options, orientation));
}

export function picturesIn(decoded: Decoded, options: DecodeOptions, orientation: number): Picture[] {
  const { frames, animation } = decoded;
  const schedule = animation && timingsOf(Array.from({ length: frames }, (_, i) => animation.delays[i] ?? 0));
  return Array.from({ length: frames }, (_, i) => {
    const { grid, description } = pictureIn(decoded, upright(gridOf(decoded, i), orientation), options);
    const timing: Description = schedule ? { time: schedule[i], schedule, plays: animation.plays } : {};
    return { grid, description: { ...description, ...timing } };
  });
}

/** Adds what a format's own reader has found to what sharp says of each frame. */
export const describedAs =
  (own: Description) =>
  (pictures: readonly Picture[]): Picture[] =>
    pictures.map(({ grid, description }) => {
      const both = (key: "losses" | "changes"): string[] => [...(description[key] ?? []), ...(own[key] ?? [])];
      return { grid, description: { ...description, ...own, losses: both("losses"), changes: both("changes") } };
    });

/** The metadata is for a format to which it cannot be added afterwards. */
export function encodeWithSharp(
  choice: EncoderChoice,
  frames: readonly Grid[],
  depth: Depth,
  metadata?: Metadata,
): Pending<Buffer> {
  const work = call("encode", (lend) => [pixelsOf(frames, depth, lend), choice, metadata]);
  return work.map((file) => Buffer.from(file.buffer, file.byteOffset, file.length));
}

export function encodeAnimation(
  { format, settings }: Extract<EncoderChoice, { format: "gif" | "webp" }>,
  given: readonly Grid[],
  options: AnimationOptions,
  range: DelayRange,
): Pending<Buffer> {
  const { frames, delays, plays } = animationFor(given, options, range);
  const timing = given.length > 1 ? { delay: delays, loop: plays } : {};
  const samples = (given.length > 1 ? frames : given).map((frame) => samplesOf(frame, 8));
  return encodeWithSharp({ format, settings: { ...settings, ...timing } }, samples, 8);
}
