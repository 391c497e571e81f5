import { REUSING_MALLOC } from "../../../native/system.ts";
import type { BatchConfig } from "../config.ts";
import type { Job, Outcome } from "../job.ts";

/** What a process of the pool is started with. */
export interface Setup {
  readonly plugin: readonly string[];
  readonly threads: number;
  /** The real paths of the folders that it is confined to, if it runs other people's patches. */
  readonly roots?: readonly string[];
}

/** In one arena, each thread of a codec can take the memory that another has freed. */
export const MALLOC_SETTINGS = { ...REUSING_MALLOC, MALLOC_ARENA_MAX: "1" };

export interface Instruction {
  readonly id: number;
  readonly job: Job;
  /** Comes only when it is not that of the job before. */
  readonly config?: BatchConfig;
}

/** A pipe on which a process writes a line of `ClaimRequest`, and reads back the input that has the path, or null. */
export const CLAIMS_DESCRIPTOR = 4;

export interface ClaimRequest {
  /** That of the job's instruction. */
  readonly id: number;
  readonly path: string;
}

export type Answer =
  { readonly isReady: true } | { readonly fatalError: string } | { readonly id: number; readonly outcome: Outcome };
