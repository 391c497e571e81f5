import { type Rational, Timestamp } from "./time.ts";

interface Ids {
  readonly sourceId: string;
  readonly flowId: string;
}

/** Gives the grains of one flow their times. Each is worked out from its count, so that rounding never adds up. */
export class Timetable {
  /** How many grains there have been. */
  count = 0;
  readonly #ids: Ids;
  #rate: Rational | undefined;
  #origin = new Timestamp(0n);
  #units = 0n;
  readonly #start: Timestamp;

  /** The first grain is at the first multiple of its duration that is not before `start`. */
  constructor(ids: Ids, start = new Timestamp(0n)) {
    this.#ids = ids;
    this.#start = start;
  }

  /** The fields of the next grain, which lasts for this many frames or samples at this rate. */
  next(rate: Rational, units = 1): Ids & { rate: Rational; originTimestamp: Timestamp } {
    if (!this.#rate) this.#units = this.#start.firstCount(rate);
    else if (!this.#rate.equals(rate)) [this.#origin, this.#units] = [this.#time(this.#rate), 0n];
    const originTimestamp = this.#time(rate);
    this.#rate = rate;
    this.#units += BigInt(units);
    this.count++;
    return { ...this.#ids, rate, originTimestamp };
  }

  #time(rate: Rational): Timestamp {
    return this.#origin.plus(Timestamp.ofCount(this.#units, rate));
  }
}
