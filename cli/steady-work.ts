// V8's flags for a process in which frame follows frame. They are not for its start: with any flag changed, V8 refuses
// the compiled code of the modules that are yet to be loaded.
import { steadyWork } from "../runtime/engine/machine.ts";
import { v8 } from "../runtime/require.ts";

function setFlag(name: string, usual: number, steady: number): void {
  const { setFlagsFromString } = v8();
  setFlagsFromString(`--${name}=${steady}`);
  // The cache of compiled code is written at the exit, and has to suit the flags of the next start.
  process.prependListener("exit", () => setFlagsFromString(`--${name}=${usual}`));
}

export function tuneForSteadyWork(): void {
  // Node 20 optimises any function that has run for a few frames. The compiler then takes a core from the kernels for
  // longer than its code saves in the first thousand frames. Later Nodes wait for thousands of calls by themselves.
  if (process.versions.v8.startsWith("11.3."))
    steadyWork.onSharedJobs = () => setFlag("interrupt-budget", 67_584, 1_300_000);
  // Large frames count against a heap that is small beside them, so it would be collected in full after every few.
  steadyWork.onLargeFrames = () => setFlag("heap-growing-percent", 0, 500);
}
