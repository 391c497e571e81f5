// Reads GSF a grain at a time, from a file, a pipe or memory.
import { allocateBytes, causeOf, fail, PatchError, plural } from "../../../runtime/index.ts";
import { ByteReader } from "../../files/byte-reader.ts";
import { isStandardInput, openInput } from "../../files/input.ts";
import { shown } from "../checks.ts";
import { NO_BYTES } from "../grain.ts";
import type { Grain } from "../kinds.ts";
import { BLOCK_HEADER, childSize, FieldReader, SIGNATURE, sizeAt, tagAt } from "./fields.ts";
import { readGrain } from "./grain-header.ts";
import { type GsfHead, readHead, versionOf } from "./head.ts";
import type { GsfFile } from "./load.ts";

/** A path, which may be gzipped or `-` for standard input, or the bytes themselves. */
export type GsfSource = string | Uint8Array;

export interface GsfEntry {
  readonly grain: Grain;
  readonly localId: number;
  /** The head that it comes after, which changes where files were joined. */
  readonly head: GsfHead;
}

export interface GsfReadOptions {
  /** With "reuse", a grain's data is valid only until the next is read. With "skip" it is empty, except in events. */
  readonly data?: "own" | "reuse" | "skip";
  /** Only the grains of these segments. */
  readonly localIds?: readonly number[];
}

export class GsfError extends PatchError {
  override name = "GsfError";
  /** How many grains came before the fault, in all segments. */
  readonly wholeGrains: number;
  /** Whether the input ended too soon. */
  readonly isTruncated: boolean;
  /** From `loadGsf`: those grains, if the head was whole. */
  partial?: GsfFile;

  constructor(message: string, wholeGrains: number, isTruncated: boolean, cause: unknown) {
    super(message, { cause });
    this.wholeGrains = wholeGrains;
    this.isTruncated = isTruncated;
  }
}

class Truncation extends PatchError {}

export const FILE_HEADER = SIGNATURE.length + 4;
const GRAIN_START = BLOCK_HEADER + 2;

export const isSignature = (bytes: Buffer): boolean => tagAt(bytes, 0) === "SSBB" && tagAt(bytes, 4) === "grsg";
export const isGrain = (bytes: Buffer): boolean => tagAt(bytes, 0) === "grai" && bytes.readUInt32LE(4) !== 0;

function bytesFrom(source: GsfSource | ByteReader): ByteReader {
  if (typeof source === "string") return openInput(source).bytes;
  if (source instanceof Uint8Array) return ByteReader.of(source);
  return source instanceof ByteReader ? source : fail(`expected a path or a Uint8Array, got ${shown(source)}`);
}

export const inputName = (path: string): string => (isStandardInput(path) ? "standard input" : path);

/** Reads the first head at once. It closes itself at the end, after a fault, and when a loop over it is left. */
export class GsfReader implements Iterable<GsfEntry> {
  readonly #name: string;
  readonly #input: ByteReader;
  readonly #options: GsfReadOptions;
  #head: GsfHead;
  #isOpen = true;
  #wholeGrains = 0;
  /** How many more the head has promised. A terminator lets it off. */
  #promised = 0;
  /** A pipe has no size to check a claim against, so no more is set aside than it has once delivered. */
  #largestData = 1 << 16;
  #reused = NO_BYTES;

  constructor(source: GsfSource, options?: GsfReadOptions);
  /** @internal */
  constructor(source: ByteReader, options?: GsfReadOptions);
  constructor(source: GsfSource | ByteReader, options: GsfReadOptions = {}) {
    this.#name = typeof source === "string" ? inputName(source) : "the GSF data";
    this.#options = options;
    try {
      this.#input = bytesFrom(source);
    } catch (error) {
      throw new GsfError(`cannot read ${this.#name}: ${causeOf(error)}`, 0, false, error);
    }
    this.#head = this.#explaining(() => this.#readHead());
  }

  /** The latest head. */
  get head(): GsfHead {
    return this.#head;
  }

  /** The next grain, or nothing at the end. */
  read(options = this.#options): GsfEntry | undefined {
    return this.#explaining(() => {
      while (this.#isOpen && this.#input.peekByte() >= 0) {
        const entry = this.#readBlock(options);
        if (entry) return entry;
      }
      if (this.#isOpen && this.#promised > 0) throw new Truncation(`its head promises ${this.#promised} more`);
      return void this.close();
    });
  }

  close(): void {
    if (this.#isOpen) this.#input.close();
    this.#isOpen = false;
  }

  *[Symbol.iterator](): Generator<GsfEntry, void> {
    try {
      for (let entry = this.read(); entry; entry = this.read()) yield entry;
    } finally {
      this.close();
    }
  }

  #explaining<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      this.close();
      const count = this.#wholeGrains;
      const cause = causeOf(error);
      // The readers of bytes and of gzip have only their words to tell it by.
      const isTruncated = error instanceof Truncation || cause.includes("is cut short");
      const place = this.#head ? `after ${plural(count, "whole grain")}` : "in its head, after 0 whole grains";
      const detail = error instanceof Truncation && cause ? `; ${cause}` : "";
      const problem = isTruncated ? `it is cut short ${place}${detail}` : this.#head ? `${place}, ${cause}` : cause;
      throw new GsfError(`cannot read ${this.#name}: ${problem}`, count, isTruncated, error);
    }
  }

  /** At least this many of the next bytes, which are not taken, and are valid only until more are asked for. */
  #peek(count: number): Buffer {
    this.#input.expect(count);
    const bytes = this.#input.peek(count);
    if (bytes.length < count) throw new Truncation();
    return bytes;
  }

  #readHead(): GsfHead {
    const input = this.#input;
    const start = input.peek(SIGNATURE.length).toString("latin1", 0, SIGNATURE.length);
    if (start === "") fail("it is empty");
    if (!SIGNATURE.startsWith(start)) fail(`it is not GSF, which starts with ${SIGNATURE}`);
    const header = this.#peek(FILE_HEADER);
    const [version, minorVersion] = [versionOf(header.readUInt16LE(8)), header.readUInt16LE(10)];
    input.skip(FILE_HEADER);
    for (;;) {
      const bytes = this.#peek(BLOCK_HEADER);
      const [tag, size] = [tagAt(bytes, 0), sizeAt(bytes, 0)];
      if (tag === "grai") fail("it has no head before its grains");
      const head = tag === "head" && readHead(new FieldReader(this.#peek(size)), version, minorVersion);
      input.skip(size);
      if (!head) continue;
      this.#promised = head.segments.reduce((total, { count }) => total + Math.max(0, count), 0);
      return head;
    }
  }

  #readBlock(options: GsfReadOptions): GsfEntry | undefined {
    const bytes = this.#peek(BLOCK_HEADER);
    if (isGrain(bytes)) {
      const entry = this.#readGrain(sizeAt(bytes, 0), options);
      this.#wholeGrains++;
      this.#promised--;
      return entry;
    }
    if (tagAt(bytes, 0) === "grai") this.#promised = 0;
    if (isSignature(bytes)) this.#head = this.#readHead();
    else this.#input.skip(sizeAt(bytes, 0));
    return undefined;
  }

  #readGrain(size: number, { data: mode = "own", localIds }: GsfReadOptions): GsfEntry | undefined {
    const input = this.#input;
    input.expect(size);
    const localId = new FieldReader(this.#peek(Math.min(size, GRAIN_START))).u16();
    if (localIds && !localIds.includes(localId)) return void input.skip(size);
    input.skip(GRAIN_START);
    let header: Buffer | undefined;
    let skipsData = false;
    let data = NO_BYTES;
    for (let left = size - GRAIN_START; left > 0; ) {
      const bytes = this.#peek(Math.min(left, BLOCK_HEADER));
      const length = childSize("grai", left, bytes, 0);
      const tag = tagAt(bytes, 0);
      left -= length;
      if (tag === "gbhd") {
        header = Buffer.from(this.#peek(length).subarray(0, length));
        skipsData = mode === "skip" && readGrain(new FieldReader(header), data, this.#head.version).type !== "event";
      }
      const isWanted = tag === "grdt" && !skipsData;
      input.skip(isWanted ? BLOCK_HEADER : length);
      if (isWanted) data = this.#takeData(length - BLOCK_HEADER, mode === "reuse");
    }
    if (!header) fail('a grain has no "gbhd" block');
    return { grain: readGrain(new FieldReader(header), data, this.#head.version), localId, head: this.#head };
  }

  /** In aligned memory, so that arrays of any type can lie over it. */
  #takeData(length: number, reuses: boolean): Uint8Array {
    if (length > this.#largestData && !this.#input.isFile) this.#peek(length);
    this.#largestData = Math.max(this.#largestData, length);
    if (reuses && this.#reused.length < length) this.#reused = allocateBytes(length);
    const data = reuses ? this.#reused.subarray(0, length) : allocateBytes(length);
    this.#input.takeInto(data);
    return data;
  }
}
