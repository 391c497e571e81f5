// Histograms and medians, which cannot stream. Both take the interleaved channels of a picture, each value a whole
// number below `levels`.
import { machine, threadCount } from "./machine.ts";
import { allocate, allocateBytes, hold, inLane, type NumberArray, type Storage } from "./storage.ts";

const asBytes = (values: Storage): Uint8Array =>
  values instanceof Uint8Array ? values : new Uint8Array(values as NumberArray);

const PIXELS_IN_BAND = 1 << 15;

/** How many pixels have each level: [levels, channels]. */
export function countLevels(values: Storage, channels: number, levels: number): Int32Array {
  const counts = new Int32Array(levels * channels);
  const native = (levels === 256 || levels === 65536) && machine();
  if (!native) {
    for (let c = 0; c < channels; c++)
      for (let i = c; i < values.length; i += channels) counts[(values[i] as number) * channels + c]++;
    return counts;
  }
  const pixels = values.length / channels;
  const lane = levels === 256 ? "u8" : "u16";
  // Each band has counts of its own, which take long to add up, most of all at 16 bits.
  const band = Math.max(PIXELS_IN_BAND, Math.ceil(pixels / threadCount() / (lane === "u8" ? 4 : 1)));
  const bands = Math.ceil(pixels / band);
  const parts = new Int32Array(bands * counts.length);
  native.spread(
    `levels ${lane}`,
    bands,
    [pixels, channels, band],
    [parts, inLane(hold(values), lane)],
    values.length * 8,
  );
  for (let start = 0; start < parts.length; start += counts.length)
    for (let i = 0; i < counts.length; i++) counts[i] += parts[start + i];
  return counts;
}

/** The histograms of a strip this wide stay in the cache. */
const STRIP_COLUMNS = 240;
/** The size of a `Histogram` in native/src/kernels/ranks.h. */
const HISTOGRAM_BYTES = 17 * 32;

/** Above this size a sliding histogram is faster than a sorting network. */
const MAX_NETWORK = 5;

/** The median of the square of an odd size, from 3 to 255, around each value. The outermost pixels repeat. */
export function windowMedians(values: Storage, dims: readonly number[], size: number, levels: number): Storage {
  const lane = levels === 256 ? "u8" : "u16";
  const out = allocate(lane, values.length) as NumberArray;
  const native = machine();
  if (native && size <= MAX_NETWORK) {
    native.spread(`median${size} ${lane}`, dims[0], [...dims], [out, inLane(hold(values), lane)], out.length * 16);
  } else if (native && lane === "u8") {
    const strips = Math.ceil(dims[1] / STRIP_COLUMNS);
    const room = allocateBytes(strips * (STRIP_COLUMNS + size - 1) * HISTOGRAM_BYTES);
    native.spread("medians u8", strips, [...dims, size, STRIP_COLUMNS], [out, asBytes(values), room], out.length * 64);
  } else slideMedians(out, values as NumberArray, dims, size, levels);
  return out;
}

/** Huang's method: a histogram slides along each row, and the median moves from where it last was. */
function slideMedians(
  out: NumberArray,
  values: NumberArray,
  dims: readonly number[],
  size: number,
  levels: number,
): void {
  const [rows, columns, channels] = dims;
  const reach = size >> 1;
  const rank = (size * size) >> 1;
  const counts = new Int32Array(levels);
  // Sums over runs of 64 levels let the median cross empty stretches quickly.
  const runs = new Int32Array(levels >> 6);
  let median = 0;
  let below = 0;
  const tallyColumn = (y: number, x: number, c: number, sign: number): void => {
    const column = Math.min(Math.max(x, 0), columns - 1);
    for (let row = y - reach; row <= y + reach; row++) {
      const value = values[(Math.min(Math.max(row, 0), rows - 1) * columns + column) * channels + c];
      counts[value] += sign;
      runs[value >> 6] += sign;
      if (value < median) below += sign;
    }
  };
  const settle = (): void => {
    while (below > rank) {
      const skips = median % 64 === 0 && runs[(median >> 6) - 1] === 0;
      median -= skips ? 64 : 1;
      below -= counts[median];
    }
    while (below + counts[median] <= rank) {
      below += counts[median];
      median += median % 64 === 0 && runs[median >> 6] === 0 ? 64 : 1;
    }
  };
  for (let c = 0; c < channels; c++)
    for (let y = 0; y < rows; y++) {
      for (let x = -reach; x < reach; x++) tallyColumn(y, x, c, 1);
      for (let x = 0; x < columns; x++) {
        tallyColumn(y, x + reach, c, 1);
        settle();
        out[(y * columns + x) * channels + c] = median;
        tallyColumn(y, x - reach, c, -1);
      }
      for (let x = columns - reach; x < columns + reach; x++) tallyColumn(y, x, c, -1);
    }
}
