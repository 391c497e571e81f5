// The names of unfinished files, and the removal of those that a killed process has left behind.
import { lstatSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import { errorCode } from "../../runtime/index.ts";

/** How the name of every unfinished file starts. Then come the process id, the thread id, a random word and the host. */
export const UNFINISHED = ".gridpatch-unfinished-";

/** Another host's processes cannot be asked after, so its files count as abandoned once they are this old. */
const FOREIGN_AGE_MS = 24 * 3600 * 1000;
/** Listing a large folder for every frame would be quadratic. */
const SWEEP_INTERVAL_MS = 60_000;
const MAX_SWEPT_FOLDERS = 1000;

const sweptAt = new Map<string, number>();
let host: string | undefined;

function pidNamespace(): string {
  try {
    return readlinkSync("/proc/self/ns/pid").replace(/\D/g, "");
  } catch {
    return "";
  }
}

/** Tells apart the machines and containers that share a folder, since each has its own process ids. */
function thisHost(): string {
  host ??= hostname().replace(/\W/g, "").slice(0, 32) + pidNamespace();
  return host;
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

function isAbandoned(name: string, modifiedAt: number): boolean {
  const [pid, , , owner] = name.slice(UNFINISHED.length).split("-");
  if (owner !== thisHost()) return Date.now() - modifiedAt > FOREIGN_AGE_MS;
  // An earlier process may have had this one's id.
  if (Number(pid) === process.pid) return modifiedAt < Date.now() - process.uptime() * 1000;
  return !isRunning(Number(pid));
}

/** This is only tidying, so a folder or a file that refuses is passed over. */
function sweep(folder: string): void {
  const quietly = (action: () => void): void => {
    try {
      action();
    } catch {}
  };
  quietly(() => {
    for (const name of readdirSync(folder).filter((each) => each.startsWith(UNFINISHED))) {
      const path = join(folder, name);
      quietly(() => {
        if (isAbandoned(name, lstatSync(path).mtimeMs)) rmSync(path, { recursive: true, force: true });
      });
    }
  });
}

/** A fresh path in a folder, for a file or folder that is being written. Clears what dead processes left there. */
export function unfinishedPath(folder: string): string {
  if (performance.now() - (sweptAt.get(folder) ?? -Infinity) > SWEEP_INTERVAL_MS) {
    if (sweptAt.size >= MAX_SWEPT_FOLDERS) sweptAt.clear();
    sweptAt.set(folder, performance.now());
    sweep(folder);
  }
  return join(folder, `${UNFINISHED}${process.pid}-${threadId}-${Math.random().toString(36).slice(2)}-${thisHost()}`);
}
