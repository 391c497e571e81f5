// How V8 sizes the heap of a batch's processes. A changed flag voids the compiled code that Node keeps for its own
// modules, so these are set once the modules are loaded, and not on the command line.
import { require } from "../../runtime/require.ts";

function setFlag(flag: string): void {
  const v8: typeof import("node:v8") = require("node:v8");
  v8.setFlagsFromString(flag);
}

/** Left alone, the young generation grows for as long as a run lasts, although little in it lives. */
export function keepHeapSteady(): void {
  setFlag("--semi-space-growth-factor=1");
}

/** Decoded pixels count against a heap that is far smaller than they are, which forces a full collection every few files. */
export function makeRoomForPictures(): void {
  setFlag("--heap-growing-percent=500");
}
