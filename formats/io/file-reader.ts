// The frames of a file or a pipe, in any format that can decode.
import { statSync } from "node:fs";
import { attempt, fail, Grid } from "../../runtime/index.ts";
import { atWhite, whiteAt } from "../../runtime/picture/index.ts";
import { isRawFile, RAW_FILE, whyUnreadable } from "../pictures/codecs/unreadable.ts";
import type { Description, Picture } from "./description.ts";
import type { Format, Frames, Reader } from "./format.ts";
import { type Input, inputOf, isStandardInput, openInput } from "./input.ts";
import { suffixOf } from "./names.ts";
import type { FormatOptions } from "./options.ts";
import { Pending } from "./pending.ts";
import { formats } from "./registry.ts";

export const HEAD_BYTES = 32;

export function versionOf(path: string): string {
  const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
  return `${ino} ${size} ${mtimeNs} ${ctimeNs}`;
}

/** The content outranks the suffix. A pipe is asked for no more bytes than it takes to tell. */
function formatOf({ bytes }: Input, path: string, named: Format | undefined): Format {
  if (named?.holds === "grids") return named;
  if (bytes.peekByte() < 0) fail("it is empty");
  const sniff = (count: number): Format | undefined => formats.bySignature(bytes.peek(count).subarray(0, HEAD_BYTES));
  const format = sniff(3) ?? sniff(HEAD_BYTES) ?? named ?? formats.bySuffix(suffixOf(path));
  if (bytes.isFile && isRawFile(bytes.peek(HEAD_BYTES), suffixOf(path))) fail(RAW_FILE);
  if (format) return format;
  return fail(whyUnreadable(bytes.peek(HEAD_BYTES), suffixOf(path)) ?? "it is not in any format that gridpatch reads");
}

export class FileReader implements Reader {
  position = 0;
  description: Description | undefined;
  readonly canRewind: boolean;
  readonly #path: string;
  readonly #named: Format | undefined;
  readonly #options: FormatOptions;
  #format: Format | undefined;
  #input: Input | undefined;
  /** The file, and the options, that the rest was read from. */
  #version = "";
  /** Where each frame of a plain file starts, as far as it has been read. */
  #offsets: number[] = [];
  /** The frame that the input is at. */
  #next = 0;
  /** What was decoded last, so that a still picture is decoded once. */
  #decoded: { first: number; pictures: readonly (Picture | Pending<Picture>)[] } | undefined;
  /** The last of those pictures to have been pending. Only one page of a long document is in memory. */
  #page: { work: Pending<Picture>; picture: Picture } | undefined;
  #frameCount = Infinity;

  /** With `bytes`, it reads those, once, and the path is only their name. */
  constructor(path: string, named: Format | undefined, options: FormatOptions, bytes?: Uint8Array) {
    this.#path = path;
    this.#input = bytes && inputOf(bytes);
    this.#named = named;
    this.#options = options;
    this.canRewind = this.#naming(() => {
      const status = bytes || isStandardInput(path) ? undefined : statSync(path);
      if (status?.isDirectory()) fail("it is a folder");
      return status?.isFile() === true;
    });
  }

  /** Known once a frame has been read. */
  get format(): Format | undefined {
    return this.#format ?? this.#named;
  }

  get length(): number | undefined {
    return Number.isFinite(this.#frameCount) ? this.#frameCount : undefined;
  }

  /** Reads on to the end, if nothing else tells. */
  countFrames(): number {
    if (!this.canRewind) fail(`cannot count the frames of ${this.#name}, which is a pipe`);
    const { position, description } = this;
    try {
      this.position = Number.MAX_SAFE_INTEGER;
      this.read();
      return this.#frameCount;
    } finally {
      Object.assign(this, { position, description });
    }
  }

  read(): Grid | undefined {
    try {
      if (this.canRewind) this.#noticeChanges();
      for (let work = this.#nextWork(); work; work = this.#nextWork()) work.wait();
    } catch (error) {
      this.#giveUp(error);
    }
    const known = this.#known();
    const picture = known instanceof Pending ? this.#page?.picture : known;
    if (picture) this.position++;
    this.description = picture?.description;
    return picture && this.#atDepth(picture);
  }

  async decodeAhead(): Promise<void> {
    try {
      if (this.canRewind) this.#noticeChanges();
      for (let work = this.#nextWork(); work; work = this.#nextWork()) await work.start();
    } catch (error) {
      this.#giveUp(error);
    }
  }

  seek(frame: number): void {
    if (!this.canRewind && frame < this.#next)
      fail(`cannot go back to frame ${frame} in ${this.#name}, which is a pipe`);
    this.position = frame;
  }

  close(): void {
    this.#input?.bytes.close();
    this.#input = undefined;
  }

  get #name(): string {
    return isStandardInput(this.#path) ? "standard input" : this.#path;
  }

  #naming<T>(action: () => T): T {
    return attempt(`cannot read ${this.#name}`, action);
  }

  #atDepth({ grid, description: { bits } }: Picture): Grid {
    const { depthChoice: depth } = this.#options;
    const picture = !grid.white && bits !== undefined && bits <= 8 ? grid.withWhite(255) : grid;
    const white = depth === "auto" ? picture.white : whiteAt(depth);
    return white && picture.white && picture.white !== white ? atWhite(picture, white) : picture;
  }

  #known(): Picture | Pending<Picture> | undefined {
    return this.#decoded?.pictures[this.position - this.#decoded.first];
  }

  /** The next step towards the frame at `position`, until that is at hand or is known not to exist. */
  #nextWork(): Pending<unknown> | undefined {
    const known = this.#known();
    if (!known) return this.position < this.#frameCount ? this.#decodeNext(this.#inputFor(this.position)) : undefined;
    if (!(known instanceof Pending) || known === this.#page?.work) return undefined;
    return known.into((picture) => {
      this.#page = { work: known, picture };
    });
  }

  /** What follows a fault cannot be found: a file is tried afresh next time, and a pipe is over. */
  #giveUp(error: unknown): never {
    this.close();
    if (!this.canRewind) this.#frameCount = this.#next;
    return this.#naming(() => {
      throw error;
    });
  }

  #noticeChanges(): void {
    const version = `${versionOf(this.#path)} ${this.#options.version}`;
    if (version === this.#version) return;
    this.close();
    this.#version = version;
    this.#offsets = [];
    this.#decoded = undefined;
    this.#frameCount = Infinity;
    this.#format = undefined;
  }

  /** An input at the wanted frame, or as near before it as is known. */
  #inputFor(wanted: number): Input {
    const nearest = Math.max(0, Math.min(wanted, this.#offsets.length - 1));
    if (this.#input && this.#next <= wanted && this.#next >= nearest) return this.#input;
    this.close();
    this.#next = nearest;
    this.#input = openInput(this.#path, nearest > 0 ? this.#offsets[nearest] : undefined);
    return this.#input;
  }

  #decodeNext(input: Input): Pending<unknown> {
    const { bytes, isFile, isCompressed } = input;
    this.#format ??= formatOf(input, this.#path, this.#named);
    const { decode, frames = "one", name } = this.#format;
    if (!decode) fail(`${name} cannot be read from a file`);
    const first = this.#next;
    const start = this.#offsets[first] ?? 0;
    const before = bytes.position;
    if (first > 0 && this.#format.holds !== "grids") while (WHITE_SPACE.includes(bytes.peekByte())) bytes.byte();
    if (bytes.peekByte() < 0) {
      if (first === 0) fail("it is empty");
      this.#frameCount = first;
      this.close();
      return Pending.of(undefined);
    }
    const holdsAll = frames === "all at once" || (frames === "one" && isFile);
    return Pending.of<Exclude<Frames, Pending<unknown>>>(decode(bytes, this.#options.of(this.#format))).into(
      (result) => {
        const pictures = [result].flat().map((each) => (each instanceof Grid ? { grid: each, description: {} } : each));
        this.#decoded = { first, pictures };
        this.#next += pictures.length;
        // Looking past a frame checks the sum at the end of a gzip stream.
        if (isFile) bytes.peekByte();
        if (isFile && !isCompressed) this.#offsets[this.#next] = start + bytes.position - before;
        if (!holdsAll) return;
        this.#frameCount = this.#next;
        this.close();
      },
    );
  }
}

const WHITE_SPACE = [...Buffer.from(" \t\r\n")];
