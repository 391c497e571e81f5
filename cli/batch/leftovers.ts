// The unfinished files that a killed process leaves behind.
import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { UNFINISHED } from "../../formats/io/leftovers.ts";

interface Leftover {
  readonly pid: number;
  /** When it was last written to. */
  readonly time: number;
}

/** This is only tidying, so it gives up quietly. */
export function removeLeftovers(folder: string, isDead: (leftover: Leftover) => boolean): void {
  try {
    for (const name of readdirSync(folder)) {
      const path = join(folder, name);
      const status = name.startsWith(UNFINISHED) && statSync(path, { throwIfNoEntry: false });
      const pid = Number.parseInt(name.slice(UNFINISHED.length), 10);
      if (status && isDead({ pid, time: status.mtimeMs })) rmSync(path, { force: true });
    }
  } catch {}
}
