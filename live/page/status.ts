// The line below the editor. It is green only while the text that is shown is running, and drawing if it can.
import type { State } from "../view/protocol.ts";
import { byId } from "./dom.ts";
import type { EditorStatus } from "./editor/editor.ts";

export interface Circumstances {
  readonly state: Partial<State>;
  readonly editor?: EditorStatus;
  readonly isStuck?: boolean;
  readonly hasEnded?: boolean;
}

type Status = readonly [tone: "running" | "warning" | "error" | "note", text: string];

function statusOf({ state, editor, isStuck, hasEnded }: Circumstances): Status {
  const { framesASecond, textMarks = [], text = "" } = state;
  if (hasEnded) return ["note", "The run has ended"];
  if (isStuck) return ["error", "The patch has run away, and nothing is being drawn"];
  if (!editor) return ["note", "Connecting"];
  const { fault, isChanged, isOvertaken } = editor;
  if (fault) return ["error", `${fault.line ? `Line ${fault.line}: ` : ""}${fault.message}`];
  const errors = textMarks.filter(({ isWarning }) => !isWarning).length;
  const failures = errors === 1 ? "a box has failed" : `${errors} boxes have failed`;
  const unapplied = `Not applied yet${isOvertaken ? "; the patch has changed meanwhile" : ""}`;
  const suffix = isChanged ? `. ${unapplied}` : "";
  if (errors > 0)
    return ["error", `${framesASecond === 0 ? "Nothing is being drawn:" : "Running, but"} ${failures}${suffix}`];
  if (framesASecond === 0 && !state.isAtRest) return ["warning", `Nothing is being drawn${suffix}`];
  if (isChanged) return ["warning", unapplied];
  if (framesASecond === 0) return ["running", "Running, and waiting for an event"];
  if (text.trim() === "") return ["note", "The patch is empty"];
  return framesASecond === null && state.screens?.length === 0
    ? ["note", "Running, with no window to draw in"]
    : ["running", "Running"];
}

export function showStatus(circumstances: Circumstances): void {
  const [tone, text] = statusOf(circumstances);
  const verdict = byId("verdict");
  if (verdict.textContent !== text) verdict.textContent = text;
  verdict.className = tone;
  byId("revert").hidden = !circumstances.editor?.isChanged || circumstances.hasEnded === true;
  byId("interrupt").hidden = !circumstances.isStuck;
}
