// What a batch tells of its files: on the console, in the report, and in sum.
import { mkdirSync, openSync } from "node:fs";
import { dirname, extname } from "node:path";
import { writeAll } from "../../formats/io/descriptors.ts";
import { isStandardOutput } from "../../formats/io/output.ts";
import { attempt, plural } from "../../runtime/index.ts";
import { complain, print, printable } from "../console.ts";
import { Progress, showDuration } from "../progress.ts";
import type { Outcome } from "./job.ts";

export interface Verdict extends Omit<Outcome, "product"> {
  readonly input: string;
  readonly output?: string;
  readonly status: "done" | "unchanged" | "failed" | "skipped";
}

/** How many kinds of file that were passed over the summary names. */
const MAX_KINDS = 10;

function openReport(path: string): (line: string) => void {
  if (isStandardOutput(path)) return print;
  const naming = <T>(action: () => T): T => attempt(`cannot write ${path}`, action);
  naming(() => mkdirSync(dirname(path), { recursive: true }));
  const descriptor = naming(() => openSync(path, "w"));
  return (line) => naming(() => writeAll(descriptor, Buffer.from(`${line}\n`)));
}

export function failureLine(input: string, error: string): string {
  return `gridpatch: ${error.startsWith(`cannot read ${input}:`) ? "" : `${input}: `}${error}`;
}

export class Reporter {
  readonly counts = { done: 0, unchanged: 0, failed: 0, skipped: 0 };
  progress: Progress | undefined;
  /** How many files of each suffix have been passed over. */
  readonly #skippedKinds = new Map<string, number>();
  readonly #report: ((line: string) => void) | undefined;

  constructor(report: string | undefined) {
    this.#report = report === undefined ? undefined : openReport(report);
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

  add({ input, output, status, error, milliseconds, warnings, printed = [], json = [] }: Verdict): void {
    this.counts[status]++;
    if (status === "skipped") {
      const kind = printable(extname(input).toLowerCase()) || "with no suffix";
      this.#skippedKinds.set(kind, (this.#skippedKinds.get(kind) ?? 0) + 1);
    }
    if (printed.length + json.length > 0 || this.#report === print) this.progress?.makeRoom();
    for (const line of printed) (this.#report === print ? complain : print)(`${printable(input)}: ${line}`);
    if (!this.#report) for (const line of json) print(`{"input":${JSON.stringify(input)},${line.slice(1)}`);
    const fields = JSON.stringify({ input, output, status, error, warnings, milliseconds });
    this.#report?.(`${fields.slice(0, -1)},"json":[${json}]}`);
    for (const warning of warnings ?? []) this.say(`gridpatch: ${input}: warning: ${warning}`);
    if (error) this.say(failureLine(input, error));
  }

  /** `left` counts the files that an interruption has kept from their turn. */
  finish(left: number): void {
    const { done, unchanged, failed, skipped } = this.counts;
    const others = Object.entries({
      "up to date": unchanged,
      [`passed over (${this.#kinds()})`]: skipped,
      "not done": left,
    });
    const parts = others.filter(([, count]) => count > 0).map(([what, count]) => `, ${count} ${what}`);
    this.progress?.stop();
    this.progress = undefined;
    complain(`${done} done, ${failed} failed${parts.join("")} in ${showDuration(process.uptime())}`);
  }

  /** The commonest first. */
  #kinds(): string {
    const kinds = [...this.#skippedKinds].sort(([, a], [, b]) => b - a);
    const others = kinds.splice(MAX_KINDS).reduce((total, [, count]) => total + count, 0);
    return [...kinds.map(([kind, count]) => `${count} ${kind}`), ...(others > 0 ? [plural(others, "other")] : [])].join(
      ", ",
    );
  }
}
