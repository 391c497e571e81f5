// The pool that does a batch's files. It has processes and not threads, because a crash in a codec or the lack of
// memory would end every thread at once, and a thread that hangs in native code cannot be stopped.
import { availableParallelism } from "node:os";
import { machine } from "../../../runtime/engine/machine.ts";
import type { BatchConfig } from "../config.ts";
import type { Claim, Job, Outcome } from "../job.ts";
import type { Setup } from "./messages.ts";
import { type Loss, type QueuedJob, WorkerProcess } from "./worker-process.ts";

/** While one file of a process is in the patch, the other waits, or with cores to spare is decoded or encoded. */
const FILES_A_PROCESS = 2;

export interface PoolOptions extends Omit<Setup, "threads"> {
  readonly jobs?: number;
  readonly threads?: number;
}

export class Pool {
  readonly size: number;
  /** How many jobs keep it busy. */
  readonly capacity: number;
  readonly #setup: Setup;
  readonly #workers = new Set<WorkerProcess>();
  readonly #waiting: QueuedJob[] = [];
  #isClosed = false;

  constructor({ jobs = availableParallelism(), threads, plugin, roots }: PoolOptions, files = Infinity) {
    this.size = Math.max(1, Math.min(jobs, files));
    this.capacity = this.size * FILES_A_PROCESS;
    this.#setup = { plugin, roots, threads: threads ?? Math.max(1, Math.floor(availableParallelism() / this.size)) };
  }

  /** Whatever goes wrong with the job is its outcome. */
  run(config: BatchConfig, job: Job, claim: Claim): Promise<Outcome> {
    return new Promise((settle) => {
      this.#waiting.push({ config, job, claim, isSuspect: false, settle });
      this.#dispatch();
    });
  }

  /** Breaks off a job that a process has in hand. */
  cancel(job: Job): void {
    for (const worker of this.#workers) worker.cancel(job);
  }

  /** Jobs that are still in hand never settle. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const worker of this.#workers) worker.stop();
    await Promise.all([...this.#workers].map((worker) => worker.ended));
  }

  #dispatch(): void {
    while (this.#waiting.length > 0 && !this.#isClosed) {
      const worker = this.#workerFor(this.#waiting[0]);
      if (!worker) return;
      worker.take(this.#waiting.shift() as QueuedJob);
    }
  }

  #workerFor({ isSuspect }: QueuedJob): WorkerProcess | undefined {
    const open = [...this.#workers].filter((worker) => worker.hasRoom);
    const idle = open.find((worker) => worker.jobs.size === 0);
    if (idle || this.#workers.size < this.size) return idle ?? this.#spawn();
    return isSuspect ? undefined : open.find((worker) => worker.jobs.size < FILES_A_PROCESS);
  }

  #spawn(): WorkerProcess {
    // If the workers will have no compiled kernels, this says so once for them all.
    machine();
    const worker = new WorkerProcess(this.#setup, () => this.#dispatch());
    this.#workers.add(worker);
    void worker.ended.then((loss) => {
      this.#workers.delete(worker);
      if (!this.#isClosed) this.#retryOrFail(loss);
      this.#dispatch();
    });
    return worker;
  }

  /** A file fails only for what it does by itself, so those of a lost process get one more try, each alone. */
  #retryOrFail({ jobs, error, isCertain }: Loss): void {
    for (const queued of jobs.toReversed())
      if (queued.isSuspect || isCertain) queued.settle({ error });
      else this.#waiting.unshift({ ...queued, isSuspect: true });
  }
}
