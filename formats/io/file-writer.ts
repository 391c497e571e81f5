// Frames to a file, numbered files or a pipe, in any format that can encode.

import { zlib } from "../../native/require.ts";
import { attempt, fail, type Grid, sameDims, showDims } from "../../runtime/index.ts";
import { LIMITS } from "../../runtime/limits.ts";
import { pictureDims } from "../../runtime/picture/samples.ts";
import { access } from "./access.ts";
import type { Description, Picture } from "./description.ts";
import type { FileTarget, Pieces, Writer } from "./format.ts";
import { numbered } from "./names.ts";
import type { FormatOptions } from "./options.ts";
import { isStandardOutput, isStream, type Output, openOutput, standardOutput, writeFile } from "./output.ts";
import { firstNumberFor, writingNumbered } from "./overwrite.ts";
import { Pending } from "./pending.ts";
import { Scratch } from "./scratch.ts";

export class FileWriter implements Writer {
  /** How many frames have taken the place of an earlier one. */
  replaced = 0;
  readonly #target: FileTarget;
  readonly #options: FormatOptions;
  readonly #warn: ((problem: string) => void) | undefined;
  readonly #scratch = new Scratch();
  #frames = 0;
  #firstNumber = 0;
  /** A file of many frames, or a pipe, while it is open. */
  #output: Output | undefined;
  #collected: Picture[] = [];
  #hasFailed = false;
  /** What was encoded in the background, for the `write` or `close` that follows at once. */
  #ready: Pieces | undefined;

  constructor(target: FileTarget, options: FormatOptions, warn?: (problem: string) => void) {
    this.#target = target;
    this.#options = options;
    this.#warn = warn;
    if (!target.format.encode) fail(`${target.format.name} cannot be written to a file`);
    if (isStandardOutput(target.path)) standardOutput.carriesPictures = true;
  }

  write(grid: Grid, description: Description = {}): void {
    const picture = { grid, description };
    const { format, isSequence } = this.#target;
    const path = this.#nextPath();
    if (isSequence) access.checkFile(path);
    this.#naming(path, () => {
      const { frames = "one" } = format;
      const appends = frames === "many" || (frames === "many on request" && this.#options.append);
      if (isSequence) writingNumbered(path, () => this.#writeWhole(path, [picture]));
      else if (frames === "all at once") this.#collect(picture);
      else if (appends || this.#output || isStream(path)) this.#append(this.#encoded([picture]));
      else {
        this.#writeWhole(path, [picture]);
        this.replaced = this.#frames;
      }
    });
    this.#frames++;
  }

  async writeAsync(grid: Grid, description: Description = {}): Promise<void> {
    const { format, isSequence } = this.#target;
    const isCollected = format.frames === "all at once" && !isSequence;
    await this.#afterEncoding(isCollected ? [] : [{ grid, description }], () => this.write(grid, description));
  }

  closeAsync(): Promise<void> {
    return this.#afterEncoding(this.#collected, () => this.close());
  }

  rewind(): void {
    this.discard();
    this.#frames = 0;
  }

  close(): void {
    const output = this.#output;
    const collected = this.#collected;
    this.#output = undefined;
    this.#collected = [];
    this.#naming(this.#target.path, () => {
      output?.commit();
      if (collected.length > 0) this.#writeWhole(this.#target.path, collected);
    });
  }

  discard(): void {
    this.#output?.discard();
    this.#output = undefined;
    this.#collected = [];
    this.#hasFailed = false;
  }

  #naming(path: string, action: () => void): void {
    attempt(`cannot write ${isStandardOutput(path) ? "to standard output" : path}`, action);
  }

  #nextPath(): string {
    const { path, isSequence } = this.#target;
    if (isSequence && this.#frames === 0) this.#firstNumber = firstNumberFor(path);
    return isSequence ? numbered(path, this.#firstNumber + this.#frames) : path;
  }

  async #afterEncoding(pictures: readonly Picture[], write: () => void): Promise<void> {
    try {
      if (pictures.length > 0) this.#ready = await this.#encoding(pictures).start();
    } catch (error) {
      this.#naming(this.#nextPath(), () => {
        throw error;
      });
    }
    try {
      write();
    } finally {
      this.#ready = undefined;
    }
  }

  #encoded(pictures: readonly Picture[]): Pieces {
    return this.#ready ?? this.#encoding(pictures).wait();
  }

  #encoding(pictures: readonly Picture[]): Pending<Pieces> {
    const { suffix, format, compresses } = this.#target;
    const frames = pictures.map(({ grid }) => grid);
    const descriptions = pictures.map(({ description }) => description);
    const options = { ...this.#options.of(format), suffix, scratch: this.#scratch, descriptions, warn: this.#warn };
    const work = Pending.of(format.encode?.(frames, options) ?? []);
    return compresses ? work.map((pieces) => [zlib().gzipSync(Buffer.concat(pieces))]) : work;
  }

  /** A frame that could not be written is refused now, and not when the whole file depends on it. */
  #collect({ grid, description }: Picture): void {
    const { holds, features } = this.#target.format;
    if (holds !== "grids") {
      const first = features?.includes("page sizes") ? undefined : this.#collected[0]?.grid;
      const [dims, firstDims] = [grid, first ?? grid].map(pictureDims);
      if (!sameDims(dims, firstDims))
        fail(`expected dims ${showDims(firstDims)}, as in its first frame, got ${showDims(dims)}`);
      const count = this.#collected.length;
      if (count > 0 && (count + 1) * dims[0] * dims[1] > LIMITS.picturePixels)
        fail(`frame ${count} is past the limit of 268 million pixels for an animation; a movie has no such limit`);
    }
    this.#collected.push({ grid: grid.computed(), description });
  }

  #writeWhole(path: string, pictures: readonly Picture[]): void {
    writeFile(path, this.#encoded(pictures), { keepsPart: pictures.length > 1 });
  }

  #append(pieces: readonly Uint8Array[]): void {
    if (this.#hasFailed) fail("an earlier frame failed; send rewind or open to start again");
    this.#output ??= openOutput(this.#target.path);
    try {
      this.#output.write(pieces);
    } catch (error) {
      this.discard();
      this.#hasFailed = true;
      throw error;
    }
  }
}
