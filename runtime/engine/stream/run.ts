// Runs the passes of a plan on one frame, and bounds what they keep between frames.
import { FLAG_BYTES } from "../loops/loop.ts";
import type { Machine } from "../machine.ts";
import { allocate, type Storage } from "../storage.ts";
import { FLAG_BUFFER, MEMO_BUFFER } from "./encode.ts";
import { runWithMemo } from "./memo.ts";
import { MAX_KEPT_BYTES } from "./passes.ts";
import type { Pass, Plan } from "./plan.ts";

/** For all plans together. */
const MAX_TOTAL_KEPT_BYTES = 3 * MAX_KEPT_BYTES;
const NO_MEMO = new Int32Array(new ArrayBuffer(4));
const flag = new Uint8Array(new ArrayBuffer(FLAG_BYTES));

/** The passes that have values, in the order of their last use. */
const keepers = new Set<Pass>();
let keptBytes = 0;

function forget(pass: Pass): void {
  keptBytes -= pass.kept?.byteLength ?? 0;
  pass.kept = undefined;
  keepers.delete(pass);
}

/** Frees all that a plan holds. It must not run again. */
export function dropPlan(plan: Plan): void {
  plan.isDropped = true;
  for (const pass of plan.passes) {
    forget(pass);
    for (const loop of pass.loops.values()) loop.free();
  }
}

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

/** A loop may meet a rare case, which takes a careful plan. If the memo overflows, the evaluator must serve. */
export type Outcome = "done" | "rare" | "overflow";

/** The memory of a node, by its index in the survey. */
type Inputs = (index: number) => Storage;

/** Fills `result` from a pass, after running those that it reads. */
export function runPlan(plan: Plan, inputs: Inputs, machine: Machine, result: Storage, index = 0): Outcome {
  const pass = plan.passes[index];
  const buffers: ArrayBufferView[] = [result, pass.constants, NO_MEMO, flag];
  for (let i = 0; i < pass.inputs.length; i++) {
    const input = pass.inputs[i];
    const earlier = input < 0 ? plan.passes[~input] : undefined;
    const values = earlier ? (earlier.kept ?? roomFor(earlier)) : inputs(input);
    if (earlier && !earlier.kept) {
      const outcome = runPlan(plan, inputs, machine, values, ~input);
      if (outcome !== "done") return outcome;
    }
    if (earlier?.isKept) keep(earlier, values);
    buffers.push(values);
  }
  pass.refresh();
  const { program, work, updated } = pass;
  if (!updated.includes(MEMO_BUFFER)) {
    flag.fill(0);
    machine.stream(program, buffers, work, updated);
  } else {
    const isAnswered = runWithMemo((memo) => {
      flag.fill(0);
      machine.stream(program, buffers.with(MEMO_BUFFER, memo), work, updated);
    });
    if (!isAnswered) return "overflow";
  }
  return updated.includes(FLAG_BUFFER) && flag.some(Boolean) ? "rare" : "done";
}

/** Memory for a pass. One that runs for every frame is a line, and uses the same each time. */
function roomFor(pass: Pass): Storage {
  if (pass.isKept) return allocate(pass.lane, pass.size);
  pass.line ??= allocate(pass.lane, pass.size);
  return pass.line;
}
