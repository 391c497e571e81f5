import type { Grid } from "../../../runtime/index.ts";
import type { Owner, Writer } from "../../io/format.ts";

export interface WindowRecorder {
  /** Whether no window opens on any display. */
  readonly replacesWindows: boolean;
  show(picture: Grid, window: object): void;
  forget(window: object): void;
}

/** What each open window shows, for a recording that starts now. */
export const shownPictures = new Map<object, Grid>();

/** Where windows go, as the command that is running has arranged. */
export const windowRouting: {
  /** Takes what every window shows. */
  recording?: WindowRecorder;
  /** Opens a window in the live view, while one is being served. */
  openInView?: (owner: Owner) => Writer;
} = {};

/** What is written over a picture in the terminal goes with it, so a command hands its errors to `keep` as well. */
export const terminalScreen: { keep?: (line: string) => void } = {};
