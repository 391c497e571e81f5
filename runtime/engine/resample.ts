// Scaling by weighted sums of rows and of columns, on the kernel of native/src/kernels/resample.h.
import { machine, options, threadCount } from "./machine.ts";
import { allocate, laneOf, type Storage } from "./storage.ts";

/** For each place of the output in turn, `count` places of the input, and their weights, which add up to 1. */
export interface Taps {
  readonly count: number;
  readonly indices: Int32Array;
  readonly weights: Float64Array;
}

const MAX_CHANNELS = 4;
/** For each thread but the first. */
const BANDS_A_THREAD = 7;
/** As in the kernel. */
const ROWS_AT_ONCE = 4;

/**
 * Bytes leave rounded, and values of 16 bits as float32. It gives nothing without kernels, for other integers and for
 * many channels.
 */
export function resample(values: Storage, dims: readonly number[], down: Taps, across: Taps): Storage | undefined {
  const [, givenColumns, channels] = dims;
  const lane = laneOf(values);
  const native = values.length >= options.smallestDeferred ? machine() : undefined;
  if (!native?.hasRangeKernel(`resample ${lane}`) || channels > MAX_CHANNELS) return undefined;
  const real = lane === "f64" ? lane : "f32";
  const rows = down.indices.length / down.count;
  const columns = across.indices.length / across.count;
  const bands = Math.min(Math.ceil(rows / ROWS_AT_ONCE), 1 + BANDS_A_THREAD * (threadCount() - 1));
  const out = allocate(lane === "u8" ? lane : real, rows * columns * channels);
  const sums = allocate(real, bands * ROWS_AT_ONCE * (givenColumns * channels + 3));
  const taps = [down, across].flatMap(({ indices, weights }) => [
    indices,
    real === "f64" ? weights : new Float32Array(weights),
  ]);
  const params = [rows, columns, givenColumns, channels, down.count, across.count, bands];
  native.spread(`resample ${lane}`, bands, params, [out, values, ...taps, sums], (values.length + out.length) * 8);
  return out;
}
