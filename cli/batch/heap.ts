// How V8 and malloc size the heaps of a batch's processes. A changed flag of V8 voids the compiled code that Node keeps
// for its own modules, so those are set once the modules are loaded, and not on the command line.
import { v8 } from "../../runtime/require.ts";

const MANY_PIXEL_BYTES = 16 * 2 ** 20;

/** With these in its environment, glibc gives each picture the memory of the one before, and not new pages. */
export const MALLOC_SETTINGS = {
  MALLOC_ARENA_MAX: "1",
  MALLOC_MMAP_THRESHOLD_: String(32 * 2 ** 20),
  MALLOC_TRIM_THRESHOLD_: String(128 * 2 ** 20),
};

let growth: number | undefined;

/**
 * Left alone, the heap grows for as long as a run lasts, although little in it lives. But decoded pixels count
 * against it too, so with large pictures a tight heap would be collected in full after every file.
 */
export function tuneHeap(): void {
  if (growth === undefined) v8().setFlagsFromString("--semi-space-growth-factor=1");
  const wanted = Math.max(growth ?? 0, v8().getHeapStatistics().external_memory > MANY_PIXEL_BYTES ? 500 : 50);
  if (wanted !== growth) v8().setFlagsFromString(`--heap-growing-percent=${wanted}`);
  growth = wanted;
}
