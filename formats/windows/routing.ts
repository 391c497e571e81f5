import type { Host, Writer } from "../format.ts";

/** Where windows go, as the command that is running has arranged. */
export const windowRouting: {
  /** A numbered file name that takes what every window would show, in place of any display. */
  record?: string;
  /** Opens a window in the live view, while one is being served. */
  openInView?: (host: Host) => Writer;
} = {};

/** What is written over a picture in the terminal goes with it, so a command hands its errors to `keep` as well. */
export const terminalScreen: { keep?: (line: string) => void } = {};
