// The report of `--report`, and the checks that it shares with the table.
import { mkdirSync, openSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { writeAll } from "../formats/io/descriptors.ts";
import { checkTextOutput } from "../formats/io/open.ts";
import { isStandardOutput, standardOutput } from "../formats/io/output.ts";
import { isSameFile } from "../formats/io/overwrite.ts";
import type { Inspection } from "../formats/pipeline/outline.ts";
import { attempt } from "../runtime/index.ts";
import { print } from "./console.ts";
import { dialectOf } from "./table.ts";
import { asUsage, misuse } from "./usage.ts";

export interface ReportFlags {
  readonly report?: string;
  readonly table?: string;
}

/** One line of a report. */
export interface Verdict {
  readonly input: string;
  /** That of the outlet without a name. */
  readonly output?: string;
  /** Those of the outlets with names. */
  readonly outputs?: Readonly<Record<string, string>>;
  readonly status: "done" | "unchanged" | "failed" | "skipped";
  /** That of a `[skip]`. */
  readonly reason?: string;
  readonly error?: string;
  readonly warnings?: readonly string[];
  readonly milliseconds?: number;
  /** The lines of `[json]`. */
  readonly json?: readonly string[];
}

/** The report and the table that were asked for, each with what it is. */
export const textOutputsOf = ({ report, table }: ReportFlags): [what: string, path: string][] =>
  Object.entries({ report, table }).flatMap(([what, path]) => (path === undefined ? [] : [[what, path]]));

/** Refuses a report or a table that would overwrite the other, a picture, a patch or a file that the filter names. */
export function checkTextOutputs(flags: ReportFlags, filter: Inspection): void {
  const { report, table } = flags;
  if (table !== undefined) asUsage(() => dialectOf(table));
  if (report !== undefined && table !== undefined)
    if (resolve(report) === resolve(table) || isSameFile(report, table) || [report, table].every(isStandardOutput))
      misuse(`the report and the table would both be written to ${table}`);
  for (const [, path] of textOutputsOf(flags)) {
    if (isStandardOutput(path)) continue;
    asUsage(() => checkTextOutput(path));
    const used = filter.namedPaths().find((each) => isSameFile(each, path));
    if (used) misuse(`writing ${path} would overwrite the input ${used}`);
  }
  if (table !== undefined && isStandardOutput(table)) standardOutput.carriesPictures = true;
}

/** A report grows as files finish, so that it can be followed. */
export function openReport(path: string): (verdict: Verdict) => void {
  const naming = <T>(action: () => T): T => attempt(`cannot write ${path}`, action);
  const lineOf = ({
    input,
    output,
    outputs,
    status,
    reason,
    error,
    warnings,
    milliseconds,
    json = [],
  }: Verdict): string => {
    const fields = JSON.stringify({ input, output, outputs, status, reason, error, warnings, milliseconds });
    return `${fields.slice(0, -1)},"json":[${json}]}`;
  };
  if (isStandardOutput(path)) return (verdict) => print(lineOf(verdict));
  naming(() => mkdirSync(dirname(path), { recursive: true }));
  const descriptor = naming(() => openSync(path, "w"));
  return (verdict) => naming(() => writeAll(descriptor, Buffer.from(`${lineOf(verdict)}\n`)));
}

/** The `output` and `outputs` of a verdict, from the path of each outlet that has one. */
export function outputFields(
  outlets: readonly { readonly name?: string }[],
  paths: readonly (string | undefined)[],
): Pick<Verdict, "output" | "outputs"> {
  const named = outlets.flatMap(({ name }, i) =>
    name === undefined || paths[i] === undefined ? [] : [[name, paths[i]]],
  );
  return {
    output: outlets[0]?.name === undefined ? paths[0] : undefined,
    outputs: named.length > 0 ? Object.fromEntries(named) : undefined,
  };
}
