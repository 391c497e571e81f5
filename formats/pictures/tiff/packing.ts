// Between the bytes of a page and the samples that sharp neither reads nor writes.
import { allocateBytes } from "../../../runtime/index.ts";
import { OWN_ORDER, swapped } from "../codecs/raw.ts";

/** Samples of 9 to 15 bits lie end to end, and each row starts a byte. */
export const isPacked = (bits: number): boolean => bits > 8 && bits < 16;

/** Gives them at the high end of 16 bits. */
export function unpacked(bytes: Uint8Array, rows: number, length: number, bits: number): Uint16Array {
  const samples = new Uint16Array(rows * length);
  const stride = bytes.length / rows;
  for (let row = 0; row < rows; row++)
    for (let i = 0; i < length; i++) {
      const at = row * stride + ((i * bits) >> 3);
      const word = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
      samples[row * length + i] = (word >> (24 - bits - ((i * bits) & 7))) << (16 - bits);
    }
  return samples;
}

export function packed(samples: ArrayLike<number>, rows: number, bits: number): Uint8Array {
  const length = samples.length / rows;
  const stride = Math.ceil((length * bits) / 8);
  const bytes = allocateBytes(rows * stride).fill(0);
  for (let row = 0; row < rows; row++)
    for (let i = 0; i < length; i++) {
      const at = row * stride + ((i * bits) >> 3);
      const word = samples[row * length + i] << (24 - bits - ((i * bits) & 7));
      bytes[at] |= word >> 16;
      bytes[at + 1] |= word >> 8;
      bytes[at + 2] |= word;
    }
  return bytes;
}

interface Coding {
  /** The bytes in a row of a strip or a tile, and in a sample. */
  readonly run: number;
  readonly width: number;
  readonly channels: number;
  readonly isLittle: boolean;
  readonly predictor: number | undefined;
}

/** The predictor for floats. The other takes each sample from the one before it. */
const FLOAT_PREDICTOR = 3;

/** Whole samples in this machine's byte order, from the differences that a predictor leaves. Those are overwritten. */
export function restored(bytes: Uint8Array, { run, width, channels, isLittle, predictor }: Coding): Uint8Array {
  const count = run / width;
  for (let at = 0; predictor && predictor > 1 && at < bytes.length; at += run) {
    const row = bytes.subarray(at, at + run);
    if (predictor === FLOAT_PREDICTOR) {
      // The bytes are differences, and the high bytes of all the samples come first.
      for (let i = channels; i < run; i++) row[i] += row[i - channels];
      const planes = Uint8Array.from(row);
      for (let i = 0; i < run; i++) row[(i % count) * width + Math.floor(i / count)] = planes[i];
    } else
      for (let i = channels * width, carry = 0; i < run; i++) {
        const byte = i % width;
        const place = isLittle ? i : i - byte + (width - 1 - byte);
        carry = row[place] + row[place - channels * width] + (byte === 0 ? 0 : carry >> 8);
        row[place] = carry;
      }
  }
  const order = isLittle && predictor !== FLOAT_PREDICTOR ? "little" : "big";
  return order === OWN_ORDER || width === 1 ? bytes : swapped(Buffer.from(bytes), width);
}
