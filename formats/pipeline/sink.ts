// Where the results of a filter go.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { attempt } from "../../runtime/index.ts";
import type { Picture } from "../io/description.ts";
import type { Format } from "../io/format.ts";
import { isNumbered } from "../io/names.ts";
import { type FileRequest, type OpenWriter, openFileWriter } from "../io/open.ts";
import type { FormatOptions } from "../io/options.ts";
import { isStream } from "../io/output.ts";
import { MovieWriter } from "../movies/writer.ts";

export interface OutputRequest extends FileRequest {
  readonly makesFolder?: boolean;
}

export const isSequence = ({ name, isLiteral }: FileRequest): boolean => !isLiteral && isNumbered(name);

/** A still picture is held back and written by `finish`, which a batch runs while the next file is in the filter. */
export class Sink {
  /** How many results have come. */
  count = 0;
  readonly #request: OutputRequest & { readonly format: Format };
  readonly #options: FormatOptions;
  readonly #warn: (problem: string) => void;
  /** How many results may be held back, each in the place of the one before. */
  readonly #mostHeld: number;
  #held: Picture | undefined;
  #writer: OpenWriter | undefined;

  /** The frames of a live source, such as a pipe, are written as they come. */
  constructor(
    request: OutputRequest & { readonly format: Format },
    options: FormatOptions,
    warn: (problem: string) => void,
    isLive: boolean,
  ) {
    this.#request = request;
    this.#options = options;
    this.#warn = warn;
    const { encode, frames = "one" } = request.format;
    const isPlainFile = !isSequence(request) && !attempt(`cannot write ${request.name}`, () => isStream(request.name));
    const canHold = encode && isPlainFile && !isLive;
    this.#mostHeld = !canHold ? 0 : frames === "one" ? Infinity : frames === "all at once" ? 1 : 0;
  }

  /** Whether `finish` bears being broken off and called again. */
  get isRepeatable(): boolean {
    return this.#writer === undefined;
  }

  write(picture: Picture): void {
    if (this.count < this.#mostHeld) this.#held = picture;
    else {
      this.#writer ??= this.#open();
      const held = this.#held;
      this.#held = undefined;
      if (held) this.#writer.write(held.grid, held.description);
      this.#writer.write(picture.grid, picture.description);
    }
    this.count++;
  }

  /** A movie that is not `isWhole` ends its sound with its last frame. */
  finish(isWhole: boolean): void {
    if (this.count === 0) return;
    const writer = this.#writer ?? this.#open();
    try {
      if (this.#held) writer.write(this.#held.grid, this.#held.description);
      if (!isWhole && writer instanceof MovieWriter) writer.cutShort();
      else writer.close();
    } finally {
      writer.discard();
    }
    const { name, format, isLiteral } = this.#request;
    if (this.count > 1 && (this.#mostHeld === Infinity || this.#writer?.replaced))
      this.#warn(
        isLiteral
          ? `${format.name} holds only the last of its ${this.count} frames`
          : `${name} holds only the last of ${this.count} frames; put %d in its name to keep them all`,
      );
  }

  discard(): void {
    this.#writer?.discard();
  }

  #open(): OpenWriter {
    const { name, makesFolder } = this.#request;
    if (makesFolder) attempt(`cannot write ${name}`, () => mkdirSync(dirname(name), { recursive: true }));
    // No patch takes the events of a command's files.
    const host = { react: (action: () => void) => action(), emit() {}, hold: () => () => {}, warn: this.#warn };
    return openFileWriter(this.#request, this.#options, host);
  }
}
