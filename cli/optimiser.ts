// Node 20 optimises any function that has run for a few frames. The compiler then takes a core from the kernels for
// longer than its code saves in the first thousand frames. Later Nodes wait for thousands of calls by themselves.
import { require } from "../runtime/require.ts";

/** In bytes of bytecode that a function runs between two looks at it. */
const BUDGET = { usual: 67_584, patient: 1_300_000 };

/** Not for the start of a process: with any flag changed, V8 refuses the compiled code of modules yet to be loaded. */
export function delayOptimiser(): void {
  if (!process.versions.v8.startsWith("11.3.")) return;
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  setFlagsFromString(`--interrupt-budget=${BUDGET.patient}`);
  // The cache of compiled code is written at the exit, and has to suit the flags of the next start.
  process.prependListener("exit", () => setFlagsFromString(`--interrupt-budget=${BUDGET.usual}`));
}
