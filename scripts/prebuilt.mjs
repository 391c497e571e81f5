// Where prebuild.mjs keeps its binaries. The folder is named by a hash of the C++, so that none is used once stale.
import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "..");

function hashOfSources() {
  const sources = readdirSync(join(ROOT, "native/src"), { recursive: true }).map((name) => `native/src/${name}`);
  const hash = createHash("sha256");
  for (const name of ["scripts/prebuild.mjs", "native/binding.gyp", ...sources.sort()])
    if (statSync(join(ROOT, name)).isFile()) hash.update(name).update(readFileSync(join(ROOT, name)));
  return hash.digest("hex").slice(0, 16);
}

export const PREBUILT = join(ROOT, "native/prebuilt", hashOfSources());

/** Puts the current binaries, if there are any, where the package loads them from. */
export function copyPrebuiltToDist() {
  if (existsSync(PREBUILT)) cpSync(PREBUILT, join(ROOT, "dist/prebuilt"), { recursive: true });
}
