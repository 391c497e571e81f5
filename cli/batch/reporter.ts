// What a batch tells of its files: on the console, in the report, and in sum.
import { extname } from "node:path";
import { isStandardOutput } from "../../formats/io/output.ts";
import { plural } from "../../runtime/index.ts";
import { complain, print, printable } from "../console.ts";
import { Progress, showDuration } from "../progress.ts";
import { openReport, type Verdict } from "../report.ts";
import type { Outcome } from "./job.ts";

/** How many kinds of file that were passed over the summary names. */
const MAX_KINDS = 10;

export function failureLine(input: string, error: string): string {
  return `gridpatch: ${error.startsWith(`cannot read ${input}:`) ? "" : `${input}: `}${error}`;
}

export class Reporter {
  readonly counts = { done: 0, unchanged: 0, failed: 0, skipped: 0 };
  progress: Progress | undefined;
  /** How many files of each suffix have been passed over. */
  readonly #passedOver = new Map<string, number>();
  readonly #report: ((verdict: Verdict) => void) | undefined;
  readonly #reportsToConsole: boolean;

  constructor(report: string | undefined) {
    this.#report = report === undefined ? undefined : openReport(report);
    this.#reportsToConsole = report !== undefined && isStandardOutput(report);
  }

  start(files: number): void {
    if (files === 0) return;
    this.say(`${plural(files, "file")} to do`);
    this.progress = new Progress(files);
  }

  say(line: string): void {
    this.progress?.makeRoom();
    complain(line);
  }

  add(verdict: Verdict & Pick<Outcome, "printed">): void {
    const { input, status, reason, error, warnings, printed = [], json = [] } = verdict;
    if (status === "skipped" && reason === undefined) {
      const kind = printable(extname(input).toLowerCase()) || "with no suffix";
      this.#passedOver.set(kind, (this.#passedOver.get(kind) ?? 0) + 1);
    } else this.counts[status]++;
    if (printed.length + json.length > 0 || this.#reportsToConsole) this.progress?.makeRoom();
    for (const line of printed) (this.#reportsToConsole ? complain : print)(`${printable(input)}: ${line}`);
    if (!this.#report) for (const line of json) print(`{"input":${JSON.stringify(input)},${line.slice(1)}`);
    this.#report?.(verdict);
    for (const warning of warnings ?? []) this.say(`gridpatch: ${input}: warning: ${warning}`);
    if (error) this.say(failureLine(input, error));
  }

  /** `left` counts the files that an interruption has kept from their turn. */
  finish(left: number): void {
    const { done, unchanged, failed, skipped } = this.counts;
    const others = Object.entries({
      "up to date": unchanged,
      skipped,
      [`passed over (${this.#kinds()})`]: [...this.#passedOver.values()].reduce((sum, count) => sum + count, 0),
      "not done": left,
    });
    const parts = others.filter(([, count]) => count > 0).map(([what, count]) => `, ${count} ${what}`);
    this.progress?.stop();
    this.progress = undefined;
    complain(`${done} done, ${failed} failed${parts.join("")} in ${showDuration(process.uptime())}`);
  }

  /** The commonest first. */
  #kinds(): string {
    const kinds = [...this.#passedOver].sort(([, a], [, b]) => b - a);
    const others = kinds.splice(MAX_KINDS).reduce((total, [, count]) => total + count, 0);
    return [...kinds.map(([kind, count]) => `${count} ${kind}`), ...(others > 0 ? [plural(others, "other")] : [])].join(
      ", ",
    );
  }
}
