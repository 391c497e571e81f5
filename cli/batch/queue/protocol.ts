// What submitters and workers keep in Redis. Every name holds the version, so releases that differ never meet.
import type { Job, Outcome } from "../job.ts";

export const PREFIX = "gridpatch:2";
export const QUEUE = "files";

export const KEYS = {
  /** Names the run that is under way for some inputs and an output folder. */
  batch: (digest: string) => `${PREFIX}:batch:${digest}`,
  /** Holds a run's configuration. Its jobs are dropped once this is gone. */
  recipe: (run: string) => `${PREFIX}:recipe:${run}`,
  /** A hash from each path that a run reads or writes to the input that has it. */
  owners: (run: string) => `${PREFIX}:owners:${run}`,
  /** A stream, with a result for each job. */
  results: (run: string) => `${PREFIX}:results:${run}`,
};

export interface RedisJob extends Job {
  readonly run: string;
}

export interface Result extends Outcome {
  /** The job's id. */
  readonly id: string;
}

/** How long the keys of a batch wait for its submitter. */
export const KEPT_SECONDS = 30 * 24 * 3600;
/** A worker that has not renewed its hold on a job for this long is taken for dead. */
export const LOCK_MILLISECONDS = 5000;
