import { endRecording } from "../../formats/windows/recording.ts";
import { windowRouting } from "../../formats/windows/routing.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import { brokenPipe, EXIT } from "../console.ts";
import { Interrupts } from "../interrupts.ts";
import { startProfile } from "../profile.ts";
import { buildPatch, type CommonFlags, readPatch, splitParams } from "../setup.ts";
import { misuse } from "../usage.ts";

export interface RunFlags extends CommonFlags {
  readonly duration?: number;
  readonly record?: string;
  readonly profile?: boolean;
}

export async function run(name: string, args: readonly string[], flags: RunFlags): Promise<number> {
  const { rest, params } = splitParams(args);
  if (rest.length > 0) misuse(`expected name=value after the patch, got ${rest[0]}`);
  windowRouting.record = flags.record;
  const printProfile = flags.profile ? startProfile() : undefined;
  const files = new PatchFiles();
  const patch = buildPatch(readPatch(name, flags, files), flags, { params, files });
  const interrupts = new Interrupts();
  brokenPipe.handle = () => patch.session.quit();
  await patch.run({ fast: flags.fast, duration: flags.duration, signal: interrupts.signal, guard: interrupts.guard });
  interrupts.release();
  patch.close();
  endRecording();
  printProfile?.();
  return interrupts.status ?? (patch.errors > 0 ? EXIT.failure : EXIT.success);
}
