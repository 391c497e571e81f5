import { basename } from "node:path";
import { formatForWriting, formatNamed } from "../../formats/index.ts";
import { isNumbered } from "../../formats/io/names.ts";
import { checkWritable, isStandardOutput, isStream, standardOutput } from "../../formats/io/output.ts";
import { closingInterrupted, isSameFile, reserveResult } from "../../formats/io/overwrite.ts";
import { FileJob } from "../../formats/pipeline/file-job.ts";
import { splitSuffix } from "../../formats/pipeline/file-params.ts";
import { inspect, type WrittenOutlet } from "../../formats/pipeline/outline.ts";
import { type OutputRequest, suffixFor } from "../../formats/pipeline/output-names.ts";
import { type FilterFlags, filterSettingsIn } from "../../formats/pipeline/settings.ts";
import type { Guard } from "../../formats/pipeline/sink.ts";
import { loadProcessCalls } from "../../native/process.ts";
import { attempt, causeOf, errorCode, fail, plural } from "../../runtime/index.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import { formatProblem, type Problem } from "../../runtime/patch/problems.ts";
import type { CommonFlags } from "../common-flags.ts";
import { complain, EXIT, print } from "../console.ts";
import { Interrupts } from "../interrupts.ts";
import { startExplaining, startProfile } from "../profile.ts";
import { Progress } from "../progress.ts";
import {
  checkTextOutputs,
  openReport,
  outputFields,
  type ReportFlags,
  textOutputsOf,
  type Verdict,
} from "../report.ts";
import { checkHasOutlet, readFilter, recipeFor, splitParams } from "../setup.ts";
import { Table } from "../table.ts";
import { asUsage, misuse } from "../usage.ts";

export interface ApplyFlags extends CommonFlags, FilterFlags, ReportFlags {
  readonly e?: string;
  readonly force?: boolean;
  readonly profile?: boolean;
  readonly explain?: boolean;
}

/** Unwinds a job after Ctrl-C. */
class Interrupted {}

function readArguments(args: readonly string[], flags: ApplyFlags) {
  const leading = flags.e === undefined ? ["FILTER", "IN"] : ["IN"];
  const needsOutput = textOutputsOf(flags).length === 0;
  const { rest, params } = splitParams(args, leading.length + Number(needsOutput));
  if (rest.length !== leading.length + 1 && (needsOutput || rest.length !== leading.length))
    misuse(`expected ${leading.join(" ")} OUT and then name=value, got ${plural(rest.length, "argument")}`);
  const [input, output] = rest.slice(leading.length - 1);
  const filter = flags.e === undefined ? { file: rest[0] } : { chain: flags.e };
  return { filter, input, output: output as string | undefined, params };
}

/** An outlet with a name writes to OUT with `-NAME` before its suffix. */
function outputFor(out: string, { name, format: own }: WrittenOutlet, flag: string | undefined): OutputRequest {
  const isPiped = isStandardOutput(out);
  const [stem, suffix] = splitSuffix(out);
  if (name !== undefined && !isNumbered(out) && attempt(`cannot write ${out}`, () => isStream(out)))
    fail(`[outlet ${name}] needs the name of a file for OUT, and ${out} is a pipe or a device`);
  const variant = name !== undefined || isPiped ? (own ?? flag) : flag;
  const path = name === undefined ? out : `${stem}-${name}${own === undefined ? suffix : `.${suffixFor(own)}`}`;
  const format = variant === undefined ? (isPiped ? undefined : formatForWriting(path)) : formatNamed(variant);
  return { name: path, format, variant };
}

function checkDestinations(
  input: string,
  out: string | undefined,
  outputs: readonly OutputRequest[],
  flags: ReportFlags,
): void {
  // Only a name that was typed may replace the input.
  for (const { name } of outputs)
    if (name !== out && isSameFile(input, name)) misuse(`writing ${name} would overwrite the input ${input}`);
  for (const [what, path] of textOutputsOf(flags)) {
    if (isSameFile(input, path)) misuse(`writing ${path} would overwrite the input ${input}`);
    if (outputs.some(({ name }) => name === path || isSameFile(name, path)))
      misuse(`the picture and the ${what} would both be written to ${path}`);
  }
}

/** What a run says, on the console and in its report. */
class Notes {
  /** While a movie or a folder is going through. */
  progress: Progress | undefined;
  firstError: string | undefined;
  readonly #reportPath: string | undefined;
  readonly #report: ((verdict: Verdict) => void) | undefined;
  readonly #warnings: string[] = [];
  readonly #json: string[] = [];
  readonly #start = performance.now();

  constructor(report: string | undefined) {
    this.#reportPath = report;
    this.#report = report === undefined ? undefined : openReport(report);
  }

  readonly print = (line: string, kind: "text" | "json"): void => {
    if (kind === "json" && this.#report) this.#json.push(line);
    else if (isStandardOutput(this.#reportPath ?? "")) complain(line);
    else print(line);
  };

  readonly report = (problem: Problem): void => {
    const line = formatProblem(problem);
    if (problem.severity !== "warning") this.firstError ??= line;
    else if (this.#report) this.#warnings.push(formatProblem({ ...problem, severity: "error" }));
    this.#say(line);
  };

  readonly warn = (problem: string): void => {
    this.#warnings.push(problem);
    this.#say(`gridpatch: warning: ${problem}`);
  };

  conclude(verdict: Verdict): void {
    const warnings = this.#warnings.length > 0 ? this.#warnings : undefined;
    this.#report?.({
      ...verdict,
      warnings,
      milliseconds: Math.round(performance.now() - this.#start),
      json: this.#json,
    });
  }

  #say(line: string): void {
    this.progress?.makeRoom();
    complain(line);
  }
}

export async function apply(args: readonly string[], flags: ApplyFlags): Promise<number> {
  const { filter, input, output, params } = readArguments(args, flags);
  loadProcessCalls()?.scheduleAsBatch();
  if (flags.explain) startExplaining();
  const printProfile = flags.profile ? startProfile() : undefined;
  const files = new PatchFiles();
  const recipe = recipeFor(readFilter(filter, flags, files), flags, { params, files });
  const inspection = asUsage(() => inspect(recipe));
  const { outline } = inspection;
  if (output !== undefined) checkHasOutlet(recipe, outline);
  const outputs =
    output === undefined ? [] : outline.outlets.map((outlet) => asUsage(() => outputFor(output, outlet, flags.format)));
  checkDestinations(input, output, outputs, flags);
  checkTextOutputs(flags, inspection);
  standardOutput.carriesPictures ||= outputs.some(({ name }) => isStandardOutput(name));
  for (const { name } of outputs) reserveResult(name, input);

  const table = flags.table === undefined ? undefined : new Table(flags.table, outline.columns);
  const notes = new Notes(flags.report);
  const interrupts = new Interrupts();
  const job = asUsage(
    () =>
      new FileJob({
        input: { name: input },
        position: { name: basename(input), index: 0 },
        outputs,
        recipe,
        outline,
        settings: filterSettingsIn(flags),
        force: flags.force,
        places: inspection.placesFor,
        guard: guardOf(interrupts),
        onRows: table && ((rows) => table.add(input, rows)),
        print: notes.print,
        report: notes.report,
        warn: notes.warn,
      }),
  );
  try {
    await filterFrames(job, outputs, notes).finally(() => interrupts.release());
    if (job.hasFailed) {
      notes.conclude({ input, status: "failed", error: notes.firstError });
      return EXIT.failure;
    }
    const { skipped } = job;
    if (skipped === undefined && outputs.length > 0 && !job.written.includes(true))
      fail(`${recipe.source.file} sent nothing from its outlet, so ${output} was not written`);
    await job.finish();
    table?.write();
    if (skipped !== undefined) complain(`gridpatch: skipped ${input}: ${skipped}`);
    const written = outputFields(
      outline.outlets,
      outputs.map(({ name }, i) => (job.written[i] ? name : undefined)),
    );
    notes.conclude({ input, ...written, status: skipped === undefined ? "done" : "skipped", reason: skipped });
    return EXIT.success;
  } catch (error) {
    notes.conclude({
      input,
      status: "failed",
      error: error instanceof Interrupted ? "it was interrupted" : causeOf(error),
    });
    if (!(error instanceof Interrupted)) throw error;
    if (!job.hasFailed) for (const finish of [() => job.cutShort(), () => table?.write()]) finishInterrupted(finish);
    return interrupts.status ?? EXIT.interrupted;
  } finally {
    job.close();
    printProfile?.();
  }
}

function guardOf(interrupts: Interrupts): Guard {
  return <T>(work: () => T): T => {
    let result: T | undefined;
    const isFinished =
      !interrupts.signal.aborted &&
      interrupts.guard(() => {
        result = work();
      });
    if (!isFinished) throw new Interrupted();
    return result as T;
  };
}

async function filterFrames(job: FileJob, outputs: readonly OutputRequest[], notes: Notes): Promise<void> {
  for (const { name } of outputs) if (!isNumbered(name)) attempt(`cannot write ${name}`, () => checkWritable(name));
  await job.open();
  const { length } = job;
  if (length !== undefined) notes.progress = new Progress(length, "frames");
  try {
    await job.run(() => notes.progress?.advance());
  } finally {
    notes.progress?.stop();
    notes.progress = undefined;
  }
}

/** Keeps what was done before Ctrl-C, unless it would take the place of an older file. */
function finishInterrupted(finish: () => void): void {
  try {
    closingInterrupted(finish);
  } catch (error) {
    if (errorCode(error) !== "OVERWRITE") throw error;
    complain(`gridpatch: ${causeOf(error)}`);
  }
}
