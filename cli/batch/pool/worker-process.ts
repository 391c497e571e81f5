import { type ChildProcess, fork } from "node:child_process";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import type { Duplex } from "node:stream";
import { STDERR } from "../../../formats/io/descriptors.ts";
import { PACKAGE_ROOT } from "../../../native/package-root.ts";
import { causeOf } from "../../../runtime/index.ts";
import type { BatchConfig } from "../config.ts";
import type { Claim, Job, Outcome } from "../job.ts";
import { removeLeftovers } from "../leftovers.ts";
import {
  type Answer,
  CLAIMS_DESCRIPTOR,
  type ClaimRequest,
  type Instruction,
  MALLOC_SETTINGS,
  type Setup,
} from "./messages.ts";

export interface QueuedJob {
  readonly config: BatchConfig;
  readonly job: Job;
  readonly claim: Claim;
  /** Whether it must have a process to itself. */
  readonly isSuspect: boolean;
  readonly settle: (outcome: Outcome) => void;
}

/** Why a process ended with jobs in hand. */
export interface Loss {
  readonly jobs: readonly QueuedJob[];
  readonly error: string;
  /** Whether nothing but its one job can have been the cause. */
  readonly isCertain: boolean;
}

function environmentFor({ plugin }: Setup): NodeJS.ProcessEnv {
  // With this set Node parses every root certificate as it starts, which takes longer than all the rest.
  const { NODE_EXTRA_CA_CERTS, ...others } = process.env;
  return { ...MALLOC_SETTINGS, ...(plugin.length > 0 ? process.env : others) };
}

/** One process of the pool, seen from its parent. */
export class WorkerProcess {
  /** The oldest first. */
  readonly jobs = new Map<number, QueuedJob>();
  readonly ended: Promise<Loss>;
  readonly #child: ChildProcess;
  readonly #onProgress: () => void;
  /** What waits for the process to have started. */
  #unsent: Instruction[] | undefined = [];
  #config: BatchConfig | undefined;
  #count = 0;
  #timer: NodeJS.Timeout | undefined;
  #hasBeenShared = false;
  #cause: Omit<Loss, "jobs"> | undefined;

  constructor(setup: Setup, onProgress: () => void) {
    this.#onProgress = onProgress;
    // In a group of its own, it can be killed along with whatever it has started. Windows has no groups, and
    // would give a detached process a console and let it outlive this one.
    this.#child = fork(join(PACKAGE_ROOT, "dist/batch-worker.cjs"), [JSON.stringify(setup)], {
      detached: process.platform !== "win32",
      env: environmentFor(setup),
      stdio: ["pipe", STDERR, "ignore", "ipc", "pipe"],
    });
    this.#child.on("message", (answer: Answer) => this.#receive(answer));
    this.#answerClaims(this.#child.stdio?.[CLAIMS_DESCRIPTOR] as Duplex | undefined);
    this.ended = new Promise<string>((resolve) => {
      this.#child.on("error", (error) => resolve(`its worker could not be started: ${causeOf(error)}`));
      this.#child.on("exit", (status, signal) => resolve(`its worker crashed (${signal ?? `exit status ${status}`})`));
    }).then((error) => this.#cleanUp(error));
  }

  get hasRoom(): boolean {
    return !this.#cause && [...this.jobs.values()].every((queued) => !queued.isSuspect);
  }

  take(queued: QueuedJob): void {
    const id = this.#count++;
    const config = queued.config === this.#config ? undefined : queued.config;
    this.#config = queued.config;
    this.jobs.set(id, queued);
    this.#send({ id, job: queued.job, config });
    if (this.jobs.size === 1) this.#timeOldest();
    else this.#hasBeenShared = true;
  }

  cancel(job: Job): void {
    for (const [id, queued] of this.jobs) {
      if (queued.job !== job) continue;
      this.jobs.delete(id);
      queued.settle({ error: "its batch was called off" });
      this.#cause ??= { error: "its worker was stopped for another batch", isCertain: false };
      this.#kill();
    }
  }

  /** Ends the process: in good order if it is idle. */
  stop(): void {
    if (this.jobs.size === 0 && !this.#unsent && this.#child.connected) this.#child.disconnect();
    else this.#kill();
  }

  /** A process that could not be started has no pipe. One whose claim cannot be decided is killed. */
  #answerClaims(pipe: Duplex | undefined): void {
    if (!pipe) return;
    const answer = async ({ id, path }: ClaimRequest): Promise<void> => {
      pipe.write(`${JSON.stringify((await this.jobs.get(id)?.claim(path)) ?? null)}\n`);
    };
    const giveUp = (error: unknown): void => {
      this.#cause ??= { error: causeOf(error), isCertain: false };
      this.#kill();
    };
    // The end of the process is told by its exit.
    const lines = createInterface(pipe.on("error", () => {})).on("error", () => {});
    lines.on("line", (line) => answer(JSON.parse(line)).catch(giveUp));
  }

  #kill(): void {
    try {
      if (this.#child.pid) process.kill(-this.#child.pid, "SIGKILL");
    } catch {
      this.#child.kill("SIGKILL");
    }
  }

  /** A process that cannot be reached is about to be reported as ended. */
  #send(instruction: Instruction): void {
    if (this.#unsent) this.#unsent.push(instruction);
    else this.#child.send(instruction, () => {});
  }

  #receive(answer: Answer): void {
    if ("fatalError" in answer) this.#cause ??= { error: `its worker crashed: ${answer.fatalError}`, isCertain: false };
    else if ("isReady" in answer) {
      const unsent = this.#unsent ?? [];
      this.#unsent = undefined;
      for (const instruction of unsent) this.#send(instruction);
      this.#timeOldest();
    } else {
      const [oldest] = this.jobs.keys();
      this.jobs.get(answer.id)?.settle(answer.outcome);
      this.jobs.delete(answer.id);
      if (answer.id === oldest) this.#timeOldest();
      this.#onProgress();
    }
  }

  /** A file is not charged for the wait behind another, nor for the start of the process. */
  #timeOldest(): void {
    clearTimeout(this.#timer);
    const [oldest] = this.jobs.values();
    const seconds = oldest?.config.timeout;
    if (seconds === undefined || this.#unsent) return;
    this.#hasBeenShared = this.jobs.size > 1;
    this.#timer = setTimeout(() => {
      this.#cause ??= { error: `it timed out after ${seconds} s`, isCertain: !this.#hasBeenShared };
      this.#kill();
    }, seconds * 1000);
  }

  #cleanUp(error: string): Loss {
    const jobs = [...this.jobs.values()];
    this.jobs.clear();
    clearTimeout(this.#timer);
    for (const pipe of this.#child.stdio ?? []) pipe?.destroy();
    this.#kill();
    for (const output of jobs.flatMap(({ job }) => job.outputs))
      removeLeftovers(dirname(output), ({ pid }) => pid === this.#child.pid);
    return { jobs, ...(this.#cause ?? { error, isCertain: false }) };
  }
}
