// Runs the passes of a plan on one frame, and bounds what they keep between frames.
import type { Machine } from "../machine.ts";
import { heldBy, type Node } from "../node.ts";
import { allocate, type Storage } from "../storage.ts";
import { MEMO_BUFFER } from "./encode.ts";
import { runWithMemo } from "./memo.ts";
import { MAX_KEPT_BYTES } from "./passes.ts";
import type { Pass, Plan } from "./plan.ts";

/** For all plans together. */
const MAX_TOTAL_KEPT_BYTES = 3 * MAX_KEPT_BYTES;
const NO_MEMO = new Int32Array(1);

/** The passes that have values, in the order of their last use. */
const keepers = new Set<Pass>();
let keptBytes = 0;

function forget(pass: Pass): void {
  keptBytes -= pass.kept?.byteLength ?? 0;
  pass.kept = undefined;
  keepers.delete(pass);
}

export const forgetKept = (plan: Plan): void => plan.passes.forEach(forget);

function keep(pass: Pass, values: Storage): void {
  forget(pass);
  pass.kept = values;
  keptBytes += values.byteLength;
  keepers.add(pass);
  for (const stalest of keepers) {
    if (keptBytes <= MAX_TOTAL_KEPT_BYTES) break;
    forget(stalest);
  }
}

/** Fills `result`. Gives false if too many values were in doubt for the memo, so that the evaluator must serve. */
export function runPlan({ passes }: Plan, nodes: readonly Node[], machine: Machine, result: Storage): boolean {
  const run = (pass: Pass, values: Storage): boolean => {
    const buffers: ArrayBufferView[] = [values, pass.constants, NO_MEMO];
    for (const input of pass.inputs) {
      const source = input < 0 ? resultOf(~input) : heldBy(nodes[input]).values;
      if (!source) return false;
      buffers.push(source);
    }
    pass.refresh();
    if (pass.usesMemo)
      return runWithMemo((memo) =>
        machine.stream(pass.program, buffers.with(MEMO_BUFFER, memo), pass.work, [MEMO_BUFFER]),
      );
    machine.stream(pass.program, buffers, pass.work);
    return true;
  };
  const results: Storage[] = [];
  const resultOf = (index: number): Storage | undefined => {
    if (results[index]) return results[index];
    const pass = passes[index];
    const values = pass.kept ?? allocate(pass.lane, pass.size);
    if (!pass.kept && !run(pass, values)) return undefined;
    if (pass.isKept) keep(pass, values);
    results[index] = values;
    return values;
  };
  return run(passes[passes.length - 1], result);
}
