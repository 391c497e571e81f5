// Splits AAC in ADTS into its frames.

import { fail } from "../../../runtime/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import { startsWith } from "../../io/format.ts";
import { BitReader } from "./bits.ts";

export interface AacFrame {
  /** The frame, with its header. */
  readonly data: Uint8Array;
  /** Undefined if the header leaves the channel count to the stream. */
  readonly channels: number | undefined;
  readonly samples: number;
  readonly sampleRate: number;
}

const HEADER_BYTES = 7;
const SAMPLES_IN_BLOCK = 1024;
const SAMPLE_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];
const CHANNELS = [undefined, 1, 2, 3, 4, 5, 6, 8];

/** Music players put ID3 tags before and after the sound. */
function skipTag(input: ByteReader, start: Buffer): boolean {
  if (startsWith(start, "TAG")) input.skip(128);
  else if (startsWith(start, "ID3")) {
    const header = input.take(10);
    const footer = header[5] & 0x10 ? 10 : 0;
    input.skip(header.subarray(6).reduce((size, byte) => size * 128 + byte, 0) + footer);
  } else return false;
  return true;
}

export function* aacFrames(input: ByteReader): Generator<AacFrame, void> {
  while (input.peekByte() >= 0) {
    const start = input.peek(HEADER_BYTES);
    if (skipTag(input, start)) continue;
    const refuse = (): never =>
      fail(`there is no ADTS frame at byte ${input.position}; FFmpeg writes them with -f adts`);
    if (start[0] !== 0xff) refuse();
    if (start.length < HEADER_BYTES) input.cutShort();
    const header = new BitReader(start);
    const [sync, , layer, , rate, , channels, , length, , blocks] = [12, 1, 2, 3, 4, 1, 3, 4, 13, 11, 2].map((count) =>
      header.bits(count),
    );
    if (sync !== 0xfff || layer !== 0 || rate >= SAMPLE_RATES.length || length < HEADER_BYTES) refuse();
    const samples = (blocks + 1) * SAMPLES_IN_BLOCK;
    yield { data: input.take(length), channels: CHANNELS[channels], samples, sampleRate: SAMPLE_RATES[rate] };
  }
}
