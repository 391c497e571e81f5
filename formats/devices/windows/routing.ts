import type { Owner, Writer } from "../../io/format.ts";
import type { Display } from "./window.ts";

/** Where windows go, as the command that is running has arranged. */
export const windowRouting: {
  /** Takes what every window would show, in place of any display. */
  recording?: { openDisplay(): Display };
  /** Opens a window in the live view, while one is being served. */
  openInView?: (owner: Owner) => Writer;
} = {};

/** What is written over a picture in the terminal goes with it, so a command hands its errors to `keep` as well. */
export const terminalScreen: { keep?: (line: string) => void } = {};
