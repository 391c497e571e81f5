import type { Guard } from "../../runtime/patch/editable.ts";
import type { Say } from "./journal.ts";
import type { LivePatch } from "./live-patch.ts";
import type { Prompt, Voice } from "./prompt.ts";

/** Where the user of the REPL sits: at a terminal, or at the far end of a pipe. */
export interface Seat extends Voice {
  /** Takes what the patch says, which may be a flood. */
  readonly hear: Say;
  readonly guard: Guard;
  /** Hands each line to the prompt, until the input ends. */
  read(live: LivePatch, prompt: Prompt): Promise<void>;
  close(): Promise<void>;
}
