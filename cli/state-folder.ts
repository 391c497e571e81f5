import { homedir } from "node:os";
import { join } from "node:path";

/** Where the prompt's history and the recovery files are kept. */
export const stateFolder = (): string =>
  join(process.env.XDG_STATE_HOME || join(homedir(), ".local", "state"), "gridpatch");
