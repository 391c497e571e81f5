import { windowRouting } from "../../formats/devices/windows/routing.ts";
import { host } from "../../formats/host.ts";
import { closingInterrupted } from "../../formats/io/overwrite.ts";
import { isAddress } from "../../formats/movies/recording/addresses.ts";
import { parseRate } from "../../formats/movies/recording/rate.ts";
import { Recording } from "../../formats/movies/recording/recording.ts";
import type { RecordingSettings } from "../../formats/movies/recording/target.ts";
import type { Guard } from "../../runtime/editing/editable.ts";
import { provideHost } from "../../runtime/host.ts";
import { type Atom, causeOf } from "../../runtime/index.ts";
import type { Params } from "../../runtime/language/spelling.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import type { Patch } from "../../runtime/patch/patch.ts";
import { brokenPipe, complain, EXIT } from "../console.ts";
import { Interrupts } from "../interrupts.ts";
import type { LiveFlags } from "../live/session.ts";
import { startExplaining, startProfile } from "../profile.ts";
import { buildPatch, readPatch, splitParams } from "../setup.ts";
import { asUsage, misuse } from "../usage.ts";

export interface RunFlags extends LiveFlags, RecordingSettings {
  readonly duration?: number;
  readonly record?: string;
  readonly profile?: boolean;
  readonly explain?: boolean;
}

interface Opened {
  readonly patch: Patch;
  readonly guard: Guard;
  readonly close?: () => void;
}

type Open = (name: string, params: Params, flags: RunFlags, guard: Guard) => Promise<Opened>;

/** Builds a patch, and fails if a file that one of its boxes has opened cannot be written. */
function checkingOutputs(build: () => Patch): Patch {
  const { formats } = host;
  const opened: (readonly Atom[])[] = [];
  const openWriter: typeof formats.openWriter = (atoms, ...rest) => {
    const writer = formats.openWriter(atoms, ...rest);
    opened.push(atoms);
    return writer;
  };
  provideHost({ formats: { ...formats, openWriter } });
  const patch = build();
  provideHost({ formats });
  return orClosing(patch, () => opened.forEach(formats.checkOpensForWriting));
}

function orClosing(patch: Patch, check: () => void): Patch {
  try {
    check();
    return patch;
  } catch (error) {
    patch.close();
    throw error;
  }
}

const open: Open = async (name, params, flags, guard) => {
  const files = new PatchFiles();
  const source = readPatch(name, flags, files);
  const build = (): Patch => buildPatch(source, flags, { params, files });
  // An old patch names its author's folders, and runs as far as it can.
  const patch = /\.pd$/i.test(source.file) ? build() : checkingOutputs(build);
  brokenPipe.handle = () => patch.session.quit();
  return { patch, guard };
};

const openLive: Open = async (name, params, flags, guard) => {
  const { live, close } = await (await import("../live/session.ts")).openLiveSession(name, flags, { params, guard });
  return { patch: live.patch, guard: live.patch.guard, close };
};

const warn = (problem: string): void => complain(`gridpatch: warning: ${problem}`);

function checkRecordingFlags(flags: RunFlags): void {
  const { record, framerate, fast } = flags;
  for (const name of ["framerate", "quality", "codec"] as const)
    if (flags[name] !== undefined && record === undefined) misuse(`--${name} needs --record`);
  if (framerate !== undefined) asUsage(() => parseRate(framerate));
  if (fast && record !== undefined && isAddress(record))
    misuse("a stream goes at its own pace, so it cannot be --fast");
}

export async function run(name: string, args: readonly string[], flags: RunFlags): Promise<number> {
  const { rest, params } = splitParams(args);
  if (rest.length > 0) misuse(`expected name=value after the patch, got ${rest[0]}`);
  checkRecordingFlags(flags);
  const isEditable = flags.watch || flags.view || flags.viewPort !== undefined;
  const failure = new AbortController();
  let hasFailed = false;
  const onFailure = (error: unknown): void => {
    complain(`gridpatch: ${causeOf(error)}`);
    hasFailed = true;
    // A performance in the view goes on without its recording.
    if (!isEditable) failure.abort();
  };
  const { record } = flags;
  const recording = record === undefined ? undefined : new Recording(record, { ...flags, isEditable, onFailure }, warn);
  windowRouting.recording = recording;
  if (flags.explain) startExplaining();
  const printProfile = flags.profile ? startProfile() : undefined;
  const interrupts = new Interrupts();
  const { patch, guard, close } = await (isEditable ? openLive : open)(name, params, flags, interrupts.guard);
  try {
    orClosing(patch, () => recording?.follow(patch.session));
    const signal = AbortSignal.any([interrupts.signal, failure.signal]);
    await patch.run({ fast: flags.fast, duration: flags.duration, signal, guard });
  } finally {
    interrupts.release();
    close?.();
  }
  const finish = (): void => {
    patch.close();
    try {
      recording?.finish(patch.session.timeline.now === flags.duration);
    } catch (error) {
      onFailure(error);
    }
  };
  if (interrupts.status === undefined) finish();
  else closingInterrupted(finish);
  printProfile?.();
  return interrupts.status ?? (hasFailed || patch.errors > 0 ? EXIT.failure : EXIT.success);
}
