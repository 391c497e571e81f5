// The frames of a movie or an animation by their times.
import { fail, type Grid } from "../../runtime/index.ts";
import type { OpenReader, Owner } from "../io/format.ts";
import { openFileReader } from "../io/open.ts";
import { FormatOptions } from "../io/options.ts";
import { holdInput } from "../io/overwrite.ts";
import type { Clip, ClipFrame } from "../media.ts";
import { MovieReader } from "./reader.ts";

/** Containers round the time of a frame, Matroska to a millisecond, so a frame may come this many seconds early. */
const TOLERANCE = 0.000_6;
/** A still picture counts as a movie of this many seconds. */
const STILL_SECONDS = 0.04;
/** This many seconds before the end of a loop, a second FFmpeg starts on its beginning. */
const LEAD_SECONDS = 1;

interface Times {
  readonly starts: ArrayLike<number>;
  readonly duration: number;
}

function timesOf(reader: OpenReader, path: string): Times {
  if (reader instanceof MovieReader) return reader.frameTimes();
  if (!reader.canRewind) fail(`cannot play ${path}, which is a pipe`);
  if (reader.format?.holds === "grids") fail(`cannot play ${path}, which is no movie or animation; #in reads it`);
  reader.read();
  const schedule = reader.description?.schedule;
  const last = schedule?.at(-1);
  if (schedule && last)
    return { starts: schedule.map(({ start }) => start / 1000), duration: (last.start + last.duration) / 1000 };
  if (reader.read()) fail(`cannot play ${path}, whose frames have no times; #in reads them one by one`);
  return { starts: [0], duration: STILL_SECONDS };
}

export class FileClip implements Clip {
  readonly duration: number;
  readonly #starts: ArrayLike<number>;
  readonly #path: string;
  readonly #open: () => OpenReader;
  readonly #release: () => void;
  #reader: OpenReader;
  /** A second reader, and whether it is waiting at frame 0. */
  #spare: OpenReader | undefined;
  #isSpareReady = false;
  #latest: ClipFrame | undefined;

  constructor(path: string, owner: Owner) {
    this.#path = path;
    this.#open = () => openFileReader({ name: path }, new FormatOptions(), undefined, owner);
    this.#reader = this.#open();
    this.#release = holdInput(path);
    try {
      const { starts, duration } = timesOf(this.#reader, path);
      this.#starts = starts;
      this.duration = duration;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  frameAt(seconds: number, loops: boolean): ClipFrame {
    const number = this.#numberAt(seconds);
    if (this.#latest?.number !== number) this.#latest = { number, picture: this.#read(number) };
    if (loops && seconds > this.duration - LEAD_SECONDS) this.#prepareSpare();
    return this.#latest;
  }

  close(): void {
    this.#release();
    this.#reader.close();
    this.#spare?.close();
  }

  #numberAt(seconds: number): number {
    let low = 0;
    for (let high = this.#starts.length - 1; low < high; ) {
      const middle = Math.ceil((low + high) / 2);
      if (this.#starts[middle] <= seconds + TOLERANCE) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #read(number: number): Grid {
    if (this.#spare && this.#isSpareReady && number < this.#reader.position) {
      const ready = this.#spare;
      this.#spare = this.#reader;
      this.#reader = ready;
      this.#isSpareReady = false;
    }
    this.#reader.seek(number);
    return this.#reader.read() ?? fail(`cannot read ${this.#path}: frame ${number} is missing or damaged`);
  }

  #prepareSpare(): void {
    if (this.#isSpareReady || !(this.#reader instanceof MovieReader)) return;
    this.#spare ??= this.#open();
    if (this.#spare instanceof MovieReader) this.#spare.preload();
    this.#isSpareReady = true;
  }
}
