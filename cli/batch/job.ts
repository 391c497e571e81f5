// What passes between a batch and the process that does one file of it, near or far.
import type { Position } from "../../formats/pipeline/file-params.ts";
import type { Row } from "../../formats/pipeline/rows.ts";
import { require } from "../../native/require.ts";
import { statusOf } from "./paths.ts";

/** Its paths are absolute. */
export interface Job extends Position {
  readonly input: string;
  /** One for each outlet that is written. */
  readonly outputs: readonly string[];
}

export type Stamped = readonly [path: string, stamp: string];

/** What is kept of a finished file, so that a later run can tell whether it is up to date, and report it. */
export interface Product {
  /** One for each output, or null for one that was sent nothing. */
  readonly stamps: readonly (string | null)[];
  /** The other files that the patch read. */
  readonly uses: readonly Stamped[];
  /** The files that the patch wrote by itself. */
  readonly made?: readonly Stamped[];
  /** The reason of a `[skip]`. */
  readonly reason?: string;
  readonly rows?: readonly Row[];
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

/** Asks for a path that a job's patch wants to write. It gives the input that has the path, if that is another. */
export type Claim = (path: string) => Promise<string | undefined> | string | undefined;

export const belongsTo = (owner: string): string => `it belongs to ${owner}, another input of this batch`;

/** Changes when a file is written. It is empty for one that is not there. */
export function stampOf(path: string): string {
  const status = statusOf(path);
  return status ? `${status.size} ${status.mtimeNs}` : "";
}

export function isIntact(outputs: readonly string[], { stamps, uses, made = [] }: Product): boolean {
  const hasOutputs = outputs.every((path, i) => stamps[i] === null || stamps[i] === stampOf(path));
  return hasOutputs && [...uses, ...made].every(([path, stamp]) => stampOf(path) === stamp);
}

export function digestOf(...parts: unknown[]): string {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 24);
}
