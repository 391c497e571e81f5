// Frames to a file, numbered files or a pipe, in any format that can encode.

import { writeSync } from "node:fs";
import { zlib } from "../../native/require.ts";
import { attempt, fail, type Grid, sameDims, showDims } from "../../runtime/index.ts";
import { LIMITS } from "../../runtime/limits.ts";
import { depthOf, pictureDims } from "../../runtime/picture/index.ts";
import { access } from "./access.ts";
import type { Description, Picture } from "./description.ts";
import type { EncodeOptions, FileTarget, Owner, Pieces, Writer } from "./format.ts";
import { numbered } from "./names.ts";
import type { FormatOptions } from "./options.ts";
import {
  isStandardOutput,
  isStream,
  type Output,
  olderFramesAfter,
  openOutput,
  standardOutput,
  writeFile,
} from "./output.ts";
import { numberLastRead, writingNumbered } from "./overwrite.ts";
import { Pending } from "./pending.ts";
import { Scratch } from "./scratch.ts";

export class FileWriter implements Writer {
  /** How many frames have taken the place of an earlier one. */
  replaced = 0;
  readonly #target: FileTarget;
  readonly #options: FormatOptions;
  readonly #owner: Owner | undefined;
  readonly #scratch = new Scratch();
  #frames = 0;
  /** The least number that the next numbered file may have. */
  #nextNumber = 0;
  #replacesItsInput = false;
  /** A file of many frames, or a pipe, while it is open. */
  #output: Output | undefined;
  /** What every frame is like, where they share a header. */
  #stacked: Pick<Grid, "dims" | "type"> | undefined;
  /** The frames of a format of all at once: as they came, or if it joins them, each as a file. */
  #collected: Picture[] = [];
  #pages: Pieces[] = [];
  #hasFailed = false;
  /** What was encoded in the background, for the `write` or `close` that follows at once. */
  #ready: Pieces | undefined;

  constructor(target: FileTarget, options: FormatOptions, owner?: Owner) {
    this.#target = target;
    this.#options = options;
    this.#owner = owner;
    if (!target.format.encode) fail(`${target.format.name} cannot be written to a file`);
    if (isStandardOutput(target.path)) standardOutput.carriesPictures = true;
  }

  write(grid: Grid, description: Description = {}): void {
    const picture = { grid, description };
    const { path, format, isSequence } = this.#target;
    const { frames = "one" } = format;
    const appends = frames === "many" || (frames === "many on request" && this.#options.append);
    if (isSequence) this.#writeNumbered(picture);
    else
      this.#naming(path, () => {
        if (format.join) this.#pages.push(this.#encoded([picture]));
        else if (frames === "all at once") this.#collect(picture);
        else if (appends || this.#output || isStream(path)) this.#append(picture);
        else {
          this.#writeWhole(path, [this.#encoded([picture])]);
          this.replaced = this.#frames;
        }
      });
    this.#frames++;
  }

  async writeAsync(grid: Grid, description: Description = {}): Promise<void> {
    const { path, format, isSequence } = this.#target;
    const isCollected = format.frames === "all at once" && !format.join && !isSequence;
    const name = isSequence ? numbered(path, this.#numberFor(description)) : path;
    await this.#afterEncoding(name, isCollected ? [] : [{ grid, description }], () => this.write(grid, description));
  }

  /** Writes a numbered file whose bytes are at hand already. */
  writeEncoded(file: Uint8Array, { grid, description }: Picture): void {
    this.#ready = [file];
    try {
      this.write(grid, description);
    } finally {
      this.#ready = undefined;
    }
  }

  rewind(): void {
    this.discard();
    this.#frames = 0;
    this.#nextNumber = 0;
  }

  close(): void {
    const { path, format, isSequence } = this.#target;
    const [output, stacked, collected, pages] = [this.#output, this.#stacked, this.#collected, this.#pages];
    this.#forget();
    this.#naming(path, () => {
      const header = stacked && this.#frames > 1 && format.headerFor?.(stacked, this.#frames);
      if (output && header) writeSync(output.descriptor, header, 0, header.length, 0);
      output?.commit();
      if (collected.length > 0) this.#writeWhole(path, [this.#encoded(collected)], collected.length);
      if (pages.length > 0) this.#writeWhole(path, pages);
    });
    const mayLeaveOlder = isSequence && this.#frames > 0 && !this.#replacesItsInput;
    const older = mayLeaveOlder && olderFramesAfter(path, this.#nextNumber);
    if (older) this.#owner?.warn(older);
  }

  closeAsync(): Promise<void> {
    return this.#afterEncoding(this.#target.path, this.#collected, () => this.close());
  }

  discard(): void {
    this.#output?.discard();
    this.#forget();
    this.#hasFailed = false;
  }

  #forget(): void {
    this.#output = undefined;
    this.#stacked = undefined;
    this.#collected = [];
    this.#pages = [];
  }

  #naming(path: string, action: () => void): void {
    attempt(`cannot write ${isStandardOutput(path) ? "to standard output" : path}`, action);
  }

  async #afterEncoding(path: string, pictures: readonly Picture[], write: () => void): Promise<void> {
    try {
      if (pictures.length > 0) this.#ready = await this.#encoding(pictures).start();
    } catch (error) {
      this.#naming(path, () => {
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
    const { suffix, format } = this.#target;
    const values = this.#options.of(format);
    const { depthChoice: choice } = this.#options;
    // A bare grid that comes of signed or 32-bit samples needs all the room that a format has.
    const [{ grid, description }] = pictures;
    const isDeep = choice === "auto" ? (description.bits ?? 8) > 8 : choice !== 8;
    const options: EncodeOptions = {
      depth: depthOf(grid, isDeep ? 16 : 8) === 8 ? 8 : 16,
      suffix,
      scratch: this.#scratch,
      descriptions: pictures.map((picture) => picture.description),
      warn: this.#owner && ((problem) => this.#owner?.warn(problem)),
    };
    const frames = pictures.map((picture) => picture.grid);
    return Pending.of(format.encode?.(frames, { ...values, ...options }) ?? []);
  }

  #compressed(pieces: Pieces): Pieces {
    return this.#target.compresses ? [zlib().gzipSync(Buffer.concat(pieces))] : pieces;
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

  #writeWhole(path: string, files: readonly Pieces[], frames = files.length): void {
    const pieces = (files.length > 1 && this.#target.format.join?.(files)) || files[0];
    writeFile(path, this.#compressed(pieces), { keepsPart: frames > 1 });
  }

  /** A frame keeps the number of the file that it came from. */
  #numberFor({ number = numberLastRead(this.#target.path) }: Description): number {
    return Math.max(number ?? 0, this.#nextNumber);
  }

  #writeNumbered(picture: Picture): void {
    const number = this.#numberFor(picture.description);
    const path = numbered(this.#target.path, number);
    access.checkFile(path);
    this.#replacesItsInput ||= numberLastRead(this.#target.path) !== undefined;
    this.#naming(path, () => writingNumbered(path, () => this.#writeWhole(path, [this.#encoded([picture])])));
    this.#nextNumber = number + 1;
  }

  #append(picture: Picture): void {
    if (this.#hasFailed) fail("an earlier frame failed; send rewind or open to start again");
    const { path, format, compresses } = this.#target;
    const { dims, type } = picture.grid;
    const { filtering } = this.#options.of(format);
    const first = this.#stacked;
    if (first && !(first.type === type && sameDims(first.dims, dims)))
      fail(
        `expected ${first.type} of dims ${showDims(first.dims)}, as in its first frame, got ${type} of ${showDims(dims)}`,
      );
    const pieces = this.#encoded([picture]).slice(first ? 1 : 0);
    this.#output ??= openOutput(path, { isRecording: this.#owner !== undefined && !filtering });
    // Only a plain file lets its header be written again.
    if (format.headerFor && filtering && this.#output.temporary && !compresses) this.#stacked = { dims, type };
    try {
      this.#output.write(this.#compressed(pieces));
    } catch (error) {
      this.discard();
      this.#hasFailed = true;
      throw error;
    }
  }
}
