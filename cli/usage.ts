import { PatchError } from "../runtime/index.ts";

/** A wrong command line, or a patch that does not load. */
export class UsageError extends PatchError {}

export function misuse(problem: string): never {
  throw new UsageError(problem);
}

/** Turns any `PatchError` from `action` into a `UsageError`, whose exit status is 2. */
export function asUsage<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof PatchError && !("place" in error) ? new UsageError(error.message) : error;
  }
}
