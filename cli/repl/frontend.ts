import type { Say } from "../../live/session/journal.ts";
import type { LivePatch } from "../../live/session/live-patch.ts";
import type { Prompt, ReplOutput } from "../../live/session/prompt.ts";
import type { Guard } from "../../runtime/editing/editable.ts";

/** The input and output of the REPL: a terminal or a pipe. */
export interface ReplFrontend extends ReplOutput {
  /** Receives the patch's own output, which may come faster than it can be shown. */
  readonly onPatchOutput: Say;
  readonly guard: Guard;
  /** Hands each line to the prompt, until the input ends. */
  read(live: LivePatch, prompt: Prompt): Promise<void>;
  close(): Promise<void>;
}
