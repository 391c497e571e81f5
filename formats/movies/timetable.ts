// When the frames of a movie are shown.
import type { Timing } from "../io/description.ts";
import { fractionOf } from "../io/framerate.ts";
import type { Facts, Index } from "./probe.ts";

export class Timetable {
  /** As a fraction. If the frames do not keep to a rate that the file states, it is their mean. */
  readonly framerate: string;
  /** The last frame, if the frames do not keep to the rate. */
  readonly last: Timing | undefined;
  readonly #times: Float64Array | undefined;
  /** These three are in milliseconds. */
  readonly #tick: number;
  readonly #step: number;
  readonly #tolerance: number;

  constructor(facts: Facts, { times, lastDuration }: Index) {
    this.#times = times;
    this.#tick = 1000 * facts.secondsPerTick;
    this.framerate = this.#rateAmong(facts.rates);
    this.#step = 1000 / fractionOf(this.framerate);
    // A container rounds times to its ticks, which in Matroska are milliseconds.
    this.#tolerance = Math.min(1.01 * this.#tick, this.#step / 4);
    if (!times) return;
    const start = this.#startOf(times.length - 1);
    // MP4 states the length of a packet in the order of storage, but that of the whole is sure.
    const stated = facts.demuxer === "mov" ? 1000 * facts.duration - start : lastDuration * this.#tick;
    const duration = stated > 0 ? stated : this.#step;
    const isSteady = times.every((_, i) => Math.abs(this.#startOf(i) - i * this.#step) <= this.#tolerance);
    this.last = isSteady && duration < 1.5 * this.#step ? undefined : { start, duration };
  }

  /** As the index has it, or else as the rate does. */
  timeOf(frame: number): Timing {
    const count = this.#times?.length ?? 0;
    if (!this.last || frame >= count) return { start: frame * this.#step, duration: this.#step };
    const start = this.#startOf(frame);
    return frame === count - 1 ? this.last : { start, duration: this.#startOf(frame + 1) - start };
  }

  /** For a frame that the decoder has given so many ticks after its first. It knows best, where frames are missing. */
  timeOfDecoded(frame: number, ticks: number, previous: Timing | undefined): Timing {
    const listed = this.timeOf(frame);
    const given = ticks * this.#tick;
    const onRate = Math.round(given / this.#step) * this.#step;
    const snapped = [listed.start, onRate].find((each) => Math.abs(each - given) <= this.#tolerance) ?? given;
    const isInOrder = previous ? snapped > previous.start : snapped >= 0;
    const start = isInOrder ? snapped : (previous?.start ?? 0) + (previous?.duration ?? 0);
    return start === listed.start ? listed : { start, duration: this.#step };
  }

  #startOf(frame: number): number {
    return this.#times ? (this.#times[frame] - this.#times[0]) * this.#tick : 0;
  }

  #rateAmong(rates: readonly string[]): string {
    const steps = (this.#times?.length ?? 0) - 1;
    if (steps < 1) return rates[0] ?? "25";
    const seconds = this.#startOf(steps) / 1000;
    const stated = rates.find((rate) => Math.abs(seconds * fractionOf(rate) - steps) < 0.5);
    return stated ?? `${Math.max(1, Math.round((1000 * steps) / seconds))}/1000`;
  }
}
