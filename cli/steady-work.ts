// V8's flags for a process in which frame follows frame. They are not for its start: with any flag changed, V8 refuses
// the compiled code of the modules that are yet to be loaded.
import { require } from "../runtime/require.ts";

/** Each has its usual value, and the one that suits frames. */
type Flag = readonly [name: string, usual: number, steady: number];

/** Frames count against a heap that is small beside them, so it would be collected in full after every few. */
const HEAP_GROWTH: Flag = ["heap-growing-percent", 0, 500];

/**
 * Node 20 optimises any function that has run for a few frames. The compiler then takes a core from the kernels for
 * longer than its code saves in the first thousand frames. Later Nodes wait for thousands of calls by themselves.
 */
const OPTIMISER_BUDGET: Flag = ["interrupt-budget", 67_584, 1_300_000];

export function tuneForSteadyWork(): void {
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  const flags = process.versions.v8.startsWith("11.3.") ? [HEAP_GROWTH, OPTIMISER_BUDGET] : [HEAP_GROWTH];
  for (const [name, usual, steady] of flags) {
    setFlagsFromString(`--${name}=${steady}`);
    // The cache of compiled code is written at the exit, and has to suit the flags of the next start.
    process.prependListener("exit", () => setFlagsFromString(`--${name}=${usual}`));
  }
}
