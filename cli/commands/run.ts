import { windowRouting } from "../../formats/devices/windows/routing.ts";
import { parseRate } from "../../formats/movies/recording/rate.ts";
import { Recording } from "../../formats/movies/recording/recording.ts";
import type { Guard } from "../../runtime/editing/editable.ts";
import type { Params } from "../../runtime/language/spelling.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import type { Patch } from "../../runtime/patch/patch.ts";
import { brokenPipe, complain, EXIT } from "../console.ts";
import { Interrupts } from "../interrupts.ts";
import type { LiveFlags } from "../live/session.ts";
import { startExplaining, startProfile } from "../profile.ts";
import { buildPatch, readPatch, splitParams } from "../setup.ts";
import { asUsage, misuse } from "../usage.ts";

export interface RunFlags extends LiveFlags {
  readonly duration?: number;
  readonly record?: string;
  readonly framerate?: string;
  readonly profile?: boolean;
  readonly explain?: boolean;
}

interface Opened {
  readonly patch: Patch;
  readonly guard: Guard;
  readonly close?: () => void;
}

type Open = (name: string, params: Params, flags: RunFlags, guard: Guard) => Promise<Opened>;

const open: Open = async (name, params, flags, guard) => {
  const files = new PatchFiles();
  const patch = buildPatch(readPatch(name, flags, files), flags, { params, files });
  brokenPipe.handle = () => patch.session.quit();
  return { patch, guard };
};

const openLive: Open = async (name, params, flags, guard) => {
  const { live, close } = await (await import("../live/session.ts")).openLiveSession(name, flags, { params, guard });
  return { patch: live.patch, guard: live.patch.guard, close };
};

const warn = (problem: string): void => complain(`gridpatch: warning: ${problem}`);

export async function run(name: string, args: readonly string[], flags: RunFlags): Promise<number> {
  const { rest, params } = splitParams(args);
  if (rest.length > 0) misuse(`expected name=value after the patch, got ${rest[0]}`);
  if (flags.framerate !== undefined && flags.record === undefined) misuse("--framerate needs --record");
  const { record, framerate } = flags;
  if (framerate !== undefined) asUsage(() => parseRate(framerate));
  const recording = record === undefined ? undefined : new Recording(record, framerate, warn);
  windowRouting.recording = recording;
  if (flags.explain) startExplaining();
  const printProfile = flags.profile ? startProfile() : undefined;
  const interrupts = new Interrupts();
  const isLive = flags.watch || flags.view || flags.viewPort !== undefined;
  const { patch, guard, close } = await (isLive ? openLive : open)(name, params, flags, interrupts.guard);
  recording?.follow(patch.session.timeline);
  await patch.run({ fast: flags.fast, duration: flags.duration, signal: interrupts.signal, guard });
  interrupts.release();
  close?.();
  patch.close();
  recording?.finish(patch.session.timeline.now === flags.duration);
  printProfile?.();
  return interrupts.status ?? (patch.errors > 0 ? EXIT.failure : EXIT.success);
}
