import { formatForWriting, formatNamed } from "../../formats/index.ts";
import { isStandardOutput, standardOutput } from "../../formats/io/output.ts";
import { reserveResult } from "../../formats/io/overwrite.ts";
import { FileJob } from "../../formats/pipeline/file-job.ts";
import type { FilterSettings } from "../../formats/pipeline/settings.ts";
import { loadProcessCalls } from "../../native/process.ts";
import { causeOf, errorCode, fail, plural } from "../../runtime/index.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import type { Problem } from "../../runtime/patch/problems.ts";
import type { CommonFlags } from "../common-flags.ts";
import { complain, EXIT, print, report } from "../console.ts";
import { PatchFilter } from "../filter.ts";
import { interruptedStatus, interruptibly } from "../interrupts.ts";
import { startExplaining, startProfile } from "../profile.ts";
import { Progress } from "../progress.ts";
import { buildPatch, chainFilter, checkFilter, readPatch, splitParams } from "../setup.ts";
import { asUsage, misuse } from "../usage.ts";

export interface ApplyFlags extends CommonFlags, FilterSettings {
  readonly e?: string;
  readonly profile?: boolean;
  readonly explain?: boolean;
}

/** While a movie is going through. */
let progress: Progress | undefined;

function warn(problem: string): void {
  progress?.makeRoom();
  complain(`gridpatch: warning: ${problem}`);
}

function reportAboveProgress(problem: Problem): void {
  progress?.makeRoom();
  report(problem);
}

export function apply(args: readonly string[], flags: ApplyFlags): number {
  const wanted = flags.e === undefined ? ["FILTER", "IN", "OUT"] : ["IN", "OUT"];
  const { rest, params } = splitParams(args, wanted.length);
  if (rest.length !== wanted.length)
    misuse(`expected ${wanted.join(" ")} and then name=value, got ${plural(rest.length, "argument")}`);
  const [input, output] = rest.slice(-2);
  const isPiped = isStandardOutput(output);
  const named = asUsage(() =>
    flags.format === undefined ? (isPiped ? undefined : formatForWriting(output)) : formatNamed(flags.format),
  );
  standardOutput.carriesPictures = isPiped;
  reserveResult(output, input);
  loadProcessCalls()?.scheduleAsBatch();
  if (flags.explain) startExplaining();
  const printProfile = flags.profile ? startProfile() : undefined;
  const files = new PatchFiles();
  const source = flags.e === undefined ? readPatch(rest[0], flags, files) : chainFilter(flags.e);
  const filter = new PatchFilter(
    (print) => buildPatch(source, flags, { params, files, print, report: reportAboveProgress }),
    print,
    flags.depth,
  );
  checkFilter(filter.patch, source);
  const job = asUsage(
    () =>
      new FileJob({
        input: { name: input },
        output: { name: output, format: named, variant: flags.format },
        settings: flags,
        places: (name) => filter.patch.session.placesFor(name, source.folder),
        warn,
      }),
  );
  try {
    const isComplete = filterFrames(job, filter);
    if (filter.patch.errors > 0) return EXIT.failure;
    if (!isComplete) return finishInterrupted(job);
    if (job.results === 0) fail(`${source.file} sent nothing from its outlet, so ${output} was not written`);
    job.finish();
    return EXIT.success;
  } finally {
    job.close();
    filter.patch.close();
    printProfile?.();
  }
}

/** Finishes the frames that were done before Ctrl-C, unless they would take the place of the input. */
function finishInterrupted(job: FileJob): number {
  try {
    job.finish();
  } catch (error) {
    if (errorCode(error) !== "OVERWRITE") throw error;
    complain(`gridpatch: ${causeOf(error)}`);
  }
  return interruptedStatus();
}

/** Gives false after Ctrl-C. */
function filterFrames(job: FileJob, filter: PatchFilter): boolean {
  try {
    return interruptibly(() => {
      job.open();
      const { length } = job;
      if (length !== undefined) progress = new Progress(length, "frames");
      job.run(filter.start, () => progress?.advance());
    });
  } finally {
    progress?.stop();
    progress = undefined;
  }
}
