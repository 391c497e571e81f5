import { isStandardOutput, standardOutput } from "../../formats/files/output.ts";
import { reserveResult } from "../../formats/files/overwrite.ts";
import {
  formatForWriting,
  formatNamed,
  type OpenReader,
  type OpenWriter,
  openFileReader,
} from "../../formats/index.ts";
import { MovieReader } from "../../formats/movies/reader.ts";
import { MovieWriter } from "../../formats/movies/writer.ts";
import { causeOf, errorCode, fail, type Grid, plural } from "../../runtime/index.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import type { Patch } from "../../runtime/patch/patch.ts";
import type { Problem } from "../../runtime/patch/problems.ts";
import { complain, EXIT, report } from "../console.ts";
import { asFunction } from "../filter.ts";
import { interruptedStatus, interruptibly } from "../interrupts.ts";
import { formatOptionsFor, type OutputFlags, openResult } from "../output.ts";
import { startProfile } from "../profile.ts";
import { Progress } from "../progress.ts";
import { buildPatch, type CommonFlags, chainFilter, checkFilter, readPatch, splitParams } from "../setup.ts";
import { asUsage, misuse } from "../usage.ts";

export interface ApplyFlags extends CommonFlags, OutputFlags {
  readonly e?: string;
  readonly profile?: boolean;
  readonly codec?: string;
  readonly framerate?: string;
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
  const printProfile = flags.profile ? startProfile() : undefined;
  const files = new PatchFiles();
  const source = flags.e === undefined ? readPatch(rest[0], flags, files) : chainFilter(flags.e);
  const patch = buildPatch(source, flags, { params, files, report: reportAboveProgress });
  checkFilter(patch, source);
  const options = formatOptionsFor(flags);
  for (const name of ["codec", "framerate"] as const) {
    const value = flags[name];
    if (value !== undefined) asUsage(() => options.set(name, value, named));
  }
  let reader: OpenReader | undefined;
  let writer: OpenWriter | undefined;
  try {
    const frames = openFileReader({ name: input }, options, (name) => patch.session.placesFor(name, source.folder));
    reader = frames;
    const isComplete = filterFrames(frames, patch, (result) => {
      writer ??= openResult(
        { name: output, format: named ?? frames.format, variant: flags.format },
        options,
        frames,
        warn,
      );
      writer.write(result);
    });
    if (patch.errors > 0) return EXIT.failure;
    if (isComplete && !writer) fail(`${source.file} sent nothing from its outlet, so ${output} was not written`);
    if (isComplete) writer?.close();
    else if (writer) cutShort(writer);
    if (writer?.replaced)
      warn(`${output} holds only the last of ${writer.replaced + 1} frames; put %d in its name to keep them all`);
    return isComplete ? EXIT.success : interruptedStatus();
  } finally {
    writer?.discard();
    reader?.close();
    patch.close();
    printProfile?.();
  }
}

/** Finishes the frames that were done before Ctrl-C, unless they would take the place of the input. */
function cutShort(writer: OpenWriter): void {
  try {
    if (writer instanceof MovieWriter) writer.cutShort();
    else writer.close();
  } catch (error) {
    if (errorCode(error) !== "OVERWRITE") throw error;
    complain(`gridpatch: ${causeOf(error)}`);
  }
}

/** Gives false after Ctrl-C. */
function filterFrames(reader: OpenReader, patch: Patch, write: (result: Grid) => void): boolean {
  try {
    return interruptibly(() => {
      const filter = asFunction(patch);
      if (reader instanceof MovieReader) progress = new Progress(reader.packets, "frames");
      for (let frame = reader.read(); frame && !patch.session.hasQuit; frame = reader.read()) {
        const results = filter(frame);
        if (patch.errors > 0) return;
        results.forEach(write);
        progress?.advance();
      }
    });
  } finally {
    progress?.stop();
    progress = undefined;
  }
}
