// The one loader of the C++ addon, whose entry is `src/addon.cc`.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { explainMissingAddon, type LoadFailure } from "./diagnosis.ts";
import type { Kernels } from "./kernels.ts";
import { PACKAGE_ROOT } from "./package-root.ts";

export type { InstructionSet } from "./kernels.ts";

export type AddonStatus<Calls = unknown> =
  { readonly addon: Kernels & Calls } | { readonly addon?: undefined; readonly problem: string };

export const isTurnedOff = (): boolean => process.env.GRIDPATCH_NATIVE === "0";

function findAddon(): AddonStatus {
  if (isTurnedOff()) return { problem: "turned off by GRIDPATCH_NATIVE=0" };
  const named = process.env.GRIDPATCH_ADDON;
  const candidates: Pick<LoadFailure, "origin" | "file">[] = named
    ? [{ origin: "named", file: named }]
    : [
        { origin: "built", file: join(PACKAGE_ROOT, "native/build/Release/gridpatch.node") },
        { origin: "prebuilt", file: join(PACKAGE_ROOT, `dist/prebuilt/${process.platform}-${process.arch}.node`) },
      ];
  const failures: LoadFailure[] = [];
  for (const { origin, file } of candidates) {
    if (origin !== "named" && !existsSync(file)) continue;
    try {
      return { addon: createRequire(import.meta.url)(file) };
    } catch (error) {
      failures.push({ origin, file, error });
    }
  }
  return { problem: explainMissingAddon(failures) };
}

let status: AddonStatus | undefined;

/** Loads it once. `Calls` describes the functions of another part of the addon, for the module that uses them. */
export function loadAddon<Calls = unknown>(): AddonStatus<Calls> {
  status ??= findAddon();
  return status as AddonStatus<Calls>;
}
