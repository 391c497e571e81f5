// Exact rates and times.
import { fail } from "../../runtime/index.ts";
import { bigintOf, MAX_U32, shown } from "./checks.ts";

export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** A whole number, text such as "30000/1001", or the two parts. */
export type RationalLike = number | string | { readonly numerator: number; readonly denominator: number };

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));
const isPart = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= MAX_U32;

/** A reduced fraction of two unsigned 32-bit numbers. A 0 in either makes it 0/1, which means unset. */
export class Rational {
  readonly numerator: number;
  readonly denominator: number;

  constructor(numerator: number, denominator = 1) {
    if (!isPart(numerator) || !isPart(denominator))
      fail(`expected a fraction of whole numbers below 2^32, such as 30000/1001, got ${numerator}/${denominator}`);
    const divisor = numerator && denominator && greatestDivisor(numerator, denominator);
    this.numerator = divisor ? numerator / divisor : 0;
    this.denominator = divisor ? denominator / divisor : 1;
  }

  static from(value: RationalLike): Rational {
    if (value instanceof Rational) return value;
    if (typeof value === "object" && value !== null) return new Rational(value.numerator, value.denominator);
    const [, numerator, denominator = 1] =
      /^\s*(\d+)\s*(?:\/\s*(\d+)\s*)?$/.exec(String(value)) ??
      fail(`expected a whole number or a fraction such as 30000/1001, got ${shown(value)}`);
    return new Rational(Number(numerator), Number(denominator));
  }

  inverse(): Rational {
    return new Rational(this.denominator, this.numerator);
  }

  equals(other: RationalLike): boolean {
    const { numerator, denominator } = Rational.from(other);
    return numerator === this.numerator && denominator === this.denominator;
  }

  toString(): string {
    return `${this.numerator}/${this.denominator}`;
  }

  [INSPECT](): string {
    return `Rational(${this})`;
  }
}

export const UNSET = new Rational(0);

/** A frame rate as people write it, where 29.97 means 30000/1001. Gives nothing for what is no rate. */
export function frameRateIn(text: string): Rational | undefined {
  const parts = /^(\d{1,9})(?:\/(\d{1,9}))?$/.exec(text) ?? /^(\d{1,3})\.(\d{1,6})$/.exec(text);
  if (!parts) return undefined;
  let rate = new Rational(Number(parts[1]), Number(parts[2] ?? 1));
  if (text.includes(".")) {
    const value = Number(text);
    const isNtsc = !Number.isInteger(value) && value > 20 && Math.abs(Math.round(value) / 1.001 - value) < 0.005;
    rate = isNtsc ? new Rational(Math.round(value) * 1000, 1001) : new Rational(Math.round(value * 1e6), 1e6);
  }
  return rate.numerator > 0 ? rate : undefined;
}

/** Nanoseconds, or text: "sec:nsec", or seconds with a decimal point. */
export type TimestampLike = Timestamp | bigint | string;

export const SECOND = 1_000_000_000n;
/** How far TAI has been ahead of UTC since 2017. */
const LEAP_MILLISECONDS = 37_000;

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

/** The numerator and denominator of a rate that is set. */
export function partsOf(rate: RationalLike): [bigint, bigint] {
  const { numerator, denominator } = Rational.from(rate);
  return numerator > 0 ? [BigInt(numerator), BigInt(denominator)] : fail("expected a rate above 0");
}

let latest: { milliseconds: number; timestamp: Timestamp } | undefined;

/** A moment in TAI since 1970, or the difference of two, to the nanosecond. */
export class Timestamp {
  readonly nanoseconds: bigint;

  constructor(nanoseconds: bigint) {
    this.nanoseconds = typeof nanoseconds === "bigint" ? nanoseconds : bigintOf("nanoseconds", nanoseconds);
  }

  static from(value: TimestampLike): Timestamp {
    if (value instanceof Timestamp) return value;
    if (typeof value === "bigint") return new Timestamp(value);
    const [, sign, seconds, nanoseconds = "0", fraction] =
      /^([+-]?)(\d+)(?::(\d{1,9})|\.(\d{1,9}))?$/.exec(String(value).trim()) ??
      fail(`expected a timestamp as sec:nsec, such as 10:40000000, or as seconds, got ${shown(value)}`);
    const magnitude = BigInt(seconds) * SECOND + BigInt(fraction?.padEnd(9, "0") ?? nanoseconds);
    return new Timestamp(sign === "-" ? -magnitude : magnitude);
  }

  /** The present time, to the millisecond. */
  static now(): Timestamp {
    const milliseconds = Date.now() + LEAP_MILLISECONDS;
    if (latest?.milliseconds !== milliseconds)
      latest = { milliseconds, timestamp: new Timestamp(BigInt(milliseconds) * 1_000_000n) };
    return latest.timestamp;
  }

  /** When frame or sample number `count` starts, rounded down. */
  static ofCount(count: number | bigint, rate: RationalLike): Timestamp {
    const [numerator, denominator] = partsOf(rate);
    return new Timestamp(floorDivide(bigintOf("count", count) * denominator * SECOND, numerator));
  }

  /** The number of the first frame or sample that does not start before this. */
  firstCount(rate: RationalLike): bigint {
    const [numerator, denominator] = partsOf(rate);
    return -floorDivide(-this.nanoseconds * numerator, denominator * SECOND);
  }

  plus(other: TimestampLike): Timestamp {
    return new Timestamp(this.nanoseconds + Timestamp.from(other).nanoseconds);
  }

  minus(other: TimestampLike): Timestamp {
    return this.plus(-Timestamp.from(other).nanoseconds);
  }

  /** Negative if this is the earlier, 0 if they are equal, and otherwise positive. */
  compare(other: TimestampLike): number {
    return Math.sign(Number(this.minus(other).nanoseconds));
  }

  equals(other: TimestampLike): boolean {
    return this.compare(other) === 0;
  }

  toString(): string {
    const magnitude = this.nanoseconds < 0n ? -this.nanoseconds : this.nanoseconds;
    return `${this.nanoseconds < 0n ? "-" : ""}${magnitude / SECOND}:${magnitude % SECOND}`;
  }

  toJSON(): string {
    return this.toString();
  }

  [INSPECT](): string {
    return `Timestamp(${this})`;
  }
}
