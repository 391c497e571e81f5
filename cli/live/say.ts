import { isatty } from "node:tty";
import { STDERR } from "../../formats/io/descriptors.ts";
import type { Say } from "../../live/session/journal.ts";
import { complain, print } from "../console.ts";

/** For a command that has no prompt to keep clear of. */
export const sayPlainly: Say = (tone, text) => {
  if (tone === "print" || tone === "answer") print(text);
  else if (tone !== "note" || isatty(STDERR)) complain(text);
};
