// How V8 and malloc size the heaps of a batch's processes. A changed flag of V8 voids the compiled code that Node keeps
// for its own modules, so those are set once the modules are loaded, and not on the command line.
import { REUSING_MALLOC } from "../../native/system.ts";
import { v8 } from "../../runtime/require.ts";

const MANY_PIXEL_BYTES = 16 * 2 ** 20;

/** In one arena, each thread of a codec can take the memory that another has freed. */
export const MALLOC_SETTINGS = { ...REUSING_MALLOC, MALLOC_ARENA_MAX: "1" };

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
