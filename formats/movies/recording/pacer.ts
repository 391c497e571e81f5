// Turns pictures at any logical times into frames at one rate, by repeating and dropping them.
import { Grid } from "../../../runtime/index.ts";
import { beatOf, type Rate, rateOfBeat } from "./rate.ts";

export interface FrameSink {
  /** Comes before the first frame. Without a rate, each picture is a frame, and the format's own rate serves. */
  begin(rate: Rate | undefined): void;
  write(picture: Grid): void;
  /** Forgets the frames so far, if it can. */
  restart(): boolean;
  warn(problem: string): void;
}

/** How many pictures are held back to find the rate. */
const SAMPLED_PICTURES = 12;
/** In a live run they are held no longer than this: for a stream, and for a file, which a crash would cost them. */
const MAX_HELD_MS = { live: 500, file: 3000 };
/** A stream has the patch's own rate if it lies between these. */
const LIVE_RATES = { least: 10, most: 60, other: { frames: 30, seconds: 1 } };
const EPSILON = 1e-6;

interface Shown {
  readonly picture: Grid;
  readonly time: number;
}

export class Pacer {
  readonly #sink: FrameSink;
  #askedRate: Rate | undefined;
  readonly #isLive: boolean;
  /**
   * "sampling" holds pictures back. "untimed" is for a patch that draws in a loop with no clock: all its pictures have
   * one time, and each is a frame. "timed" has a rate.
   */
  #mode: "sampling" | "untimed" | "timed" = "sampling";
  #held: Shown[] = [];
  #rate: Rate = { frames: 25, seconds: 1 };
  /** In timed mode, the picture that fills the frames from `#count` on. */
  #latest: Grid | undefined;
  #count = 0;
  #hasWrittenLatest = false;

  constructor(sink: FrameSink, rate: Rate | undefined, isLive: boolean) {
    this.#sink = sink;
    this.#isLive = isLive;
    this.#askedRate = rate;
  }

  get isTimed(): boolean {
    return this.#mode === "timed";
  }

  /** The length of the frames so far, in seconds. */
  get seconds(): number {
    return (this.#count * this.#rate.seconds) / this.#rate.frames;
  }

  show(picture: Grid, time: number): void {
    const shown = { picture, time };
    if (this.#mode === "timed") this.#place(shown);
    else if (this.#mode === "untimed") this.#continueUntimed(shown);
    else {
      const isLater = this.#isLive || (this.#held.length > 0 && time > this.#held[0].time);
      this.#held.push(shown);
      if (isLater) this.#held = this.#held.filter((each, i, all) => each.time !== all[i + 1]?.time);
      if (this.#held.length > SAMPLED_PICTURES) this.#decide(time);
    }
  }

  /** Writes the frames that are over by that time, though no picture has come to end them. */
  advance(now: number): void {
    const [first] = this.#held;
    const hasWaited = first && now - first.time > MAX_HELD_MS[this.#isLive ? "live" : "file"];
    if (this.#mode === "sampling" && hasWaited) this.#decide(now, true);
    if (this.#mode === "timed") this.#fillTo(Math.floor(this.#framesIn(now)));
  }

  /** With `isCutOff`, the run was stopped at that time, so a picture of that very moment is not part of it. */
  finish(end: number, isCutOff: boolean): void {
    if (this.#mode === "sampling" && this.#held.length > 0) this.#decide(end);
    if (this.#mode !== "timed") return;
    const frames = Math.round(this.#framesIn(end));
    this.#fillTo(Math.max(frames, 1, isCutOff || this.#hasWrittenLatest ? 0 : this.#count + 1));
  }

  #framesIn(milliseconds: number): number {
    return (milliseconds * this.#rate.frames) / this.#rate.seconds / 1000;
  }

  #decide(now: number, isTimed = this.#isLive): void {
    const held = this.#held;
    const times = [...new Set(held.map(({ time }) => time))];
    const isUntimed = !isTimed && times.length === 1 && (held.length > 1 || now === 0);
    this.#held = held.slice(-1);
    if (isUntimed) {
      this.#mode = "untimed";
      this.#sink.begin(this.#askedRate);
      for (const { picture } of held) this.#sink.write(picture);
      return;
    }
    this.#mode = "timed";
    const own = times.length > 1 ? rateOfBeat(beatOf(times)) : undefined;
    const perSecond = own ? own.frames / own.seconds : 0;
    if (this.#isLive && (perSecond < LIVE_RATES.least || perSecond > LIVE_RATES.most))
      this.#askedRate ??= LIVE_RATES.other;
    this.#rate = this.#askedRate ?? own ?? this.#rate;
    this.#sink.begin(this.#rate);
    for (const shown of held) this.#place(shown);
  }

  /** If time moves on after all, the loop was only preparing the first picture. */
  #continueUntimed(shown: Shown): void {
    const [last] = this.#held;
    if (shown.time > last.time && this.#sink.restart()) {
      this.#mode = "sampling";
      this.#held = [last, shown];
      return;
    }
    this.#held = [shown];
    this.#sink.write(shown.picture);
  }

  #place({ picture, time }: Shown): void {
    // At the patch's own rate a clock may be out of phase. At another, a frame shows what was on the screen then.
    const frame = this.#askedRate ? Math.ceil(this.#framesIn(time) - EPSILON) : Math.round(this.#framesIn(time));
    const isFirst = this.#latest === undefined;
    this.#latest ??= Grid.of(picture.dims, [0], picture.type);
    this.#fillTo(frame);
    if (!isFirst && !this.#hasWrittenLatest && !this.#askedRate && frame > 0)
      this.#sink.warn("pictures that come faster than the first ones did are left out; --framerate sets the rate");
    this.#latest = picture;
    this.#hasWrittenLatest = false;
  }

  #fillTo(frames: number): void {
    const picture = frames - this.#count > 1 ? this.#latest?.computed() : this.#latest;
    while (picture && this.#count < frames) {
      this.#count++;
      this.#hasWrittenLatest = true;
      this.#sink.write(picture);
    }
  }
}
