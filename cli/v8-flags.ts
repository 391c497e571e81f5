// V8's flags are changed late, and never on the command line: with any flag changed, V8 refuses the compiled code of
// the modules that are yet to be loaded.
import { v8 } from "../native/require.ts";

const DEFAULTS = { "heap-growing-percent": 0, "interrupt-budget": 67_584, "semi-space-growth-factor": 2 };

export function setV8Flag(name: keyof typeof DEFAULTS, value: number): void {
  const { setFlagsFromString } = v8();
  setFlagsFromString(`--${name}=${value}`);
  // The cache of compiled code is written at the exit, and has to suit the flags of the next start.
  process.prependListener("exit", () => setFlagsFromString(`--${name}=${DEFAULTS[name]}`));
}

/**
 * Node 20 optimises any function that has run for a few frames. The compiler then takes a core from the kernels for
 * longer than its code saves in the first thousand frames. Later Nodes wait for thousands of calls by themselves.
 */
export function optimiseLater(): void {
  if (process.versions.v8.startsWith("11.3.")) setV8Flag("interrupt-budget", 1_300_000);
}
