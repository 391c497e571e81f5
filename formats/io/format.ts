// What a format handler declares. `#in` and `#out` know formats only through this.

import type { Atom, Grid, Message } from "../../runtime/index.ts";
import type { FileParams } from "../../runtime/patch/filtering.ts";
import type { Settings, ValuesOf } from "../../runtime/patch/settings.ts";
import type { Gamut } from "../../runtime/picture/gamut.ts";
import type { PictureDepth } from "../../runtime/picture/index.ts";
import type { Fit } from "../pictures/fit.ts";
import type { ByteReader } from "./byte-reader.ts";
import type { Description, Feature, Picture } from "./description.ts";
import type { Pending } from "./pending.ts";
import type { Scratch } from "./scratch.ts";

/** With auto, each picture has the depth of its file. */
export type DepthChoice = PictureDepth | "auto";

export interface DecodeOptions {
  /** With 16, samples of more than 8 bits are kept as 0…65535. */
  readonly depth: 8 | 16;
  /** Whether floats, and signed or 32-bit samples, come as they are. */
  readonly keepsValues?: boolean;
  /** Only `apply` and `batch` give this. Without it, a reader gives the bare samples, and may leave out metadata. */
  readonly filtering?: FilteringOptions;
}

/** `public` leaves out the position, serial numbers, the camera owner's name and maker notes. */
export type MetadataChoice = "all" | "public" | "none";

export interface FilteringOptions {
  /** A decoder that can give a smaller picture sooner should give one that fits this box. */
  readonly fit?: Fit;
  /** Whether to conceal the damage in a movie. */
  readonly keepGoing?: boolean;
  readonly mute?: boolean;
  /** What writers keep of the metadata that they are given. By default all. */
  readonly metadata?: MetadataChoice;
  /** Whether a map keeps its place on the Earth although the metadata is `public`, since nobody asked for that. */
  readonly keepsGeography?: boolean;
  /** What the filter's boxes are known to do to the places of pixels. */
  readonly geometry?: "moves" | "scales";
  /** Whether the output can say that its colours are these. If not, the reader of a movie converts them. */
  canShow(gamut: Gamut): boolean;
  /** Names what is lost on the way. */
  warn(problem: string): void;
}

export interface EncodeOptions extends DecodeOptions {
  /** In lower case and without its dot or a `.gz`; empty for a pipe. */
  readonly suffix: string;
  /** Memory for the encoder's use, which the next frame takes over. */
  readonly scratch: Scratch;
  /** One for each frame. */
  readonly descriptions?: readonly Description[];
  /** For a loss that matters under `#out` too. */
  readonly warn?: (problem: string) => void;
}

type Methods = Readonly<Record<string, (atoms: readonly Atom[]) => void>>;

/** An open source of grids. */
export interface Reader {
  /** The number of the frame that `read` will give. */
  readonly position: number;
  /** Whether it can go back to frame 0 after its end. */
  readonly canRewind: boolean;
  /** Whether the grid that `read` gave last is no picture, and so is not cast. */
  readonly keepsType?: boolean;
  /** Of a camera: the values, 0…65535, of those messages that suit a slider. */
  readonly controls?: Readonly<Record<string, number>>;
  /** Of the grid that `read` gave last. */
  readonly description?: Description;
  /** How many frames there are, where that is known without decoding any more. */
  readonly length?: number;
  /** Gives nothing past the end. */
  read(): Grid | undefined;
  /** Decodes the next frame in the background, so that `read` need not block for it. */
  decodeAhead?(): Promise<void>;
  seek(frame: number): void;
  /** For a source that must not block: calls back once `read` has an answer. */
  whenReady?(read: () => void): void;
  close(): void;
  readonly messages?: Methods;
}

/** A reader that can say which format it found. */
export type OpenReader = Reader & { readonly format?: Format };

/** An open place for grids. */
export interface Writer {
  write(grid: Grid, description?: Description): void;
  rewind?(): void;
  /** Finishes what was written. */
  close(): void;
  /** The same as `write` and `close`, with the encoding done in the background. Await each before the next call. */
  writeAsync?(grid: Grid, description?: Description): Promise<void>;
  closeAsync?(): Promise<void>;
  /** Closes, and leaves a file as it was before, as far as that is still possible. */
  discard?(): void;
  /** Whether a message that it does not know is only a warning, as old patches need of windows. */
  readonly isLenient?: boolean;
  /** Whether it has gone by itself, as a window does that the user closes. */
  readonly isLost?: boolean;
  readonly messages?: Methods;
}

/** The box, or the command, that a device works for. */
export interface Owner {
  /** Runs an action that a socket or a timer caused. What it throws is reported. */
  react(action: () => void): void;
  /** Sends an event or an answer from the box's last outlet. */
  emit(message: Message): void;
  /** Keeps the run going until the function that it returns is called. */
  hold(): () => void;
  /** The file that a filter works on. What a path has of its name is text, and never a pattern. */
  readonly file?: FileParams;
  /** Logical time, in milliseconds. A command has none. */
  readonly timeline?: { readonly now: number };
  warn(problem: string): void;
}

/** A file that is to be written. */
export interface FileTarget {
  readonly path: string;
  readonly format: Format;
  readonly suffix: string;
  readonly compresses: boolean;
  /** Whether the path is a pattern with `%d`. */
  readonly isSequence: boolean;
}

/** Frames that are decoded, that will be decoded together, or that will each be decoded when it is read. */
export type Frames = Grid | Pending<readonly Picture[]> | readonly (Grid | Picture | Pending<Picture>)[];
/** The bytes of a file, in pieces. */
export type Pieces = readonly Uint8Array[];

export interface Format<S extends Settings = Settings> {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly summary: string;
  /** In lower case, without their dots. */
  readonly suffixes?: readonly string[];
  /** Recognises the first bytes of a file, of which there are up to 32. */
  signature?(head: Buffer): boolean;
  /** A format of pictures obeys `cast`. One of grids keeps their types, and is never overruled by a file's content. */
  readonly holds?: "pictures" | "grids";
  /**
   * What a file holds: one frame, which a later one replaces; frames end to end, always or after `append 1`; or
   * all its frames in one piece, which is encoded when the file is closed. By default one.
   */
  readonly frames?: "one" | "many" | "many on request" | "all at once";
  /** What its files have a place for, beside the colours of 8 bits. */
  readonly features?: readonly Feature[];
  /** Each is a message to `#in` and `#out`. */
  readonly settings?: S;
  /** Reads the next frame, or in a format of all at once, all of them. A failure is reported with the file's name. */
  decode?(input: ByteReader, options: DecodeOptions & ValuesOf<S>): Frames;
  /** Gives the bytes for one frame, or in a format of all at once, for all of them. */
  encode?(frames: readonly Grid[], options: EncodeOptions & ValuesOf<S>): Pieces | Pending<Pieces>;
  /** With this, each frame of a format of all at once is encoded as it comes, and this makes one file of them. */
  join?(files: readonly Pieces[]): Pieces;
  /**
   * With this, a filter's frames share one header, which is the first piece that `encode` gives. It is the header for
   * so many frames like this one, and has the same length for any count.
   */
  headerFor?(frame: Pick<Grid, "dims" | "type">, count: number): Uint8Array;
  /** In place of `decode` and `encode`, for a format that handles its files itself. The path may be `-`, a pipe or a `.gz`. */
  readFile?(path: string, options: DecodeOptions & ValuesOf<S>, owner?: Owner): Reader;
  writeFile?(target: FileTarget, options: DecodeOptions & ValuesOf<S>, owner?: Owner): Writer;
  /** For what is not a file: these take the atoms that follow `open FORMAT`. */
  openReader?(args: readonly Atom[], options: DecodeOptions & ValuesOf<S>, owner: Owner): Reader;
  openWriter?(args: readonly Atom[], options: DecodeOptions & ValuesOf<S>, owner: Owner): Writer;
}

export function defineFormat<S extends Settings = Record<never, never>>(declaration: Format<S>): Format {
  return declaration as unknown as Format;
}

/** A signature: this text, in Latin-1, at this offset. */
export function startsWith(head: Uint8Array, text: string, offset = 0): boolean {
  for (let i = 0; i < text.length; i++) if (head[offset + i] !== text.charCodeAt(i)) return false;
  return true;
}
