// The sequence parameter set of H.264, section 7.3.2.1.1, as far as its timing.

import { fail } from "../../../runtime/index.ts";
import { MAX_U32 } from "../checks.ts";
import { Rational } from "../time.ts";
import type { BitReader } from "./bits.ts";

export interface Sequence {
  readonly id: number;
  readonly originWidth: number;
  readonly originHeight: number;
  readonly codedWidth: number;
  readonly codedHeight: number;
  readonly rate: Rational | undefined;
  /** These three say how to read the header of a slice. */
  readonly hasSeparatePlanes: boolean;
  readonly frameNumberBits: number;
  readonly mayHaveFields: boolean;
}

const PROFILES_WITH_CHROMA_FORMAT = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244];
const CHROMA_420 = 1;
const CHROMA_422 = 2;
const CHROMA_444 = 3;
const MACROBLOCK = 16;
const EXTENDED_ASPECT_RATIO = 255;

function skipCodes(bits: BitReader, count: number): void {
  for (let i = 0; i < count; i++) bits.unsigned();
}

function skipScalingLists(bits: BitReader, count: number): void {
  for (let list = 0; list < count; list++) {
    if (!bits.flag()) continue;
    for (let left = list < 6 ? 16 : 64, scale = 8; left > 0 && scale !== 0; left--)
      scale = (scale + bits.signed()) & 255;
  }
}

function skipPictureOrder(bits: BitReader): void {
  const type = bits.unsigned();
  if (type === 0) bits.unsigned();
  if (type !== 1) return;
  bits.flag();
  skipCodes(bits, 2);
  skipCodes(bits, bits.unsigned());
}

/** Passes over the aspect ratio, overscan, signal type and chroma siting that come before the timing. */
function readRate(bits: BitReader): Rational | undefined {
  if (bits.flag() && bits.bits(8) === EXTENDED_ASPECT_RATIO) bits.bits(32);
  if (bits.flag()) bits.flag();
  if (bits.flag() && bits.bits(5) % 2 === 1) bits.bits(24);
  if (bits.flag()) skipCodes(bits, 2);
  if (!bits.flag()) return undefined;
  // A tick is a field, so half a frame.
  const tick = bits.bits(32);
  const scale = bits.bits(32);
  return tick > 0 && scale > 0 && 2 * tick <= MAX_U32 ? new Rational(scale, 2 * tick) : undefined;
}

export function readSequence(bits: BitReader): Sequence {
  const [profile, , id] = [bits.bits(8), bits.bits(16), bits.unsigned()];
  let chroma = CHROMA_420;
  let hasSeparatePlanes = false;
  if (PROFILES_WITH_CHROMA_FORMAT.includes(profile)) {
    chroma = bits.unsigned();
    hasSeparatePlanes = chroma === CHROMA_444 && bits.flag();
    skipCodes(bits, 2);
    bits.flag();
    if (bits.flag()) skipScalingLists(bits, chroma === CHROMA_444 ? 12 : 8);
  }
  const frameNumberBits = bits.unsigned() + 4;
  skipPictureOrder(bits);
  bits.unsigned();
  bits.flag();
  const across = bits.unsigned() + 1;
  const down = bits.unsigned() + 1;
  const mayHaveFields = !bits.flag();
  const fields = mayHaveFields ? 2 : 1;
  bits.bits(fields);
  const [left, right, top, bottom] = bits.flag() ? [0, 0, 0, 0].map(() => bits.unsigned()) : [0, 0, 0, 0];
  const codedWidth = across * MACROBLOCK;
  const codedHeight = down * fields * MACROBLOCK;
  const originWidth = codedWidth - (left + right) * (chroma === CHROMA_420 || chroma === CHROMA_422 ? 2 : 1);
  const originHeight = codedHeight - (top + bottom) * (chroma === CHROMA_420 ? 2 : 1) * fields;
  if (originWidth <= 0 || originHeight <= 0) fail("its sequence parameters crop the whole picture away");
  const rate = bits.flag() ? readRate(bits) : undefined;
  const sizes = { originWidth, originHeight, codedWidth, codedHeight };
  return { id, ...sizes, rate, hasSeparatePlanes, frameNumberBits, mayHaveFields };
}
