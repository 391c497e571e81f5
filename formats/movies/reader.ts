// A movie's frames by their numbers.
import { statSync } from "node:fs";
import { type Atom, attempt, fail, type Grid, suggestion, textOf } from "../../runtime/index.ts";
import type { Description, MovieOrigin } from "../io/description.ts";
import { versionOf } from "../io/file-reader.ts";
import type { Owner, Reader } from "../io/format.ts";
import { fractionOf } from "../io/framerate.ts";
import { isStandardInput, openInput } from "../io/input.ts";
import type { RawLayout } from "./colorspaces.ts";
import type { Container } from "./containers.ts";
import { countingRoute, Decoder, jumpingRoute, type Route } from "./decoder.ts";
import { isLossless } from "./following.ts";
import { atDepth, Look } from "./look.ts";
import { frameOf } from "./planes.ts";
import { countFrames, type Facts, type Index, indexOf, probe } from "./probe.ts";
import type { MovieOptions } from "./settings.ts";
import { Spool } from "./spool.ts";
import { Timetable } from "./timetable.ts";
import { PLAYS_TAG } from "./tracks.ts";

/** To read on through this many frames is quicker than to start FFmpeg again. */
const MAX_SKIP = 12;

/** What is known of one version of the file. */
interface Movie {
  /** The file that FFmpeg reads. */
  readonly path: string;
  readonly version: string;
  readonly facts: Facts;
  index?: Index;
  timetable?: Timetable;
  look?: Look;
  frames?: number;
  /** The first frame that is known not to come. */
  end: number;
}

export class MovieReader implements Reader {
  position = 0;
  description: Description | undefined;
  readonly canRewind = true;
  readonly messages = { get: (asked: readonly Atom[]): void => this.#get(asked.map(textOf)) };
  readonly #path: string;
  readonly #container: Container;
  readonly #options: MovieOptions;
  readonly #owner: Owner | undefined;
  readonly #isFile: boolean;
  #spool: Spool | undefined;
  #known: Movie | undefined;
  #decoder: Decoder | undefined;
  /** The frame that the decoder is at. */
  #next = 0;
  #firstTicks = 0;

  constructor(path: string, container: Container, options: MovieOptions, owner?: Owner) {
    this.#path = path;
    this.#container = container;
    this.#options = options;
    this.#owner = owner;
    this.#isFile = this.#naming(() => {
      const status = isStandardInput(path) ? undefined : statSync(path);
      return status?.isDirectory() ? fail("it is a folder") : status?.isFile() === true;
    });
  }

  /** Close enough for a progress bar, and never costs a decoding. */
  get packets(): number {
    return this.#naming(() => this.#index().packets);
  }

  read(): Grid | undefined {
    const grid = this.#naming(() => {
      const decoded = this.#frame(this.position);
      const look = this.#options.filtering && this.#look();
      return decoded && (look ? this.#described(decoded, look) : atDepth(decoded, this.#options.depth));
    });
    if (grid) this.position++;
    return grid;
  }

  /** When each frame starts, and how long they all last, in seconds from the start of the file. */
  frameTimes(): { starts: Float64Array; duration: number } {
    return this.#naming(() => {
      const timetable = this.#timetable();
      const delay = this.#delay();
      const starts = Float64Array.from({ length: this.#frames() }, (_, i) => delay + timetable.timeOf(i).start / 1000);
      const last = timetable.timeOf(Math.max(0, starts.length - 1));
      return { starts, duration: delay + (last.start + last.duration) / 1000 };
    });
  }

  /** Goes to frame 0, and starts FFmpeg now, so that the frame is ready when it is read. */
  preload(): void {
    this.#naming(() => {
      const { path, facts } = this.#movie();
      this.#stop();
      this.#decoder = new Decoder(path, facts, this.#layout(facts), countingRoute(0), this.#options.filtering);
      this.#next = 0;
      this.position = 0;
    });
  }

  seek(frame: number): void {
    this.position = frame;
  }

  close(): void {
    this.#stop();
    this.#spool?.remove();
  }

  #naming<T>(action: () => T): T {
    return attempt(`cannot read ${isStandardInput(this.#path) ? "standard input" : this.#path}`, action);
  }

  #get(asked: readonly string[]): void {
    const answers: Record<string, () => readonly Atom[]> = {
      frames: () => [this.#frames()],
      framerate: () => [fractionOf(this.#timetable().framerate)],
      size: () => this.#layout(this.#movie().facts).size,
    };
    const names = Object.keys(answers);
    for (const selector of asked.length > 0 ? asked : names) {
      if (!names.includes(selector))
        fail(`a movie has no ${selector}${suggestion(selector, names) || `; it has ${names.join(", ")}`}`);
      this.#owner?.emit({ selector, atoms: this.#naming(answers[selector]) });
    }
  }

  #movie(): Movie {
    // A filter works on the file that it began with.
    if (this.#known && this.#options.filtering) return this.#known;
    const version = this.#isFile ? versionOf(this.#path) : "";
    if (this.#known?.version === version) return this.#known;
    this.#stop();
    const { bytes, isFile, isCompressed } = openInput(this.#path);
    const isEmpty = bytes.peekByte() < 0;
    if (isEmpty || (isFile && !isCompressed)) bytes.close();
    else {
      this.#spool ??= new Spool();
      this.#spool.fill(bytes);
    }
    if (isEmpty) fail("it is empty");
    const path = this.#spool && (isCompressed || !isFile) ? this.#spool.path : this.#path;
    this.#known = { path, version, facts: probe(path), end: Infinity };
    return this.#known;
  }

  #index(): Index {
    const movie = this.#movie();
    movie.index ??= indexOf(movie.path, movie.facts);
    return movie.index;
  }

  #frames(): number {
    const movie = this.#movie();
    movie.frames ??= this.#index().times?.length ?? countFrames(movie.path, movie.facts);
    return movie.frames;
  }

  #timetable(): Timetable {
    const movie = this.#movie();
    movie.timetable ??= new Timetable(movie.facts, this.#index());
    return movie.timetable;
  }

  #look(): Look | undefined {
    const { filtering, depth } = this.#options;
    const movie = this.#movie();
    movie.look ??= filtering && new Look(movie.facts, isLossless(movie.path, movie.facts), depth, filtering);
    return movie.look;
  }

  #layout(facts: Facts): RawLayout {
    const { force_size: size = facts.size, colorspace, depth } = this.#options;
    return this.#look()?.layout ?? { size, colorspace, depth: facts.bits > 8 && depth !== 8 ? 16 : 8 };
  }

  /** The seconds by which the first frame follows the start of the file. What lies before time 0 is not played. */
  #delay(): number {
    const { starts, secondsPerTick } = this.#movie().facts;
    // A recording that was cut between key frames shows nothing until the next one.
    const first = Math.max(starts[1], (this.#index().keyTimes[0] || -Infinity) * secondsPerTick);
    return Math.max(0, first - Math.max(0, starts[0])) || 0;
  }

  #origin({ colour, isLossless }: Look): MovieOrigin {
    const { path, facts } = this.#movie();
    const { framerate, last } = this.#timetable();
    const file = { path, container: this.#container.name, facts, isLossless };
    return { ...file, colour, framerate, last, delay: this.#delay() };
  }

  /** Describes the frame that was just decoded, for `apply` and `batch`, and gives it as their filter is to see it. */
  #described(decoded: Grid, look: Look): Grid {
    const frame = look.layout.planar && frameOf(decoded, look.layout.planar);
    const { grid, description } = look.pictureOf(frame?.picture ?? decoded);
    const ticks = this.#decoder?.time ?? Number.NaN;
    if (this.position === 0) this.#firstTicks = ticks;
    const time = this.#timetable().timeOfDecoded(this.position, ticks - this.#firstTicks, this.description?.time);
    const movie = { ...(this.description?.movie ?? this.#origin(look)), frame };
    const plays = /^\d{1,4}$/.exec(movie.facts.tags[PLAYS_TAG] ?? "")?.[0];
    this.description = { ...description, time, movie, plays: plays === undefined ? undefined : Number(plays) };
    return grid;
  }

  #stop(): void {
    this.#decoder?.close();
    this.#decoder = undefined;
  }

  #frame(wanted: number): Grid | undefined {
    const movie = this.#movie();
    const isFar = wanted > this.#next + MAX_SKIP;
    if (wanted >= movie.end || (isFar && wanted >= (this.#index().times?.length ?? Infinity))) return undefined;
    const layout = this.#layout(movie.facts);
    const start = (route: Route): Grid | undefined => {
      this.#stop();
      this.#decoder = new Decoder(movie.path, movie.facts, layout, route, this.#options.filtering);
      this.#next = wanted;
      // A filter will need the index, which can be read while FFmpeg starts.
      if (this.#options.filtering) this.#index();
      return this.#readOn(wanted);
    };
    const isNear = wanted >= this.#next && !isFar;
    const isSame = JSON.stringify(this.#decoder?.layout) === JSON.stringify(layout);
    let grid: Grid | undefined;
    try {
      grid = isNear && isSame ? this.#readOn(wanted) : (this.#jump(wanted, start) ?? start(countingRoute(wanted)));
      return grid ?? (wanted === 0 ? fail("it holds no frame that can be decoded") : undefined);
    } finally {
      // A damaged place is the end, once it has been reported, so that a loop goes round.
      if (!grid && wanted > 0) movie.end = wanted;
    }
  }

  /** Gives nothing if it fails in any way, since counting will then find the frame or the fault. */
  #jump(wanted: number, start: (route: Route) => Grid | undefined): Grid | undefined {
    try {
      const route = wanted > MAX_SKIP && jumpingRoute(wanted, this.#index(), this.#movie().facts);
      return route ? start(route) : undefined;
    } catch {
      return undefined;
    }
  }

  #readOn(wanted: number): Grid | undefined {
    let grid: Grid | undefined;
    try {
      do {
        grid = undefined;
        grid = this.#decoder?.next();
      } while (grid && this.#next++ < wanted);
      return grid;
    } finally {
      if (!grid) this.#stop();
    }
  }
}
