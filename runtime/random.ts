import { machine, options } from "./engine/machine.ts";

/** The run's one source of chance, so that `--seed` decides every result. It is SplitMix32. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = scramble(seed | 0);
  }

  /** A whole number from 0 to 2³¹ − 1. */
  next(): number {
    this.#state = (this.#state + INCREMENT) | 0;
    return scramble(this.#state) >>> 1;
  }

  below(limit: number): number {
    return Math.floor((this.next() / 2 ** 31) * limit);
  }

  /** The same as calling `next` for each element. */
  fill(target: Int32Array): Int32Array {
    const native = target.length >= options.smallestDeferred && machine();
    if (native) {
      native.spread("random", target.length, [this.#state], [target], target.length * 8);
      this.#state = (this.#state + Math.imul(target.length, INCREMENT)) | 0;
    } else for (let i = 0; i < target.length; i++) target[i] = this.next();
    return target;
  }
}

const INCREMENT = 0x9e3779b9 | 0;

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}
