// Between grids and sharp.
import { broadcast, causeOf, channel, fail, Grid, join, slice, viewOf } from "../../runtime/index.ts";
import { OWN_ORDER } from "../codecs/raw.ts";
import { asBytes, type Depth, scaled } from "../samples.ts";
import type { Scratch } from "../scratch.ts";
import { call, Postponed } from "./calls.ts";
import type { Decoded, SharpFormat } from "./codec.ts";

export type SharpStatus = { readonly version: string } | { readonly version?: undefined; readonly problem: string };

let status: SharpStatus | undefined;

export function sharpStatus(): SharpStatus {
  try {
    if (process.env.GRIDPATCH_SHARP === "0") fail("turned off by GRIDPATCH_SHARP=0");
    status ??= { version: call("version", () => ({})) };
  } catch (error) {
    if (error instanceof Postponed) throw error;
    status = { problem: causeOf(error) };
  }
  return status;
}

export const hasSharp = (): boolean => (status ?? sharpStatus()).version !== undefined;

function needSharp(): void {
  if (!hasSharp()) fail("this format needs the sharp package, which does not load here; `gridpatch doctor` says why");
}

function asPicture(frame: Grid, model: Decoded["model"]): Grid {
  const channels = frame.dims[2];
  if (model === "grey" && channels === 4) return join([channel(frame, 0), channel(frame, 3)], 2);
  if (model !== "cmyk") return frame;
  const light = frame.op("inv+", 255);
  const colour = slice(light, 2, 0, 3);
  const rgb = colour
    .op("*", broadcast(channel(light, 3), colour.dims))
    .op("+", 127)
    .op("div", 255);
  return join([rgb, slice(frame, 2, 4, channels - 4)], 2);
}

export function decodeWithSharp(file: Uint8Array, wanted: Depth): Grid[] {
  needSharp();
  return call("decode", (own) => ({ file, isTransferable: !own })).flatMap(
    ({ bytes, frames, rows, columns, channels, depth, model }) => {
      const samples = viewOf(depth === 16 ? "u16" : "u8", bytes);
      const size = rows * columns * channels;
      return Array.from({ length: frames }, (_, i) => {
        const frame = Grid.from([rows, columns, channels], samples.subarray(i * size, (i + 1) * size), "int32");
        return scaled(asPicture(frame, model), 2 ** depth - 1, wanted);
      });
    },
  );
}

export function encodeWithSharp(
  format: SharpFormat,
  frames: readonly Grid[],
  options: { depth: Depth; quality?: number; scratch: Scratch },
): Uint8Array {
  needSharp();
  const { depth, quality, scratch } = options;
  const [rows, columns, channels] = frames[0].dims;
  return call("encode", (own) => {
    const stacked = join(
      frames.map((frame) => asBytes(frame, depth, OWN_ORDER)),
      0,
    );
    const bytes = own?.bytesOf(stacked) ?? scratch.sharedBytesOf(stacked);
    return { format, quality, pixels: { bytes, frames: frames.length, rows, columns, channels, depth } };
  });
}
