import { outputProblems } from "../../live/service/outputs.ts";
import { wiringWarnings } from "../../live/service/wiring.ts";
import { classes } from "../../objects/index.ts";
import { type DryRun, dryRun } from "../../runtime/editing/dry-run.ts";
import { LoadError } from "../../runtime/index.ts";
import type { Params } from "../../runtime/language/spelling.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import type { CommonFlags } from "../common-flags.ts";
import { complain, EXIT, failureLine, print, printable, report } from "../console.ts";
import { readPatch, searchPath, splitParams } from "../setup.ts";
import { asUsage, misuse, UsageError } from "../usage.ts";

export function dryRunFile(name: string, params: Params, flags: CommonFlags): DryRun {
  const files = new PatchFiles();
  const source = readPatch(name, flags, files);
  return asUsage(() => dryRun(source, { classes, files, params, path: searchPath(flags) }));
}

function checkOne(name: string, params: Params, flags: CommonFlags): number {
  const run = dryRunFile(name, params, flags);
  const { tree, faults, unknownClasses } = run;
  const problems = [...run.problems, ...outputProblems(run)];
  const inOrder = faults.toSorted(
    ({ place: a }, { place: b }) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column,
  );
  for (const fault of inOrder) complain(fault.message);
  for (const problem of [...problems, ...wiringWarnings(run)]) report(problem);
  for (const [className, count] of [...unknownClasses].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1)))
    print(printable(`${tree.source.file}: unknown class ${className}: ${count} ${count === 1 ? "box" : "boxes"}`));
  if (faults.length > 0) return EXIT.usage;
  return problems.some(({ severity }) => severity !== "warning") ? EXIT.failure : EXIT.success;
}

/** Goes on past a file that fails, and gives the worst status. */
export function forEachFile(files: readonly string[], action: (file: string) => number): number {
  const statuses = files.map((file) => {
    try {
      return action(file);
    } catch (error) {
      complain(failureLine(error));
      return error instanceof LoadError || error instanceof UsageError ? EXIT.usage : EXIT.failure;
    }
  });
  return statuses.reduce((worst, status) => Math.max(worst, status), EXIT.success);
}

export function check(args: readonly string[], flags: CommonFlags): number {
  const { rest, params } = splitParams(args);
  if (rest.length === 0) misuse("expected a patch to check");
  return forEachFile(rest, (name) => checkOne(name, params, flags));
}
