import { folderWith, startGridpatch } from "../support/command.js";
import { soon } from "./support.js";

/** Starts a command with the live view and no display, and waits for its address. `files` may be a folder that has them. */
export async function served(files, args = ["run", Object.keys(files)[0], "--view"]) {
  const cwd = typeof files === "string" ? files : folderWith(files);
  const child = startGridpatch(args, {
    cwd,
    env: { DISPLAY: undefined, WAYLAND_DISPLAY: undefined, GRIDPATCH_WINDOW: undefined, XDG_STATE_HOME: cwd },
  });
  await soon(() => child.output.stderr).toMatch(/projector.*\n/);
  const [url, stageUrl] = child.output.stderr.match(/http:\S+/g).map((address) => new URL(address));
  return { cwd, child, url, stageUrl, printed: () => child.output.stdout };
}
