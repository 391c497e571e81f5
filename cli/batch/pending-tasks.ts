// The tasks of a plan that are still to do, and the recording of each as it ends, wherever it was done.
import { dirname, resolve } from "node:path";
import { isRunning } from "../../formats/io/leftovers.ts";
import { outputFields } from "../report.ts";
import type { Table } from "../table.ts";
import { CompactMap } from "./compact-map.ts";
import type { BatchConfig } from "./config.ts";
import { belongsTo, isIntact, type Job, type Outcome, type Product } from "./job.ts";
import { removeLeftovers } from "./leftovers.ts";
import { canonical } from "./paths.ts";
import { type BatchPlan, isTask, type Task } from "./plan/plan.ts";
import type { Reporter } from "./reporter.ts";
import type { Entry, ResumeLog } from "./resume-log.ts";

/** Where a batch tells of its files. */
export interface Records {
  readonly reporter: Reporter;
  readonly resumeLog?: ResumeLog;
  readonly table?: Table;
}

export class PendingTasks {
  /** How many tasks have not ended. */
  left = 0;
  readonly plan: BatchPlan;
  readonly config: BatchConfig;
  readonly reporter: Reporter;
  readonly #records: Records;
  readonly #isPending: Uint8Array;

  /** Reports at once the files that need no work. */
  constructor(plan: BatchPlan, config: BatchConfig, records: Records, resumes: boolean) {
    this.plan = plan;
    this.config = config;
    this.reporter = records.reporter;
    this.#records = records;
    this.#isPending = new Uint8Array(plan.tasks);
    for (const item of plan.items()) {
      const entry = resumes && isTask(item) ? this.#currentEntry(item) : undefined;
      if (!isTask(item)) this.reporter.add({ ...item, status: item.error ? "failed" : "skipped" });
      else if (entry && this.#conflictIn(item, entry) === undefined) this.#tell(item, entry, "unchanged", entry);
      else {
        this.#isPending[item.index] = 1;
        this.left++;
      }
    }
  }

  *pending(): Generator<Task> {
    for (const task of this.plan.allTasks()) if (this.#isPending[task.index]) yield task;
  }

  /** The index is left out of a job that does not use it, so that a new input leaves the others up to date. */
  jobOf({ input, name, index, outputs }: Task): Job {
    return {
      input: resolve(input),
      name,
      index: this.config.outline.usesIndex ? index : 0,
      outputs: outputs.map((output) => resolve(output)),
    };
  }

  /** A queue may do a job twice, and then the first outcome counts. */
  settle(task: Task, { product, error, ...notes }: Outcome): void {
    if (!this.#isPending[task.index]) return;
    this.#isPending[task.index] = 0;
    this.left--;
    this.reporter.progress?.advance();
    const job = this.jobOf(task);
    const problem = product ? this.#conflictIn(task, product) : error;
    if (product && problem === undefined) {
      const { key: name, inputStamp } = task;
      const origin = { input: job.input, inputStamp, position: positionOf(job), recipe: this.config.digest };
      this.#records.resumeLog?.add({ name, ...origin, ...product, json: notes.json });
      this.#tell(task, product, "done", notes);
      return;
    }
    const typed = [task.input, ...task.outputs];
    const worded = [job.input, ...job.outputs].reduce((text, path, i) => text?.replace(path, () => typed[i]), problem);
    const { output } = outputFields(this.config.outline.outlets, task.outputs);
    this.reporter.add({ input: task.input, output, ...notes, status: "failed", error: worded });
  }

  /** Removes the unfinished files of dead processes, if they were last written to before a time. */
  tidy(time: number): void {
    const seen = new CompactMap();
    for (const { outputs } of this.plan.allTasks())
      for (const folder of outputs.map((output) => dirname(output)))
        if (seen.set(folder, 0) === undefined)
          removeLeftovers(folder, (leftover) => leftover.time < time && !isRunning(leftover.pid));
  }

  #tell(task: Task, product: Product, status: "done" | "unchanged", notes: Omit<Outcome, "product">): void {
    const { stamps, reason, rows = [] } = product;
    const { milliseconds, warnings, printed, json } = notes;
    const written = task.outputs.map((path, i) => (stamps[i] === null ? undefined : path));
    this.#records.table?.add(task.input, rows, task.index);
    this.reporter.add({
      input: task.input,
      ...outputFields(this.config.outline.outlets, written),
      ...{ reason, milliseconds, warnings, printed, json },
      status: reason === undefined ? status : "skipped",
    });
  }

  /** Gives a task the files that its patch has written, and names the first that another task has. */
  #conflictIn(task: Task, { made = [] }: Product): string | undefined {
    for (const [path] of made) {
      const owner = this.plan.claim(task, canonical(path));
      if (owner !== undefined) return `cannot write ${path}: ${belongsTo(owner)}`;
    }
    return undefined;
  }

  #currentEntry(task: Task): Entry | undefined {
    const entry = this.#records.resumeLog?.find(task.key);
    const job = this.jobOf(task);
    const isSame =
      entry?.recipe === this.config.digest && entry.input === job.input && entry.position === positionOf(job);
    return isSame && entry.inputStamp === task.inputStamp && isIntact(job.outputs, entry) ? entry : undefined;
  }
}

const positionOf = ({ index, name }: Job): string => `${index} ${name}`;
