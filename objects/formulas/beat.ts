// The beat of a running patch. It is a function of logical time, so a render is the same each time.
import type { Timeline } from "../../runtime/patch/clocks.ts";
import type { Session } from "../../runtime/patch/session.ts";

export const DEFAULT_BPM = 120;
export const MS_PER_MINUTE = 60_000;

const STEPS_PER_BEAT = 2 ** 24;

interface Point {
  readonly time: number;
  readonly beat: number;
}

/** It runs straight from one point to another, and from there on at a steady pace. No change but `jumpTo` jumps. */
export class Beat {
  /** Each is told of every change of course. */
  readonly watchers = new Set<(hasJumped: boolean) => void>();
  readonly #timeline: Timeline;
  #from: Point = { time: 0, beat: 0 };
  #to: Point = this.#from;
  #bpm = DEFAULT_BPM;

  constructor(timeline: Timeline) {
    this.#timeline = timeline;
  }

  /** It is rounded, so that a frame which falls on a beat is not a hair before it. */
  get now(): number {
    return Math.round(this.#at(this.#timeline.now) * STEPS_PER_BEAT) / STEPS_PER_BEAT;
  }

  #at(now: number): number {
    const from = this.#from;
    const to = this.#to;
    if (now >= to.time || from.time === to.time) return to.beat + ((now - to.time) * this.#bpm) / MS_PER_MINUTE;
    return from.beat + ((to.beat - from.beat) * (now - from.time)) / (to.time - from.time);
  }

  /** The logical time at which a beat will come, which is infinite if the beat stops before it. */
  timeOf(beat: number): number {
    const from = this.#from;
    const to = this.#to;
    if (beat <= from.beat) return from.time;
    if (beat > to.beat) return to.time + ((beat - to.beat) * MS_PER_MINUTE) / this.#bpm;
    return from.time + ((to.time - from.time) * (beat - from.beat)) / (to.beat - from.beat);
  }

  setTempo(bpm: number): void {
    this.steer(-Infinity, 0, bpm);
  }

  /** Reaches a beat in so many milliseconds, never going back, and then keeps to a tempo. */
  steer(beat: number, milliseconds: number, bpm: number): void {
    const from = { time: this.#timeline.now, beat: this.#at(this.#timeline.now) };
    this.#change(from, { time: from.time + milliseconds, beat: Math.max(beat, from.beat) }, bpm);
  }

  /** Stands still at a beat. */
  jumpTo(beat: number): void {
    const point = { time: this.#timeline.now, beat };
    this.#change(point, point, 0, true);
  }

  #change(from: Point, to: Point, bpm: number, hasJumped = false): void {
    this.#from = from;
    this.#to = to;
    this.#bpm = bpm;
    for (const watcher of this.watchers) watcher(hasJumped);
  }
}

const beats = new WeakMap<Session, Beat>();

export function beatOf(session: Session): Beat {
  let beat = beats.get(session);
  if (!beat) {
    beat = new Beat(session.timeline);
    beats.set(session, beat);
  }
  return beat;
}
