// V8's flags for a process in which frame follows frame.
import { steadyWork } from "../runtime/engine/machine.ts";
import { optimiseLater, setV8Flag } from "./v8-flags.ts";

export function tuneForSteadyWork(): void {
  steadyWork.onSharedJobs = optimiseLater;
  // Large frames count against a heap that is small beside them, so it would be collected in full after every few.
  steadyWork.onLargeFrames = () => setV8Flag("heap-growing-percent", 500);
}
