// `run --record`: one file, or one numbered series, takes what the windows would show. It outlasts each window, since
// a patch may close one and open another.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { attempt, type Grid } from "../../../runtime/index.ts";
import type { Display } from "../../devices/windows/window.ts";
import type { Owner } from "../../io/format.ts";
import { isGzipName, isNumbered, suffixOf } from "../../io/names.ts";
import { type OpenWriter, openFileWriter } from "../../io/open.ts";
import { FormatOptions } from "../../io/options.ts";
import { isStream } from "../../io/output.ts";
import { Soundtrack } from "../../sound/soundtrack.ts";
import { soundTap } from "../../sound/tap.ts";
import { CONTAINERS, type Container } from "../containers.ts";
import { addSoundtrack } from "./dubbing.ts";
import { Pacer } from "./pacer.ts";
import { parseRate, type Rate } from "./rate.ts";

export class Recording {
  readonly #name: string;
  readonly #askedRate: Rate | undefined;
  readonly #container: Container | undefined;
  readonly #soundtrack = new Soundtrack();
  readonly #warn: (problem: string) => void;
  #timeline = { now: 0 };
  #writer: OpenWriter | undefined;
  /** None for single pictures with no rate asked for, of which each is written as it comes. */
  #pacer: Pacer | undefined;
  /** The window that a timed recording follows. */
  #window: Display | undefined;
  /** The length of a frame of an animation. */
  #frameMs: number | undefined;
  #frames = 0;

  constructor(name: string, framerate: string | undefined, warn: (problem: string) => void) {
    const warnings = new Set<string>();
    this.#name = name;
    this.#askedRate = framerate === undefined ? undefined : parseRate(framerate);
    this.#container = CONTAINERS.find(({ suffixes }) => suffixes.includes(suffixOf(name)));
    this.#warn = (problem) => {
      if (!warnings.has(problem)) warn(`${name}: ${problem}`);
      warnings.add(problem);
    };
    if (this.#container) soundTap.sink = this.#soundtrack;
  }

  /** Gives it the patch's logical time, which is 0 while the patch is being built. */
  follow(timeline: { readonly now: number }): void {
    this.#timeline = timeline;
  }

  /** Takes the place of one window. */
  openDisplay(): Display {
    if (!this.#writer) this.#open();
    const display: Display = {
      show: (picture) => this.#show(picture, display),
      close: () => {
        if (this.#window === display) this.#window = undefined;
      },
    };
    return display;
  }

  /** Comes after the patch has closed. `isCutOff` says that its duration ran out. */
  finish(isCutOff = false): void {
    try {
      try {
        this.#pacer?.finish(this.#timeline.now, isCutOff);
      } finally {
        this.#writer?.close();
      }
      if (this.#container) this.#finishMovie(this.#container);
    } finally {
      soundTap.sink = undefined;
      this.#soundtrack.remove();
    }
  }

  #open(): void {
    const name = this.#name;
    const options = new FormatOptions();
    const owner: Owner = { warn: this.#warn, react: (action) => action(), emit() {}, hold: () => () => {} };
    options.append = true;
    attempt(`cannot make the folder for ${name}`, () => mkdirSync(dirname(name), { recursive: true }));
    const writer = openFileWriter({ name }, options, owner);
    const { frames, features = [], settings = {} } = writer.format ?? {};
    const isAnimation = frames === "all at once" && features.includes("time") && !isNumbered(name);
    this.#writer = writer;
    if (!("framerate" in settings || isAnimation || this.#askedRate)) return;
    const begin = (rate: Rate | undefined): void => {
      if (rate) options.set("framerate", `${rate.frames}/${rate.seconds}`);
      this.#frameMs = rate && isAnimation ? (1000 * rate.seconds) / rate.frames : undefined;
    };
    const restart = (): boolean => {
      if (!writer.rewind || isNumbered(name) || isStream(name)) return false;
      writer.rewind();
      this.#frames = 0;
      return true;
    };
    const write = (picture: Grid): void => this.#write(picture);
    this.#pacer = new Pacer({ begin, restart, write, warn: this.#warn }, this.#askedRate);
  }

  #show(picture: Grid, window: Display): void {
    const { now } = this.#timeline;
    if (!this.#pacer) this.#write(picture);
    else if (now > 0 && this.#window && this.#window !== window)
      this.#warn("it follows one window, so the pictures of the others are left out");
    else {
      if (now > 0) this.#window = window;
      this.#pacer.show(picture, now);
    }
  }

  #write(picture: Grid): void {
    const duration = this.#frameMs;
    this.#writer?.write(picture, duration ? { time: { start: this.#frames * duration, duration } } : undefined);
    this.#frames++;
  }

  #finishMovie(container: Container): void {
    const name = this.#name;
    const { mixes } = this.#soundtrack;
    if (this.#frames === 0) this.#warn("it is not written, since no window got a picture");
    else if (mixes.length === 0) return;
    else if (isGzipName(name) || isStream(name)) this.#warn("it has no sound, which only a plain file can take");
    else if (!this.#pacer?.isTimed) this.#warn("it has no sound, since its pictures all came at one moment");
    else addSoundtrack(name, container, mixes, this.#pacer.seconds);
  }
}
