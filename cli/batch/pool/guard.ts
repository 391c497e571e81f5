// What the patches in a process of the pool may open.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { access } from "../../../formats/io/access.ts";
import { isStandardInput } from "../../../formats/io/input.ts";
import { isStandardOutput } from "../../../formats/io/output.ts";
import { attempt, fail } from "../../../runtime/index.ts";
import { stampOf } from "../job.ts";
import { isWithin, realPath } from "../paths.ts";

let opened: Map<string, string> | undefined;

function checkConfined(path: string, roots: readonly string[]): void {
  const real = attempt(`cannot open ${path}`, () => realPath(path));
  if (!roots.some((root) => isWithin(real, root))) fail(`${path} is outside the worker's --root, ${roots.join(", ")}`);
  const status = statSync(real, { throwIfNoEntry: false });
  if (status && !status.isFile() && !status.isDirectory()) fail(`a worker opens no device or pipe, such as ${path}`);
}

export function guardAccess(roots: readonly string[] | undefined): void {
  const parent = process.ppid;
  access.checkFile = (path) => {
    // An output that nobody is left to record would only be made again.
    if (process.ppid !== parent) process.exit();
    if (isStandardInput(path) || isStandardOutput(path)) fail("a patch in a batch has no standard input or output");
    if (roots) checkConfined(path, roots);
    if (opened && !opened.has(resolve(path))) opened.set(resolve(path), stampOf(path));
  };
  if (roots) access.checkDevice = ({ name }) => fail(`a worker opens no socket, window or device, such as ${name}`);
}

/** Runs an action, and gives the files that it opened and left as they were, with their stamps. */
export function filesReadBy(action: () => void): [path: string, stamp: string][] {
  const files = new Map<string, string>();
  opened = files;
  try {
    action();
  } finally {
    opened = undefined;
  }
  return [...files].filter(([path, stamp]) => stampOf(path) === stamp);
}
