// Every file of a batch and what is to become of it, checked before any work. The list lies in a temporary file.
import { type BigIntStats, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { openNamelessFile } from "../../../formats/io/nameless.ts";
import { checkOverwrite } from "../../../formats/io/overwrite.ts";
import type { WrittenOutlet } from "../../../formats/pipeline/outline.ts";
import { suffixFor, withSuffix } from "../../../formats/pipeline/output-names.ts";
import { attempt, fail } from "../../../runtime/index.ts";
import { LineFile } from "../../line-file.ts";
import { type ReportFlags, textOutputsOf } from "../../report.ts";
import { asUsage, misuse } from "../../usage.ts";
import { CompactMap } from "../compact-map.ts";
import { stampOf } from "../job.ts";
import { canonical, realPath, statusOf } from "../paths.ts";
import type { ResumeLog } from "../resume-log.ts";
import { type Found, Inputs, unreadable } from "./inputs.ts";
import { checkPassingOver, isWanted } from "./pictures.ts";

/** A file to be filtered. Its paths are as the user would write them. */
export interface Task {
  /** Counts the tasks from 0. */
  readonly index: number;
  /** Where it lies in the plan. */
  readonly place: number;
  readonly input: string;
  readonly inputStamp: string;
  /** Its path below the input folder. */
  readonly name: string;
  /** One for each outlet that is written. */
  readonly outputs: readonly string[];
  /** Its name in the resume log: the first output's path below the output folder, or else the input's absolute path. */
  readonly key: string;
}

/** A file that is not a picture, or with an error, one that cannot be looked at. */
export interface Aside {
  readonly input: string;
  readonly error?: string;
}

export type Item = Task | Aside;

export const isTask = (item: Item): item is Task => "index" in item;

export interface PlanFlags extends ReportFlags {
  readonly output?: string;
  readonly format?: string;
}

const inTemporaryFolder = <T>(action: () => T): T => attempt(`cannot keep the list of files in ${tmpdir()}`, action);
const identityOf = ({ dev, ino }: BigIntStats): string => `${dev} ${ino}`;

/** From an input's path below its folder to the path of an outlet's output below the output folder. */
function namer({ name: folder = "", format: own }: WrittenOutlet, flags: PlanFlags): (name: string) => string {
  const format = own ?? flags.format;
  const suffix = format === undefined ? undefined : asUsage(() => suffixFor(format));
  return (name) => join(folder, suffix === undefined ? name : withSuffix(name, suffix));
}

export class BatchPlan {
  tasks = 0;
  readonly #items = new LineFile<Item>(inTemporaryFolder(() => openNamelessFile(tmpdir(), "ax+")));
  /** From the identity of each input to the place of its task. */
  readonly #sources = new CompactMap();
  /** From each canonical path that a task writes to the place of that task. */
  readonly #destinations = new CompactMap();
  /** The paths that patches have written by themselves, each with the place of its task. */
  readonly #claims = new LineFile<[string, number]>(inTemporaryFolder(() => openNamelessFile(tmpdir(), "ax+")));

  /** Refuses a batch that would lose a file. */
  constructor(args: readonly string[], flags: PlanFlags, outlets: readonly WrittenOutlet[], resumeLog?: ResumeLog) {
    const { output: folder = "" } = flags;
    const folders = outlets.map(({ name = "" }) => join(folder, name));
    const inputs = new Inputs(folders.map((each) => attempt(`cannot make the folder ${each}`, () => realPath(each))));
    const namers = outlets.map((outlet) => namer(outlet, flags));
    for (const argument of args)
      for (const found of inputs.of(argument)) {
        const status = this.#examine(found, resumeLog);
        const names = namers.map((nameFor) => nameFor(found.name));
        if (status) this.#addTask(found, status, folder, names);
      }
    // What lies in a folder among the inputs is taken for outputs only if a batch has written there.
    const isAmongInputs = inputs.hasMetOutput && !resumeLog?.hasPast;
    for (const { outputs } of this.allTasks()) for (const output of outputs) this.#spareInputs(output, isAmongInputs);
    for (const [what, path] of textOutputsOf(flags)) {
      this.#spareInputs(path);
      const rival = outlets.length > 0 ? this.taskAt(this.#destinations.get(canonical(path))) : undefined;
      if (rival) misuse(`${rival.input} and the ${what} would both be written to ${path}`);
    }
  }

  *items(): Generator<Item> {
    for (const [item] of this.#items.records()) yield item as Item;
  }

  *allTasks(): Generator<Task> {
    for (const item of this.items()) if (isTask(item)) yield item;
  }

  taskAt(place: number | undefined): Task | undefined {
    return place === undefined ? undefined : (this.#items.at(place) as Task);
  }

  /** Gives a task a canonical path to write, unless another task reads or writes it, whose input it then returns. */
  claim(task: Task, path: string): string | undefined {
    const status = statusOf(path);
    const owner = this.#destinations.get(path) ?? (status && this.#sources.get(identityOf(status)));
    if (owner !== undefined) return owner === task.place ? undefined : this.taskAt(owner)?.input;
    this.#destinations.set(path, task.place);
    inTemporaryFolder(() => this.#claims.add([path, task.place]));
    return undefined;
  }

  /** Every canonical path that a task reads or writes, with the absolute path of its input. */
  *owners(): Generator<[path: string, input: string]> {
    for (const { input, outputs } of this.allTasks())
      for (const path of [input, ...outputs]) yield [canonical(path), resolve(input)];
    for (const [claim] of this.#claims.records())
      if (claim) yield [claim[0], resolve(this.taskAt(claim[1])?.input ?? "")];
  }

  #add(item: Item): void {
    inTemporaryFolder(() => this.#items.add(item));
  }

  #addTask({ path: input, name }: Found, status: BigIntStats, folder: string, names: readonly string[]): void {
    const outputs = names.map((each) => join(folder, each));
    // A file that is given twice is done once, whether or not it has an output.
    const paths = (outputs.length > 0 ? outputs : [input]).map(canonical);
    const taken = paths.findIndex((path) => this.#destinations.get(path) !== undefined);
    const rival = taken < 0 ? undefined : this.taskAt(this.#destinations.get(paths[taken]));
    if (rival && canonical(rival.input) === canonical(input)) return;
    if (rival) misuse(`${rival.input} and ${input} would both be written to ${outputs[taken]}`);
    // The time of the last change shows even a file that was swapped for one of the same size and age.
    const inputStamp = `${status.size} ${status.mtimeNs} ${status.ctimeNs}`;
    const place = this.#items.end;
    this.#add({ index: this.tasks++, place, input, inputStamp, name, outputs, key: names[0] ?? resolve(input) });
    for (const path of paths) this.#destinations.set(path, place);
    this.#sources.set(identityOf(status), place);
  }

  #spareInputs(output: string, isAmongInputs = false): void {
    const status = statusOf(output);
    if (!status) return;
    const victim = isAmongInputs ? output : this.taskAt(this.#sources.get(identityOf(status)))?.input;
    if (victim) misuse(`writing ${output} would overwrite the input ${victim}`);
    asUsage(() => attempt(`cannot write ${output}`, () => checkOverwrite(output)));
  }

  /** The status of a file that is to be filtered. Any other is put aside. */
  #examine(found: Found, resumeLog: ResumeLog | undefined): BigIntStats | undefined {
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
function isOwnOutput({ path, name, by }: Found, resumeLog: ResumeLog | undefined): boolean {
  const entry = by === "folder" ? resumeLog?.find(name) : undefined;
  return entry !== undefined && dirname(entry.input) === dirname(resolve(path)) && entry.stamps[0] === stampOf(path);
}
