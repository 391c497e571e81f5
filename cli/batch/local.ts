import { setTimeout } from "node:timers/promises";
import type { Claim } from "./job.ts";
import type { PendingTasks } from "./pending-tasks.ts";
import { Pool, type PoolOptions } from "./pool/pool.ts";

/** How long the files in hand have to finish after Ctrl-C. */
const GRACE_MILLISECONDS = 1000;

export async function runLocally(
  pending: PendingTasks,
  options: PoolOptions,
  stopped: Promise<unknown>,
): Promise<void> {
  const pool = new Pool(options, pending.left);
  const tasks = pending.pending();
  const work = async (): Promise<void> => {
    for (const task of tasks) {
      const claim: Claim = (path) => pending.plan.claim(task, path);
      pending.settle(task, await pool.run(pending.config, pending.jobOf(task), claim));
    }
  };
  const cutShort = async (): Promise<void> => {
    await stopped;
    tasks.return(undefined);
    await setTimeout(GRACE_MILLISECONDS, undefined, { ref: false });
  };
  try {
    await Promise.race([Promise.all(Array.from({ length: pool.capacity }, work)), cutShort()]);
  } finally {
    await pool.close();
  }
}
