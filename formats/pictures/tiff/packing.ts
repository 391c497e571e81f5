// Samples of 9 to 15 bits, which sharp neither reads nor writes. They lie end to end, and each row starts a byte.
import { allocateBytes } from "../../../runtime/index.ts";

export const isPacked = (bits: number): boolean => bits > 8 && bits < 16;

export function unpacked(bytes: Uint8Array, rows: number, length: number, bits: number): Uint16Array {
  const samples = new Uint16Array(rows * length);
  const stride = bytes.length / rows;
  for (let row = 0; row < rows; row++)
    for (let i = 0; i < length; i++) {
      const at = row * stride + ((i * bits) >> 3);
      const word = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
      samples[row * length + i] = (word >> (24 - bits - ((i * bits) & 7))) & ((1 << bits) - 1);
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
