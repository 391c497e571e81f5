// Reads GSF a grain at a time, from a file, a pipe or memory.
import { checkArray, checkChoice, checkInteger, checkOptions, ifGiven } from "../../../runtime/arguments.ts";
import { causeOf, errorCode, fail, PatchError, plural } from "../../../runtime/index.ts";
import { ByteReader } from "../../io/byte-reader.ts";
import { isStandardInput, openInput } from "../../io/input.ts";
import { shown } from "../checks.ts";
import { NO_BYTES } from "../grain.ts";
import type { Grain } from "../kinds.ts";
import { BLOCK_HEADER, childSize, FieldReader, SIGNATURE, sizeAt, tagAt, u32At } from "./fields.ts";
import { readGrain } from "./grain-header.ts";
import { type GsfHead, type GsfSegment, readHead, versionOf } from "./head.ts";
import { ByteWindow, Truncation } from "./window.ts";

/** A path, which may be gzipped or `-` for standard input, or the bytes themselves. */
export type GsfSource = string | Uint8Array;

export interface GsfEntry {
  /** With `data: "skip"`, how many bytes the file holds for the grain. */
  readonly dataLength?: number;
  readonly grain: Grain;
  readonly localId: number;
  /** The head that it comes after, which changes where files were joined. */
  readonly head: GsfHead;
}

/** The first head, with the grains. Files that were joined are merged by local id. */
export interface GsfFile extends GsfHead {
  readonly segments: readonly (GsfSegment & { readonly grains: readonly Grain[] })[];
  /** In the order of the file, as are the entries. */
  readonly grains: readonly Grain[];
  readonly entries: readonly GsfEntry[];
}

export interface GsfReadOptions {
  /** With "reuse", a grain's data is valid only until the next is read. With "skip" it is empty, except in events. */
  readonly data?: "own" | "reuse" | "skip";
  /** Only the grains of these segments. */
  readonly localIds?: readonly number[];
}

export function checkReadOptions(options: GsfReadOptions): GsfReadOptions {
  const { data, localIds } = checkOptions("the options", options, ["data", "localIds"]);
  return {
    data: ifGiven("data", data, (name) => checkChoice(name, data, ["own", "reuse", "skip"])),
    localIds: ifGiven("localIds", localIds, (name) => checkArray(name, localIds, checkInteger)),
  };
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

export const FILE_HEADER = SIGNATURE.length + 4;
const GRAIN_START = BLOCK_HEADER + 2;

export const isSignature = (bytes: Buffer, at: number): boolean =>
  tagAt(bytes, at) + tagAt(bytes, at + 4) === SIGNATURE;
/** A terminator has the same tag, and a size of 0. */
export const isGrain = (bytes: Buffer, at: number): boolean =>
  tagAt(bytes, at) === "grai" && u32At(bytes, at + 4) !== 0;

function bytesFrom(source: GsfSource | ByteReader): ByteReader {
  if (typeof source === "string") return openInput(source).bytes;
  if (source instanceof Uint8Array) return ByteReader.of(source);
  return source instanceof ByteReader ? source : fail(`expected a path or a Uint8Array, got ${shown(source)}`);
}

export const inputName = (path: string): string => (isStandardInput(path) ? "standard input" : path);

/** Reads the first head at once. It closes itself at the end, after a fault, and when a loop over it is left. */
export class GsfReader implements Iterable<GsfEntry> {
  readonly #name: string;
  readonly #input: ByteWindow;
  readonly #options: GsfReadOptions;
  #head: GsfHead;
  #isOpen = true;
  #wholeGrains = 0;
  /** How many more grains the head's counts announce. A terminator may end the file before that. */
  #promised = 0;

  constructor(source: GsfSource, options?: GsfReadOptions);
  /** @internal */
  constructor(source: ByteReader, options?: GsfReadOptions);
  constructor(source: GsfSource | ByteReader, options: GsfReadOptions = {}) {
    this.#name = typeof source === "string" ? inputName(source) : "the GSF data";
    this.#options = checkReadOptions(options);
    try {
      this.#input = new ByteWindow(bytesFrom(source));
    } catch (error) {
      throw new GsfError(`cannot read ${this.#name}: ${causeOf(error)}`, 0, false, error);
    }
    try {
      this.#head = this.#readHead();
    } catch (error) {
      throw this.#explained(error);
    }
  }

  /** The latest head. */
  get head(): GsfHead {
    return this.#head;
  }

  /** The next grain, or nothing at the end. */
  read(options = this.#options): GsfEntry | undefined {
    try {
      while (this.#isOpen && this.#input.fetch(1)) {
        const entry = this.#readBlock(options);
        if (entry) return entry;
      }
      if (this.#isOpen && this.#promised > 0) throw new Truncation(`its head promises ${this.#promised} more`);
      this.close();
      return undefined;
    } catch (error) {
      throw this.#explained(error);
    }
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

  #explained(error: unknown): GsfError {
    this.close();
    const count = this.#wholeGrains;
    const cause = causeOf(error);
    const isTruncated = error instanceof Truncation || errorCode(error) === "TRUNCATED";
    const place = this.#head ? `after ${plural(count, "whole grain")}` : "in its head, after 0 whole grains";
    const detail = error instanceof Truncation && cause ? `; ${cause}` : "";
    const problem = isTruncated ? `it is cut short ${place}${detail}` : this.#head ? `${place}, ${cause}` : cause;
    return new GsfError(`cannot read ${this.#name}: ${problem}`, count, isTruncated, error);
  }

  #readHead(): GsfHead {
    const input = this.#input;
    input.fetch(SIGNATURE.length);
    const start = input.bytes.toString("latin1", input.at, input.at + SIGNATURE.length);
    if (start === "") fail("it is empty");
    if (!SIGNATURE.startsWith(start)) fail(`it is not GSF, which starts with ${SIGNATURE}`);
    input.need(FILE_HEADER);
    const [major, minor] = [8, 10].map((offset) => input.bytes.readUInt16LE(input.at + offset));
    const version = versionOf(major);
    input.skip(FILE_HEADER);
    for (;;) {
      input.need(BLOCK_HEADER);
      const tag = tagAt(input.bytes, input.at);
      const size = sizeAt(input.bytes, input.at);
      if (tag === "grai") fail("it has no head before its grains");
      const head = tag === "head" && readHead(this.#fields(size), version, minor);
      input.skip(size);
      if (!head) continue;
      this.#promised = head.segments.reduce((total, { count }) => total + Math.max(0, count), 0);
      return head;
    }
  }

  /** A reader for the fields of the next block, of which `length` bytes are buffered. */
  #fields(length: number): FieldReader {
    this.#input.need(length);
    return new FieldReader(this.#input.bytes, this.#input.at);
  }

  #readBlock(options: GsfReadOptions): GsfEntry | undefined {
    this.#input.need(BLOCK_HEADER);
    const { bytes, at } = this.#input;
    if (isGrain(bytes, at)) {
      const entry = this.#readGrain(sizeAt(bytes, at), options);
      this.#wholeGrains++;
      this.#promised--;
      return entry;
    }
    if (tagAt(bytes, at) === "grai") this.#promised = 0;
    if (isSignature(bytes, at)) this.#head = this.#readHead();
    else this.#input.skip(sizeAt(bytes, at));
    return undefined;
  }

  #readGrain(size: number, { data: mode, localIds }: GsfReadOptions): GsfEntry | undefined {
    const input = this.#input;
    const head = this.#head;
    const isInHand = input.holds(size);
    if (!isInHand) input.expect(size);
    const localId = this.#fields(Math.min(size, GRAIN_START)).u16();
    if (localIds && !localIds.includes(localId)) return void input.skip(size);
    input.skip(GRAIN_START);
    let header: FieldReader | undefined;
    let skipsData = false;
    let data = NO_BYTES;
    let dataLength = 0;
    for (let left = size - GRAIN_START; left > 0; ) {
      input.need(Math.min(left, BLOCK_HEADER));
      const length = childSize("grai", left, input.bytes, input.at);
      const tag = tagAt(input.bytes, input.at);
      left -= length;
      if (tag === "gbhd") {
        // Fetching more bytes may move the buffer, so the header is copied first.
        header = isInHand ? this.#fields(length) : this.#fields(length).copy();
        skipsData = mode === "skip" && readGrain(header.copy(), data, head.version).type !== "event";
      }
      if (tag === "grdt") dataLength = length - BLOCK_HEADER;
      const isWanted = tag === "grdt" && !skipsData;
      input.skip(isWanted ? BLOCK_HEADER : length);
      if (isWanted) data = input.take(length - BLOCK_HEADER, mode === "reuse");
    }
    const grain = readGrain(header ?? fail('a grain has no "gbhd" block'), data, head.version);
    return mode === "skip" ? { grain, localId, head, dataLength } : { grain, localId, head };
  }
}
