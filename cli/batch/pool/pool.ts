// Processes and not threads, because a crash in a codec or the lack of memory would end every thread at once, and
// one that hangs in native code cannot be stopped.
import { availableParallelism } from "node:os";
import type { Job, Outcome } from "../job.ts";
import type { Recipe } from "../recipe.ts";
import { type Loss, Member, type Order } from "./member.ts";
import type { Setup } from "./messages.ts";

/** While one file of a process is in the patch, the other is being decoded or encoded. */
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
  readonly #members = new Set<Member>();
  readonly #waiting: Order[] = [];
  #isClosed = false;

  constructor({ jobs = availableParallelism(), threads, plugin, roots }: PoolOptions, files = Infinity) {
    this.size = Math.max(1, Math.min(jobs, files));
    this.capacity = this.size * FILES_A_PROCESS;
    this.#setup = { plugin, roots, threads: threads ?? Math.max(1, Math.floor(availableParallelism() / this.size)) };
  }

  /** Whatever goes wrong with the job is its outcome. */
  run(recipe: Recipe, job: Job): Promise<Outcome> {
    return new Promise((settle) => {
      this.#waiting.push({ recipe, job, isSuspect: false, settle });
      this.#deal();
    });
  }

  /** Breaks off a job that a process has in hand. */
  cancel(job: Job): void {
    for (const member of this.#members) member.cancel(job);
  }

  /** Jobs that are still in hand never settle. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const member of this.#members) member.stop();
    await Promise.all([...this.#members].map((member) => member.ended));
  }

  #deal(): void {
    while (this.#waiting.length > 0 && !this.#isClosed) {
      const member = this.#memberFor(this.#waiting[0]);
      if (!member) return;
      member.take(this.#waiting.shift() as Order);
    }
  }

  #memberFor({ isSuspect }: Order): Member | undefined {
    const open = [...this.#members].filter((member) => member.hasRoom);
    const idle = open.find((member) => member.orders.size === 0);
    if (idle || this.#members.size < this.size) return idle ?? this.#hire();
    return isSuspect ? undefined : open.find((member) => member.orders.size < FILES_A_PROCESS);
  }

  #hire(): Member {
    const member = new Member(this.#setup, () => this.#deal());
    this.#members.add(member);
    void member.ended.then((loss) => {
      this.#members.delete(member);
      if (!this.#isClosed) this.#blame(loss);
      this.#deal();
    });
    return member;
  }

  /** A file fails only for what it does by itself, so those of a lost process get one more try, each alone. */
  #blame({ orders, error, isCertain }: Loss): void {
    for (const order of orders.toReversed())
      if (order.isSuspect || isCertain) order.settle({ error });
      else this.#waiting.unshift({ ...order, isSuspect: true });
  }
}
