// The tasks of a plan that are still to do, and the recording of each as it ends, wherever it was done.
import { dirname, resolve } from "node:path";
import { isRunning } from "../../formats/io/leftovers.ts";
import { CompactMap } from "./compact-map.ts";
import type { BatchConfig } from "./config.ts";
import { isIntact, type Job, type Outcome } from "./job.ts";
import { removeLeftovers } from "./leftovers.ts";
import { type BatchPlan, isTask, type Task } from "./plan/plan.ts";
import type { Reporter } from "./reporter.ts";
import type { Entry, ResumeLog } from "./resume-log.ts";

export const jobOf = ({ input, output }: Task): Job => ({ input: resolve(input), output: resolve(output) });

export class PendingTasks {
  /** How many tasks have not ended. */
  left = 0;
  readonly plan: BatchPlan;
  readonly config: BatchConfig;
  readonly reporter: Reporter;
  readonly #resumeLog: ResumeLog;
  readonly #isPending: Uint8Array;

  /** Reports at once the files that need no work. */
  constructor(plan: BatchPlan, config: BatchConfig, resumeLog: ResumeLog, reporter: Reporter, resumes: boolean) {
    this.plan = plan;
    this.config = config;
    this.reporter = reporter;
    this.#resumeLog = resumeLog;
    this.#isPending = new Uint8Array(plan.tasks);
    for (const [item] of plan.items()) {
      const entry = resumes && isTask(item) ? this.#currentEntry(item) : undefined;
      if (!isTask(item)) reporter.add({ ...item, status: item.error ? "failed" : "skipped" });
      else if (entry) reporter.add({ ...item, status: "unchanged", json: entry.json });
      else {
        this.#isPending[item.index] = 1;
        this.left++;
      }
    }
  }

  /** Each with its place in the plan. */
  *pending(): Generator<[Task, number]> {
    for (const [item, place] of this.plan.items()) if (isTask(item) && this.#isPending[item.index]) yield [item, place];
  }

  /** A queue may do a job twice, and then the first outcome counts. */
  settle(task: Task, { product, error, ...notes }: Outcome): void {
    if (!this.#isPending[task.index]) return;
    this.#isPending[task.index] = 0;
    this.left--;
    const { name, inputStamp } = task;
    const { input, output } = jobOf(task);
    if (product)
      this.#resumeLog.add({ name, input, inputStamp, recipe: this.config.digest, ...product, json: notes.json });
    const worded = error?.replace(input, () => task.input).replace(output, () => task.output);
    this.reporter.progress?.advance();
    this.reporter.add({ ...task, ...notes, status: product ? "done" : "failed", error: worded });
  }

  /** Removes the unfinished files of dead processes, if they were last written to before a time. */
  tidy(time: number): void {
    const seen = new CompactMap();
    for (const [item] of this.plan.items())
      if (isTask(item) && seen.set(dirname(item.output), 0) === undefined)
        removeLeftovers(dirname(item.output), (leftover) => leftover.time < time && !isRunning(leftover.pid));
  }

  #currentEntry({ name, input, inputStamp, output }: Task): Entry | undefined {
    const entry = this.#resumeLog.find(name);
    const isSame = entry?.recipe === this.config.digest && entry.input === resolve(input);
    return isSame && entry.inputStamp === inputStamp && isIntact(output, entry) ? entry : undefined;
  }
}
