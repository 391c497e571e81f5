import type { BatchConfig } from "../config.ts";
import type { Job, Outcome } from "../job.ts";

/** What a process of the pool is started with. */
export interface Setup {
  readonly plugin: readonly string[];
  readonly threads: number;
  /** The real paths of the folders that it is confined to, if it runs other people's patches. */
  readonly roots?: readonly string[];
}

export interface Instruction {
  readonly id: number;
  readonly job: Job;
  /** Comes only when it is not that of the job before. */
  readonly config?: BatchConfig;
}

export type Answer =
  { readonly isReady: true } | { readonly fatalError: string } | { readonly id: number; readonly outcome: Outcome };
