// What can be known of a patch without running it or opening anything.

import type { LoadError } from "../errors.ts";
import type { BoxModel } from "../language/model.ts";
import type { Params } from "../language/spelling.ts";
import { Build } from "../patch/build.ts";
import type { ClassRegistry } from "../patch/classes.ts";
import type { Instance, Send } from "../patch/instance.ts";
import { PatchFiles, type PatchSource } from "../patch/library.ts";
import type { Problem } from "../patch/problems.ts";
import { Session } from "../patch/session.ts";
import { validateAll } from "./validate.ts";

export interface DryRunOptions {
  readonly classes: ClassRegistry;
  readonly path?: readonly string[];
  readonly params?: Params;
  readonly files?: PatchFiles;
}

export interface DryRun {
  readonly classes: ClassRegistry;
  /** A box that cannot be built is a `Placeholder` here, and `cords` has only those that can be made. */
  readonly tree: Instance;
  /** Each keeps the patch from loading. */
  readonly faults: readonly LoadError[];
  /** What a run would report and get past, such as a message that its box does not take. */
  readonly problems: readonly Problem[];
  readonly unknownClasses: ReadonlyMap<string, number>;
}

export function dryRun(source: PatchSource, options: DryRunOptions): DryRun {
  const { classes, path, params = {}, files = new PatchFiles() } = options;
  const problems: Problem[] = [];
  const faults = new Map<string, LoadError>();
  const session = new Session({ path, print() {}, report: (problem) => problems.push(problem) });

  // A param that has no value yet is no mistake, and nothing can be said of the boxes that use it.
  const unset = source.model.params.filter(
    ({ name, initial }) => initial === undefined && !Object.hasOwn(params, name),
  );
  const standIns = Object.fromEntries(unset.map(({ name }) => [name, `$${name}`]));
  const onFault = (fault: LoadError, box: BoxModel): void => {
    const isUncertain =
      unset.length > 0 && box.text.includes("$") && fault.code !== "UNKNOWN_PARAM" && fault.code !== "UNKNOWN_CLASS";
    if (!isUncertain) faults.set(fault.message, fault);
  };
  const build = new Build({ session, classes, files, onFault });
  const tree = build.root(source, { ...standIns, ...params });

  const isCertain = ({ messages }: Send): boolean =>
    !messages
      .flat(Infinity as 1)
      .some((atom) => typeof atom === "string" && unset.some(({ name }) => atom.includes(`$${name}`)));
  const sends = tree
    .instances()
    .flatMap(({ members, sends }) => [...[...members.values()].flatMap(({ commas }) => commas ?? []), ...sends]);
  validateAll(tree.leaves(), sends.filter(isCertain));
  build.discard();
  return { classes, tree, faults: [...faults.values()], problems, unknownClasses: build.unknownClasses };
}
