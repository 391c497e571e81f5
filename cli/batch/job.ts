// What passes between a batch and the process that does one file of it, near or far.
import { require } from "../../native/require.ts";
import { statusOf } from "./paths.ts";

/** Both paths are absolute. */
export interface Job {
  readonly input: string;
  readonly output: string;
}

/** What is kept of a finished file, so that a later run can tell whether it is up to date, and report it. */
export interface Product {
  /** That of the output. */
  readonly stamp: string;
  /** The other files that the patch read, each with its stamp. */
  readonly uses: readonly (readonly [path: string, stamp: string])[];
}

export interface Outcome {
  /** It has either this or an error. */
  readonly product?: Product;
  readonly error?: string;
  readonly milliseconds?: number;
  readonly warnings?: readonly string[];
  /** The lines of `[print]` and `[#print]`. */
  readonly printed?: readonly string[];
  /** The lines of `[json]`. */
  readonly json?: readonly string[];
}

/** Changes when a file is written. It is empty for one that is not there. */
export function stampOf(path: string): string {
  const status = statusOf(path);
  return status ? `${status.size} ${status.mtimeNs}` : "";
}

export function isIntact(output: string, { stamp, uses }: Product): boolean {
  return stampOf(output) === stamp && uses.every(([path, used]) => stampOf(path) === used);
}

export function digestOf(...parts: unknown[]): string {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 24);
}
