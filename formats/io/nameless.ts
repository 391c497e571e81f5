import { openSync, unlinkSync } from "node:fs";
import { join } from "node:path";

/** Opens a private file in a folder. The system frees it when it is closed, or on a crash. */
export function openNamelessFile(folder: string, flags: "wx+" | "ax+"): number {
  const path = join(folder, `gridpatch-${process.pid}-${Math.random().toString(36).slice(2)}`);
  const descriptor = openSync(path, flags, 0o600);
  unlinkSync(path);
  return descriptor;
}
