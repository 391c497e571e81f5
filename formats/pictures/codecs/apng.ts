// Animated PNG. Each frame is the data of a PNG picture, which the codec of stills reads and writes.
import { broadcast, channel, fail, Grid, join, LIMITS, paste, sameDims, slice } from "../../../runtime/index.ts";
import { type Depth, hasAlpha } from "../../../runtime/picture/index.ts";
import type { Picture } from "../../io/description.ts";
import type { EncodeOptions } from "../../io/format.ts";
import { Pending } from "../../io/pending.ts";
import { animationFor, timingsOf } from "../timing.ts";
import { chunk, chunksOf, dataOf, END_OF_HEADER, type PngFile, wholeChunk, words } from "./png-chunks.ts";

const CONTROL_BYTES = 26;
/** What becomes of a frame's region before the next frame. */
const DISPOSAL = { none: 0, clear: 1, restore: 2 } as const;
const DELAYS = { unit: 1, shortest: 1, longest: 65535 };

interface Frame {
  /** Rows and columns. */
  readonly size: readonly [number, number];
  readonly corner: readonly [number, number];
  readonly delay: number;
  readonly disposal: number;
  /** Whether it is laid over the canvas by its alpha, and does not replace it. */
  readonly blends: boolean;
  readonly data: Buffer[];
}

export const isAnimated = ({ chunks }: PngFile): boolean =>
  chunks.find(({ name }) => name === "acTL" || name === "IDAT")?.name === "acTL";

function framesIn({ file, chunks }: PngFile): Frame[] {
  const frames: Frame[] = [];
  for (const each of chunks) {
    const data = dataOf(file, each);
    // A picture before the first frame is only for viewers that play no animation.
    if (each.name === "IDAT") frames.at(-1)?.data.push(data);
    if (each.name === "fdAT") frames.at(-1)?.data.push(data.subarray(4));
    if (each.name !== "fcTL") continue;
    if (data.length !== CONTROL_BYTES) fail(`its frame ${frames.length} is corrupt`);
    frames.push({
      size: [data.readUInt32BE(8), data.readUInt32BE(4)],
      corner: [data.readUInt32BE(16), data.readUInt32BE(12)],
      delay: (1000 * data.readUInt16BE(20)) / (data.readUInt16BE(22) || 100),
      disposal: data[24],
      blends: data[25] === 1,
      data: [],
    });
  }
  return frames;
}

/** A frame as a file of its own. */
function stillOf({ file, chunks }: PngFile, { size, data }: Frame): PngFile {
  const header = chunk("IHDR", words(size[1], size[0]), dataOf(file, chunks[0]).subarray(8));
  const palette = chunks.filter(({ name }) => name === "PLTE" || name === "tRNS").map((each) => wholeChunk(file, each));
  const pixels = chunk("IDAT", Buffer.concat(data));
  const still = Buffer.concat([file.subarray(0, 8), header, ...palette, pixels, chunk("IEND")]);
  return { file: still, chunks: chunksOf(still) };
}

/** One picture with alpha over another. */
function over(front: Grid, back: Grid, white: number): Grid {
  const colours = front.dims.with(2, front.dims[2] - 1);
  const colourOf = (picture: Grid): Grid => slice(picture, 2, 0, colours[2]).cast("float64");
  const frontShare = channel(front, -1).cast("float64");
  const backShare = channel(back, -1).cast("float64").op("*", frontShare.op("inv+", white)).op("/", white);
  const alpha = frontShare.op("+", backShare);
  const colour = colourOf(front)
    .op("*", broadcast(frontShare, colours))
    .op("+", colourOf(back).op("*", broadcast(backShare, colours)))
    .op("/", broadcast(alpha.op("max", 1e-9), colours));
  return join([colour, alpha], 2).op("+", 0.5).cast("int32");
}

export function decodeApng(
  png: PngFile,
  depth: Depth,
  decodeStill: (still: PngFile) => Pending<Grid>,
): Pending<Picture[]> {
  const { file, chunks } = png;
  const frames = framesIn(png);
  const control = dataOf(file, chunks.find(({ name }) => name === "acTL") ?? chunks[0]);
  if (control.length !== 8 || frames.length === 0 || frames.length < control.readUInt32BE(0))
    fail("it has fewer frames than its header says");
  const extent = [file.readUInt32BE(20), file.readUInt32BE(16)];
  if (extent[0] * extent[1] * frames.length > LIMITS.picturePixels)
    fail(`its ${frames.length} frames are past the limit of 268 million pixels in an animation`);
  const outside = frames.findIndex(({ size, corner }) =>
    size.some((length, dim) => length === 0 || corner[dim] + length > extent[dim]),
  );
  if (outside >= 0) fail(`its frame ${outside} lies outside the picture`);
  const delays = frames.map(({ delay }) => delay);
  const schedule = timingsOf(delays, true);
  let canvas: Grid | undefined;
  const composed = (given: Grid, i: number): Picture => {
    const { size, corner, disposal, blends } = frames[i];
    const before = canvas ?? Grid.of([...extent, given.dims[2]], [0]);
    const placed = (part: Grid): Grid =>
      sameDims(part.dims, before.dims) ? part : paste(before, part, [...corner, 0]);
    const behind = slice(slice(before, 0, corner[0], size[0]), 1, corner[1], size[1]);
    const shown = placed(blends && hasAlpha(given) ? over(given, behind, 2 ** depth - 1) : given);
    // Held in its narrowest type, since every frame is kept.
    const grid = depth === 8 ? shown.cast("uint8").computed().cast("int32") : shown.computed();
    canvas = disposal === DISPOSAL.restore ? before : disposal === DISPOSAL.clear ? placed(given.like(0)) : grid;
    return { grid, description: { time: schedule[i], schedule, plays: control.readUInt32BE(4) } };
  };
  return Pending.all(frames.map((frame, i) => decodeStill(stillOf(png, frame)).map((given) => composed(given, i))));
}

/** Every frame is written whole. They must have the same dims. */
export function encodeApng(
  given: readonly Grid[],
  options: EncodeOptions,
  encodeStill: (frame: Grid) => Pending<Buffer>,
): Pending<Buffer> {
  const { frames, delays, plays } = animationFor(given, options, DELAYS);
  return Pending.all(frames.map(encodeStill)).map((stills) => joined(stills, frames[0].dims, delays, plays));
}

function joined(
  stills: readonly Buffer[],
  [rows, columns]: readonly number[],
  delays: number[],
  plays: number,
): Buffer {
  const pieces: Buffer[] = [];
  let sequence = 0;
  for (const [i, still] of stills.entries()) {
    if (i === 0) pieces.push(still.subarray(0, END_OF_HEADER), chunk("acTL", words(stills.length, plays)));
    const timing = Buffer.alloc(6);
    timing.writeUInt16BE(delays[i]);
    timing.writeUInt16BE(1000, 2);
    pieces.push(chunk("fcTL", words(sequence++, columns, rows, 0, 0), timing));
    const data = Buffer.concat(chunksOf(still).flatMap((each) => (each.name === "IDAT" ? [dataOf(still, each)] : [])));
    pieces.push(i === 0 ? chunk("IDAT", data) : chunk("fdAT", words(sequence++), data));
  }
  return Buffer.concat([...pieces, chunk("IEND")]);
}
