// How V8 and malloc size the heaps of a batch's processes.

import { v8 } from "../../native/require.ts";
import { REUSING_MALLOC } from "../../native/system.ts";
import { setV8Flag } from "../v8-flags.ts";

const MANY_PIXEL_BYTES = 16 * 2 ** 20;

/** In one arena, each thread of a codec can take the memory that another has freed. */
export const MALLOC_SETTINGS = { ...REUSING_MALLOC, MALLOC_ARENA_MAX: "1" };

let growth: number | undefined;

/**
 * Left alone, the heap grows for as long as a run lasts, although little in it lives. But decoded pixels count
 * against it too, so with large pictures a tight heap would be collected in full after every file.
 */
export function tuneHeap(hasLargePictures = false): void {
  if (growth === undefined) setV8Flag("semi-space-growth-factor", 1);
  const isRoomy = hasLargePictures || v8().getHeapStatistics().external_memory > MANY_PIXEL_BYTES;
  const wanted = Math.max(growth ?? 0, isRoomy ? 500 : 50);
  if (wanted !== growth) setV8Flag("heap-growing-percent", wanted);
  growth = wanted;
}
