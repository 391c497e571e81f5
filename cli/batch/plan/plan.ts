// Every file of a batch and what is to become of it, checked before any work. The list lies in a temporary file.
import { type BigIntStats, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { checkTextOutput } from "../../../formats/index.ts";
import { openNamelessFile } from "../../../formats/io/nameless.ts";
import { checkOverwrite } from "../../../formats/io/overwrite.ts";
import { attempt, fail } from "../../../runtime/index.ts";
import { orNothing } from "../../../runtime/or-nothing.ts";
import { asUsage, misuse } from "../../usage.ts";
import { CompactMap } from "../compact-map.ts";
import { stampOf } from "../job.ts";
import { LineFile } from "../line-file.ts";
import { realPath, statusOf } from "../paths.ts";
import type { ResumeLog } from "../resume-log.ts";
import { type Found, Inputs, unreadable } from "./inputs.ts";
import { checkPassingOver, isWanted, renamer } from "./pictures.ts";

/** A file to be filtered. Its paths are as the user would write them. */
export interface Task {
  /** Counts the tasks from 0. */
  readonly index: number;
  readonly input: string;
  readonly inputStamp: string;
  readonly output: string;
  /** The output's place in its folder. */
  readonly name: string;
}

/** A file that is not a picture, or with an error, one that cannot be looked at. */
export interface Aside {
  readonly input: string;
  readonly error?: string;
}

export type Item = Task | Aside;

export const isTask = (item: Item): item is Task => "index" in item;

export interface PlanFlags {
  readonly output: string;
  readonly format?: string;
  readonly report?: string;
}

/** These systems take two names that differ only in case for one. */
const FOLDS_CASE = process.platform === "darwin" || process.platform === "win32";

const inTemporaryFolder = <T>(action: () => T): T => attempt(`cannot keep the list of files in ${tmpdir()}`, action);
const identityOf = ({ dev, ino }: BigIntStats): string => `${dev} ${ino}`;

/** The same for all the paths that lead to one name. */
function canonical(path: string): string {
  const real = orNothing(() => realPath(path)) ?? resolve(path);
  return FOLDS_CASE ? real.normalize().toLowerCase() : real;
}

export class BatchPlan {
  tasks = 0;
  readonly #items = new LineFile<Item>(inTemporaryFolder(() => openNamelessFile(tmpdir(), "ax+")));

  /** Refuses a batch that would lose a file. */
  constructor(args: readonly string[], flags: PlanFlags, resumeLog: ResumeLog) {
    const inputs = new Inputs(attempt(`cannot make the folder ${flags.output}`, () => realPath(flags.output)));
    const rename = renamer(flags.format);
    const sources = new CompactMap();
    const destinations = new CompactMap();
    for (const argument of args)
      for (const found of inputs.of(argument)) {
        const status = this.#examine(found, resumeLog);
        if (!status) continue;
        const input = found.path;
        const name = rename(found.name);
        const output = join(flags.output, name);
        const destination = canonical(output);
        const rival = this.taskAt(destinations.get(destination));
        if (rival && canonical(rival.input) === canonical(input)) continue;
        if (rival) misuse(`${rival.input} and ${input} would both be written to ${output}`);
        // The time of the last change shows even a file that was swapped for one of the same size and age.
        const inputStamp = `${status.size} ${status.mtimeNs} ${status.ctimeNs}`;
        const place = this.#add({ index: this.tasks++, input, inputStamp, output, name });
        destinations.set(destination, place);
        sources.set(identityOf(status), place);
      }
    const spare = (output: string, isAmongInputs = false): void => {
      const status = statusOf(output);
      const victim = status && (isAmongInputs ? output : this.taskAt(sources.get(identityOf(status)))?.input);
      if (victim) misuse(`writing ${output} would overwrite the input ${victim}`);
      if (status) asUsage(() => attempt(`cannot write ${output}`, () => checkOverwrite(output)));
    };
    // What lies in a folder among the inputs is taken for outputs only if a batch has written there.
    for (const [item] of this.items()) if (isTask(item)) spare(item.output, inputs.hasMetOutput && !resumeLog.hasPast);
    const { report } = flags;
    if (report === undefined) return;
    spare(report);
    const rival = this.taskAt(destinations.get(canonical(report)));
    if (rival) misuse(`${rival.input} and the report would both be written to ${rival.output}`);
    asUsage(() => checkTextOutput(report));
  }

  /** Each with its place. */
  items(): Iterable<[Item, number]> {
    return this.#items.records() as Iterable<[Item, number]>;
  }

  taskAt(place: number | undefined): Task | undefined {
    return place === undefined ? undefined : (this.#items.at(place) as Task);
  }

  #add(item: Item): number {
    return inTemporaryFolder(() => this.#items.add(item));
  }

  /** The status of a file that is to be filtered. Any other is put aside. */
  #examine(found: Found, resumeLog: ResumeLog): BigIntStats | undefined {
    const { path: input } = found;
    let { error } = found;
    try {
      const status = !error && isWanted(found) ? statSync(input, { bigint: true }) : undefined;
      if (status?.isFile()) return isOwnOutput(found, resumeLog) ? undefined : status;
      if (status && found.by === "name") fail("it is not a regular file; for a pipe, use gridpatch apply");
      if (!status && !error) checkPassingOver(found);
    } catch (cause) {
      error = unreadable(input, cause);
    }
    this.#add({ input, error });
    return undefined;
  }
}

/** Whether an earlier batch made this file from one beside it, as `--format` into the input's own folder does. */
function isOwnOutput({ path, name, by }: Found, resumeLog: ResumeLog): boolean {
  const entry = by === "folder" ? resumeLog.find(name) : undefined;
  return entry !== undefined && dirname(entry.input) === dirname(resolve(path)) && entry.stamp === stampOf(path);
}
