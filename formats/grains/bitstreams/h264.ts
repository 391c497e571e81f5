// Splits an H.264 byte stream (Annex B) into its frames, and loses no byte of it.

import { fail } from "../../../runtime/index.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import { BitReader } from "./bits.ts";
import { readSequence, type Sequence } from "./h264-sequence.ts";

export interface H264Frame {
  /** The frame's NAL units, each with its start code. */
  readonly units: Buffer[];
  /** Undefined before the stream's first parameter sets. */
  readonly sequence: Sequence | undefined;
  readonly isKeyFrame: boolean;
}

const START_CODE = Buffer.from([0, 0, 1]);
const MAX_UNIT = 2 ** 28;
const SLICE = 1;
const PARTITION_A = 2;
const IDR_SLICE = 5;
const SEI = 6;
const SEQUENCE = 7;
const PICTURE = 8;
const DELIMITER = 9;
/** The units that, after a slice, belong to the next picture. */
const LEADING = [SEI, SEQUENCE, PICTURE, DELIMITER, 14, 15, 16, 17, 18];
const RECOVERY_POINT = 6;

function* unitsIn(input: ByteReader): Generator<Buffer, void> {
  const start = input.peek(64);
  const zeros = start.findIndex((byte) => byte !== 0);
  if (start.length > 0 && (zeros < 2 || start[zeros] !== 1))
    fail("it does not start as an H.264 byte stream does; FFmpeg writes one with -f h264");
  while (input.peekByte() >= 0) {
    let bytes = input.peek(START_CODE.length + 1);
    const first = bytes.indexOf(START_CODE) + START_CODE.length;
    let end = bytes.indexOf(START_CODE, first);
    for (let searched = 0; end < 0 && bytes.length > searched; ) {
      searched = bytes.length;
      if (searched > MAX_UNIT) fail("a unit in it is past the limit of 256 MiB");
      bytes = input.peek(searched + 1);
      end = bytes.indexOf(START_CODE, Math.max(first, searched - 2));
    }
    yield input.take(end < 0 ? bytes.length : bytes[end - 1] === 0 ? end - 1 : end);
  }
}

/** Removes the emulation prevention bytes from a NAL unit. */
const unescaped = (bytes: Buffer): Uint8Array =>
  bytes.filter((byte, i) => byte !== 3 || bytes[i - 1] !== 0 || bytes[i - 2] !== 0);

function hasRecoveryPoint(payload: Uint8Array): boolean {
  let at = 0;
  const number = (): number => {
    let sum = 0;
    for (; payload[at] === 255; at++) sum += 255;
    return sum + payload[at++];
  };
  while (at + 2 < payload.length) {
    const type = number();
    const length = number();
    if (type === RECOVERY_POINT) return true;
    at += length;
  }
  return false;
}

interface Slice {
  readonly startsPicture: boolean;
  readonly isIntra: boolean;
  readonly sequence?: Sequence;
  readonly field?: { readonly frameNumber: number; readonly isBottom: boolean };
}

/** Follows the parameter sets, which the header of a slice depends on. */
class Parameters {
  readonly #sequences = new Map<number, Sequence>();
  readonly #sequenceIds = new Map<number, number>();

  note(type: number, payload: Buffer): void {
    const bits = new BitReader(unescaped(payload));
    if (type === PICTURE) this.#sequenceIds.set(bits.unsigned(), bits.unsigned());
    else {
      const sequence = readSequence(bits);
      this.#sequences.set(sequence.id, sequence);
    }
  }

  slice(payload: Buffer): Slice {
    const bits = new BitReader(unescaped(payload.subarray(0, 32)));
    const isAtTop = bits.unsigned() === 0;
    const kind = bits.unsigned() % 5;
    const isIntra = kind === 2 || kind === 4;
    const sequence = this.#sequences.get(this.#sequenceIds.get(bits.unsigned()) ?? -1);
    if (!sequence) return { startsPicture: isAtTop, isIntra };
    const plane = sequence.hasSeparatePlanes ? bits.bits(2) : 0;
    const frameNumber = bits.bits(sequence.frameNumberBits);
    const field = sequence.mayHaveFields && bits.flag() ? { frameNumber, isBottom: bits.flag() } : undefined;
    return { startsPicture: isAtTop && plane === 0, isIntra, sequence, field };
  }
}

const isOtherField = (first: Slice["field"], second: Slice["field"]): boolean =>
  first !== undefined && first.frameNumber === second?.frameNumber && first.isBottom !== second.isBottom;

/** Two fields make one frame. A key frame is an IDR picture, or an intra picture at a recovery point. */
export function* h264Frames(input: ByteReader): Generator<H264Frame, void> {
  const parameters = new Parameters();
  const waiting: Buffer[] = [];
  let frame: H264Frame | undefined;
  let loneField: Slice["field"];
  let isAtRecoveryPoint = false;
  try {
    for (const unit of unitsIn(input)) {
      const header = unit.indexOf(START_CODE) + START_CODE.length;
      const type = unit[header] & 31;
      const payload = unit.subarray(header + 1);
      if (unit[header] & 0x80) fail(`the unit that ends at byte ${input.position} is not H.264`);
      if (type === SEQUENCE || type === PICTURE) parameters.note(type, payload);
      if (type === SEI) isAtRecoveryPoint ||= hasRecoveryPoint(unescaped(payload));
      if (type !== SLICE && type !== PARTITION_A && type !== IDR_SLICE) {
        (frame && waiting.length === 0 && !LEADING.includes(type) ? frame.units : waiting).push(unit);
        continue;
      }
      const { startsPicture, isIntra, sequence, field } = parameters.slice(payload);
      if (startsPicture && isOtherField(loneField, field)) loneField = undefined;
      else if (startsPicture || !frame) {
        if (frame) yield frame;
        frame = { units: [], sequence, isKeyFrame: type === IDR_SLICE || (isIntra && isAtRecoveryPoint) };
        loneField = field;
      }
      frame?.units.push(...waiting.splice(0), unit);
      isAtRecoveryPoint = false;
    }
  } catch (error) {
    // The fault is in a later unit, so the frame so far is complete.
    if (frame) yield frame;
    throw error;
  }
  if (frame) yield { ...frame, units: frame.units.concat(waiting) };
  else if (waiting.length > 0) fail("it holds no H.264 picture");
}
