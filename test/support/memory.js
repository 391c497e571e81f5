// Peak resident memory. The system's own count, ru_maxrss, would start from that of the process that spawned it.
import { readFileSync } from "node:fs";

export const peakMegabytesIn = (status) => (Number(/VmHWM:\s*(\d+)/.exec(status)[1]) * 1024) / 1e6;

export const peakMegabytesOf = (pid) => peakMegabytesIn(readFileSync(`/proc/${pid}/status`, "utf8"));

/** A script for `node -r`, which prints its process's status at the end. */
export const STATUS_PROBE = `if (require("node:worker_threads").isMainThread)
  process.on("exit", () => console.error(require("node:fs").readFileSync("/proc/self/status", "utf8")));`;
