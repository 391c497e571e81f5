import type { Guard } from "../../runtime/editing/editable.ts";
import type { Say } from "../live/journal.ts";
import type { LivePatch } from "../live/live-patch.ts";
import type { Prompt, ReplOutput } from "../live/prompt.ts";

/** The input and output of the REPL: a terminal or a pipe. */
export interface ReplFrontend extends ReplOutput {
  /** Receives the patch's own output, which may come faster than it can be shown. */
  readonly onPatchOutput: Say;
  readonly guard: Guard;
  /** Hands each line to the prompt, until the input ends. */
  read(live: LivePatch, prompt: Prompt): Promise<void>;
  close(): Promise<void>;
}
