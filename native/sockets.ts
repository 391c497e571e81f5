// Node gives a child's output only as a stream, which allocates and copies each 64 KiB. A plain descriptor can be read
// straight into a frame.
import { loadAddon } from "./addon.ts";

/** The C++ side, in `src/devices/sockets.cc`. macOS lacks it. */
interface SocketCalls {
  /** Fills in the two descriptors, or gives 0. */
  openSocketPair?(ends: Int32Array): 0 | 1;
}

export type SocketPair = readonly [ours: number, theirs: number];

export function openSocketPair(): SocketPair | undefined {
  const ends = new Int32Array(2);
  return loadAddon<SocketCalls>().addon?.openSocketPair?.(ends) ? [ends[0], ends[1]] : undefined;
}
