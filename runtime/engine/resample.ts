// Scaling by weighted sums of rows and of columns, on the kernel of native/src/kernels/resample.h.
import { machine, options, threadCount } from "./machine.ts";
import { allocate, allocateBytes, type Storage } from "./storage.ts";

/** For each place of the output in turn, `count` places of the input, and their weights, which add up to 1. */
export interface Taps {
  readonly count: number;
  readonly indices: Int32Array;
  readonly weights: Float32Array;
}

const MAX_CHANNELS = 4;
const BANDS_A_THREAD = 4;

/** Gives nothing without kernels, and for anything but bytes of a few channels. */
export function resampleBytes(
  values: Storage,
  dims: readonly number[],
  down: Taps,
  across: Taps,
): Uint8Array | undefined {
  const [, givenColumns, channels] = dims;
  const native = values instanceof Uint8Array && values.length >= options.smallestDeferred && machine();
  if (!native || channels > MAX_CHANNELS) return undefined;
  const rows = down.indices.length / down.count;
  const columns = across.indices.length / across.count;
  const bands = Math.min(rows, BANDS_A_THREAD * threadCount());
  const out = allocateBytes(rows * columns * channels);
  const sums = allocate("f32", bands * (givenColumns * channels + 3));
  const buffers = [out, values, down.indices, down.weights, across.indices, across.weights, sums];
  const params = [rows, columns, givenColumns, channels, down.count, across.count, bands];
  native.spread("resample u8", bands, params, buffers, (values.length + out.length) * 8);
  return out;
}
