// One place in a ring: a mapped file of a header and a payload.
import { closeSync, fstatSync, openSync, writeSync } from "node:fs";
import { refuse, system } from "./system.ts";

/** The indices of the header's 32-bit words. The generation changes whenever the slot is opened, and is odd while that goes on. */
const GENERATION = 0;
const FLAGS = 1;
const SIZE = 2;
const PROGRESS = 3;
const NOTE_LENGTH = 4;
/** In bytes. */
const INDEX_AT = 24;
const NOTE_AT = 32;
const PAYLOAD_AT = 512;
const INVALID = 1;

export const MAX_NOTE = PAYLOAD_AT - NOTE_AT;
export const MAX_GRAIN = 2 ** 31 - 2;
export const NO_INDEX = -1;

export interface SlotState {
  readonly generation: number;
  readonly index: number;
  readonly grainSize: number;
  /** −1 before the first commit. */
  readonly committedSize: number;
  readonly isInvalid: boolean;
}

export class Slot {
  readonly #descriptor: number;
  readonly #isWritable: boolean;
  readonly #mappings: ArrayBuffer[] = [];
  readonly #words: Int32Array;
  readonly #index: BigInt64Array;
  #bytes: Buffer;

  /** Opens the slot's file, or with a `grainSize` creates it. */
  constructor(path: string, isWritable: boolean, grainSize?: number) {
    this.#descriptor = openSync(path, grainSize !== undefined ? "wx+" : isWritable ? "r+" : "r");
    this.#isWritable = isWritable;
    try {
      if (grainSize !== undefined) this.#grow(PAYLOAD_AT + grainSize);
      this.#bytes = this.#map(PAYLOAD_AT);
    } catch (error) {
      this.close();
      throw error;
    }
    this.#words = new Int32Array(this.#bytes.buffer, 0, INDEX_AT / 4);
    this.#index = new BigInt64Array(this.#bytes.buffer, INDEX_AT, 1);
    if (grainSize !== undefined) this.clear();
  }

  /** The header, or undefined while a writer opens the slot. Later reads are valid if `isStill` holds for it. */
  state(): SlotState | undefined {
    const words = this.#words;
    const state = {
      generation: Atomics.load(words, GENERATION),
      index: Number(Atomics.load(this.#index, 0)),
      grainSize: Atomics.load(words, SIZE),
      committedSize: Atomics.load(words, PROGRESS) - 1,
      isInvalid: (Atomics.load(words, FLAGS) & INVALID) !== 0,
    };
    return state.generation % 2 === 0 && this.isStill(state) ? state : undefined;
  }

  isStill({ generation }: SlotState): boolean {
    system().fence();
    return this.#words.length > 0 && Atomics.load(this.#words, GENERATION) === generation;
  }

  get note(): string {
    return this.#bytes.toString("utf8", NOTE_AT, NOTE_AT + Math.min(this.#words[NOTE_LENGTH], MAX_NOTE));
  }

  /** The file only ever grows, so no process's mapping comes to lie past its end. */
  payload(size: number): Uint8Array {
    if (PAYLOAD_AT + size > this.#bytes.length) {
      if (this.#isWritable) this.#grow(PAYLOAD_AT + size);
      this.#bytes = this.#map(PAYLOAD_AT + size);
    }
    return new Uint8Array(this.#bytes.buffer, PAYLOAD_AT, size);
  }

  /** Gives the slot to a grain, with no progress, before any of its payload changes. */
  open(index: number, size: number, note: string): Uint8Array {
    const words = this.#words;
    const payload = this.payload(size);
    const changing = Atomics.or(words, GENERATION, 1) | 1;
    system().fence();
    Atomics.store(this.#index, 0, BigInt(index));
    words.set([0, size, 0, this.#bytes.write(note, NOTE_AT)], FLAGS);
    Atomics.store(words, GENERATION, changing + 1);
    return payload;
  }

  clear(): void {
    this.open(NO_INDEX, 0, "");
  }

  commit(size: number, isInvalid: boolean): void {
    Atomics.store(this.#words, FLAGS, isInvalid ? INVALID : 0);
    Atomics.store(this.#words, PROGRESS, size + 1);
  }

  close(): void {
    for (const mapping of this.#mappings) system().unmapFile(mapping);
    closeSync(this.#descriptor);
  }

  /** Writes zeros, so that a full disk is an error now, and not a crash when the page is first touched. */
  #grow(length: number): void {
    const { size } = fstatSync(this.#descriptor);
    // The file grows in steps, so that grains that keep getting larger leave few mappings behind.
    const end = size >= length ? size : Math.max(length, Math.min(Math.ceil(size * 1.5), PAYLOAD_AT + MAX_GRAIN));
    const zeros = new Uint8Array(Math.min(end - size, 1 << 20));
    for (let at = size; at < end; ) at += writeSync(this.#descriptor, zeros, 0, Math.min(zeros.length, end - at), at);
  }

  #map(least: number): Buffer {
    const { size } = fstatSync(this.#descriptor);
    if (size < least) refuse("FLOW_INVALID", "the file of one of the flow's grains is cut short");
    const mapping = system().mapFile(this.#descriptor, size, this.#isWritable ? 1 : 0);
    this.#mappings.push(mapping);
    return Buffer.from(mapping);
  }
}
