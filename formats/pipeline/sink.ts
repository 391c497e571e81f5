// Where the results of one outlet go.
import { closeSync, mkdirSync, openSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { attempt } from "../../runtime/index.ts";
import type { Description, Picture } from "../io/description.ts";
import { readSome } from "../io/descriptors.ts";
import { FileWriter } from "../io/file-writer.ts";
import type { Format } from "../io/format.ts";
import { type OpenWriter, openFileWriter } from "../io/open.ts";
import type { FormatOptions } from "../io/options.ts";
import { isStream, type Output, openOutput } from "../io/output.ts";
import { isSameFile } from "../io/overwrite.ts";
import { MovieWriter } from "../movies/writer.ts";
import { isSequence, type OutputRequest } from "./output-names.ts";

/** Runs a piece of work that may block or loop without end, in whatever setting its command needs. */
export type Guard = <T>(work: () => T) => T;

export interface SinkOptions {
  readonly request: OutputRequest & { readonly format: Format };
  readonly options: FormatOptions;
  /** Whether the frames come from a pipe, and so are written as they come. */
  readonly isLive: boolean;
  /** Whether a format of single pictures gets the input's first frame, and not its last. */
  readonly keepsFirst: boolean;
  /** The file that a frame came from, if its bytes would do as the output. */
  originalOf(frame: Description): string | undefined;
  /** Whether the filter is known to pass on every frame as it is. */
  readonly isBare: boolean;
  readonly guard: Guard;
  /** Called before each picture is encoded. */
  admit(picture: Picture): void;
  warn(problem: string): void;
}

export interface Result extends Picture {
  /** The number of the frame that it was made from. */
  readonly frame: number;
  /** Whether it is the very grid that the filter was handed. */
  readonly isUnchanged: boolean;
}

const PIECE_BYTES = 2 ** 20;

function copyFile(from: string, to: string): void {
  const descriptor = openSync(from, "r");
  const piece = Buffer.allocUnsafe(PIECE_BYTES);
  const next = (): Buffer => piece.subarray(0, readSome(descriptor, piece, null));
  let output: Output | undefined;
  try {
    output = openOutput(to, { keepsPart: false });
    for (let bytes = next(); bytes.length > 0; bytes = next()) output.write([bytes]);
    output.commit();
  } finally {
    output?.discard();
    closeSync(descriptor);
  }
}

/** A still picture is held back and written by `finish`, so that a file which fails or is skipped leaves nothing. */
export class Sink {
  /** How many results have come. */
  count = 0;
  readonly format: Format;
  readonly #given: SinkOptions;
  readonly #isStream: boolean;
  /** Whether only one of the results can be kept. */
  readonly #holdsOne: boolean;
  readonly #holdsFirst: boolean;
  /** The input's file, for as long as a copy of it would do. */
  #original: string | undefined;
  #held: Result | undefined;
  #writer: OpenWriter | undefined;

  constructor(given: SinkOptions) {
    const { request, isLive } = given;
    const { encode, frames = "one" } = request.format;
    this.#given = given;
    this.format = request.format;
    this.#isStream = !isSequence(request) && attempt(`cannot write ${request.name}`, () => isStream(request.name));
    this.#holdsFirst = encode !== undefined && !isSequence(request) && !this.#isStream && !isLive;
    this.#holdsOne = this.#holdsFirst && frames === "one";
  }

  async write(result: Result): Promise<void> {
    const { request, isBare, keepsFirst, originalOf } = this.#given;
    const held = this.#held;
    const isFirst = this.count++ === 0;
    const original = isBare || result.isUnchanged ? originalOf(result.description) : undefined;
    if (original !== undefined && isSequence(request)) return this.#copyNumbered(original, result);
    this.#original = isFirst || isBare ? original : undefined;
    if (this.#original !== undefined || (isFirst && this.#holdsFirst)) this.#held = result;
    else if (this.#holdsOne) this.#held = keepsFirst && held && held.frame < result.frame ? held : result;
    else {
      await this.#writeHeld();
      await this.#encode(result);
    }
  }

  /** Makes the output appear, once the input has ended after so many frames. */
  async finish(frames: number): Promise<void> {
    const { name } = this.#given.request;
    const original = this.#original;
    if (this.count === 0) return;
    if (original !== undefined && this.count === frames) {
      this.#makeFolder();
      if (!isSameFile(original, name)) attempt(`cannot write ${name}`, () => copyFile(original, name));
      return;
    }
    await this.#writeHeld();
    const writer = this.#open();
    if (writer.closeAsync) await writer.closeAsync();
    else writer.close();
    this.#warnOfDropped();
  }

  /** Makes the output appear with the frames that are done. A movie's sound ends with the last of them. */
  cutShort(): void {
    if (this.count === 0 || (this.#original !== undefined && this.count > 1)) return;
    if (this.#held) this.#given.admit(this.#held);
    const writer = this.#open();
    if (this.#held) writer.write(this.#held.grid, this.#held.description);
    if (writer instanceof MovieWriter) writer.cutShort();
    else writer.close();
    this.#warnOfDropped();
  }

  /** Drops an output that is not finished. */
  discard(): void {
    this.#writer?.discard();
  }

  async #copyNumbered(original: string, result: Result): Promise<void> {
    const writer = this.#open();
    if (!(writer instanceof FileWriter)) return this.#encode(result);
    const file = attempt(`cannot read ${original}`, () => readFileSync(original));
    writer.writeEncoded(file, result);
  }

  async #writeHeld(): Promise<void> {
    const held = this.#held;
    this.#held = undefined;
    if (held) await this.#encode(held);
  }

  async #encode(result: Result): Promise<void> {
    const { admit, guard } = this.#given;
    admit(result);
    const writer = this.#open();
    if (writer.writeAsync && !this.#isStream) await writer.writeAsync(result.grid, result.description);
    else guard(() => writer.write(result.grid, result.description));
  }

  #warnOfDropped(): void {
    const { request, keepsFirst, warn } = this.#given;
    const { name, format, isLiteral } = request;
    if (this.count < 2 || !(this.#holdsOne || this.#writer?.replaced)) return;
    const which = keepsFirst && this.#holdsOne ? "first" : "last";
    warn(
      isLiteral
        ? `${format.name} holds only the ${which} of its ${this.count} frames`
        : `${name} holds only the ${which} of ${this.count} frames; put %d in its name to keep them all`,
    );
  }

  #makeFolder(): void {
    const { name, makesFolder } = this.#given.request;
    if (makesFolder) attempt(`cannot write ${name}`, () => mkdirSync(dirname(name), { recursive: true }));
  }

  #open(): OpenWriter {
    if (this.#writer) return this.#writer;
    const { request, options, warn } = this.#given;
    this.#makeFolder();
    // No patch takes the events of a command's files.
    const owner = { react: (action: () => void) => action(), emit() {}, hold: () => () => {}, warn };
    this.#writer = openFileWriter(request, options, owner);
    return this.#writer;
  }
}
