import { loadAddon } from "./addon.ts";

/** The C++ side, in `src/process.cc`. */
interface ProcessCalls {
  /**
   * On Linux, keeps this thread, and the threads and programs that it starts, from preempting another when they wake:
   * those of libvips wake for every few rows, and the reader of a socket for every 32 KiB. Their share of the
   * processor stays, and so does a policy that the user has chosen.
   */
  scheduleAsBatch(): void;
  /** Starts a thread that kills the process group a second after standard input has closed. */
  startWatchdog(): void;
}

export const loadProcessCalls = (): ProcessCalls | undefined => loadAddon<ProcessCalls>().addon;
