// The mapped files of one flow.
import { closeSync, fstatSync, mkdirSync, openSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Rational, Timestamp } from "../time.ts";
import { type FlowDefinition, grainRateOf } from "./definition.ts";
import { NO_INDEX, Slot } from "./slot.ts";
import { refuse, system } from "./system.ts";

/** The last character of the magic is the version of the layout, here and in a slot. */
const MAGIC = "gpflow/1";
const HEADER_BYTES = 64;
/** The indices of the header's 32-bit words. */
const GRAIN_COUNT = 2;
const SYNC = 3;
const RESTARTS = 4;
const IS_ABANDONED = 5;
/** The indices of the header's 64-bit words. */
const HEAD = 3;
const RESTART_INDEX = 4;
const LAST_WRITE = 5;

export const MAX_GRAINS = 4096;

export const dataPath = (folder: string): string => join(folder, "data");
export const accessPath = (folder: string): string => join(folder, "access");
const definitionPath = (folder: string): string => join(folder, "flow_def.json");
const slotPath = (folder: string, slot: number): string => join(folder, "grains", `data.${slot}`);

/** Makes the files of a flow, in a folder that nobody else knows of yet. */
export function buildRing(folder: string, definition: FlowDefinition, grainCount: number, grainSize: number): void {
  mkdirSync(join(folder, "grains"), { recursive: true });
  writeFileSync(definitionPath(folder), `${JSON.stringify(definition, null, 2)}\n`);
  writeFileSync(accessPath(folder), "");
  utimesSync(accessPath(folder), 0, 0);
  for (let slot = 0; slot < grainCount; slot++) new Slot(slotPath(folder, slot), true, grainSize).close();
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(MAGIC);
  header.writeInt32LE(grainCount, 4 * GRAIN_COUNT);
  header.writeBigInt64LE(BigInt(NO_INDEX), 8 * HEAD);
  writeFileSync(dataPath(folder), header);
}

export const isRing = (descriptor: number): boolean =>
  fstatSync(descriptor).size === HEADER_BYTES && readFileSync(descriptor, "latin1").startsWith(MAGIC);

export const inodeIn = (folder: string): bigint | undefined =>
  statSync(dataPath(folder), { bigint: true, throwIfNoEntry: false })?.ino;

/** Whether an open `data` is still the one in this folder. */
export const isInPlace = (descriptor: number, folder: string): boolean =>
  inodeIn(folder) === fstatSync(descriptor, { bigint: true }).ino;

export class Ring {
  readonly definition: FlowDefinition;
  /** Grains a second. */
  readonly rate: Rational;
  readonly slots: Slot[] = [];
  /** The descriptor of the file `data`, which writers hold a lock on. */
  readonly descriptor: number;
  readonly #mapping: ArrayBuffer;
  readonly #words: Int32Array;
  readonly #longs: BigInt64Array;
  readonly #sync: Int32Array;

  constructor(folder: string, isWritable: boolean) {
    this.descriptor = openSync(dataPath(folder), isWritable ? "r+" : "r");
    try {
      if (!isRing(this.descriptor))
        refuse("FLOW_INVALID", `${folder} is not a flow of this gridpatch; those of the MXL SDK have another layout`);
      this.#mapping = system().mapFile(this.descriptor, HEADER_BYTES, isWritable ? 1 : 0);
      this.#words = new Int32Array(this.#mapping);
      this.#longs = new BigInt64Array(this.#mapping);
      this.#sync = this.#words.subarray(SYNC);
      this.definition = JSON.parse(readFileSync(definitionPath(folder), "utf8"));
      this.rate = grainRateOf(this.definition);
      do this.slots.push(new Slot(slotPath(folder, this.slots.length), isWritable));
      while (this.slots.length < this.#words[GRAIN_COUNT]);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  slotFor(index: number): Slot {
    return this.slots[index % this.slots.length];
  }

  /** The index that was last committed to, or −1. */
  get head(): number {
    return Number(Atomics.load(this.#longs, HEAD));
  }

  get lastWriteTime(): Timestamp | undefined {
    return this.head === NO_INDEX ? undefined : new Timestamp(Atomics.load(this.#longs, LAST_WRITE));
  }

  /** Counts the times that a writer has gone back, to `restartIndex`. */
  get restarts(): number {
    return Atomics.load(this.#words, RESTARTS);
  }

  get restartIndex(): number {
    return Number(Atomics.load(this.#longs, RESTART_INDEX));
  }

  /** Whether every grain in the ring was left by a writer that crashed, though another has joined since. */
  get isAbandoned(): boolean {
    return Atomics.load(this.#words, IS_ABANDONED) === 1;
  }

  set isAbandoned(value: boolean) {
    Atomics.store(this.#words, IS_ABANDONED, Number(value));
  }

  /** A counter that changes with every commit. Read it before looking at the ring, or a wake-up can be lost. */
  get sync(): number {
    return Atomics.load(this.#sync, 0);
  }

  /** Moves the head, and wakes the readers. */
  publish(index: number, isRestart: boolean): void {
    Atomics.store(this.#longs, LAST_WRITE, Timestamp.now().nanoseconds);
    Atomics.store(this.#longs, HEAD, BigInt(index));
    if (isRestart) {
      Atomics.store(this.#longs, RESTART_INDEX, BigInt(index));
      Atomics.add(this.#words, RESTARTS, 1);
    }
    this.isAbandoned = false;
    Atomics.add(this.#sync, 0, 1);
    system().wakeAll(this.#sync);
  }

  wait(sync: number, milliseconds: number): void {
    system().waitForChange(this.#sync, sync, Math.ceil(milliseconds * 1000));
  }

  changed(sync: number, milliseconds: number): Promise<void> {
    return new Promise((resolve) => system().whenChanged(this.#sync, sync, Math.ceil(milliseconds * 1000), resolve));
  }

  close(): void {
    for (const slot of this.slots) slot.close();
    if (this.#mapping) system().unmapFile(this.#mapping);
    closeSync(this.descriptor);
  }
}
