// How far a batch has come: a bar on a terminal, and otherwise a line now and then.

import { isatty } from "node:tty";
import type { SingleBar } from "cli-progress";
import { STDERR } from "../formats/io/descriptors.ts";
import { require } from "../native/require.ts";
import { complain, writeToStandardError } from "./console.ts";

const LINE_MILLISECONDS = 5000;
/** The rate is that of about this much of the recent past. */
const RATE_MILLISECONDS = 30_000;
const [CLEAR_LINE, SAVE_CURSOR] = ["\r\x1b[2K", "\x1b7"];

export function showDuration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${seconds.toFixed(whole < 10 ? 1 : 0)} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor(whole / 60) % 60} min`;
}

export class Progress {
  readonly #total: number;
  readonly #unit: string;
  readonly #bar: SingleBar | undefined;
  #lineTime = performance.now();
  #count = 0;
  /** Earlier counts and their times, the oldest first. */
  #marks: [time: number, count: number][] = [];

  constructor(total: number, unit = "files") {
    this.#total = total;
    this.#unit = unit;
    this.restartRate();
    if (isatty(STDERR) && process.env.TERM !== "dumb") {
      const { SingleBar, Format, Presets }: typeof import("cli-progress") = require("cli-progress");
      this.#bar = new SingleBar(
        {
          format: (options, { progress }) => `${Format.BarFormat(progress, options)} ${this.#status()}`,
          barsize: 24,
          linewrap: true,
          forceRedraw: true,
          clearOnComplete: true,
        },
        Presets.shades_classic,
      );
      // The terminal may be closed under the bar.
      process.stderr.on("error", () => {});
      this.#bar.start(total, 0);
    }
  }

  advance(): void {
    this.#count++;
    this.#bar?.increment();
    if (this.#bar || performance.now() < this.#lineTime + LINE_MILLISECONDS) return;
    this.#lineTime = performance.now();
    complain(this.#status());
  }

  /** Leaves what has been counted so far out of the rate. */
  restartRate(): void {
    this.#marks = [[performance.now(), this.#count]];
  }

  /** Comes before any other line. The bar is drawn again below it. */
  makeRoom(): void {
    if (this.#bar) writeToStandardError(CLEAR_LINE);
  }

  stop(): void {
    if (!this.#bar) return;
    // The bar goes back to the saved place as it stops, which would be above the lines that came since its start.
    writeToStandardError(SAVE_CURSOR);
    this.#bar.stop();
  }

  #status(): string {
    const now = performance.now();
    if (now - this.#marks[this.#marks.length - 1][0] >= 1000) this.#marks.push([now, this.#count]);
    // Slow files need a longer look back than fast ones.
    const isSpare = ([time, count]: [number, number]): boolean =>
      now - time > RATE_MILLISECONDS && this.#count > count + 10;
    while (this.#marks.length > 1 && isSpare(this.#marks[1])) this.#marks.shift();
    const [since, before] = this.#marks[0];
    const rate = ((this.#count - before) * 1000) / (now - since);
    const counted = `${this.#count}/${this.#total}`;
    if (!(rate > 0)) return counted;
    const shown = rate < 10 ? rate.toPrecision(2) : Math.round(rate);
    return `${counted}, ${shown} ${this.#unit}/s, ${showDuration((this.#total - this.#count) / rate)} left`;
  }
}
