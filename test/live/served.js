import { folderWith, startGridpatch } from "../support/command.js";
import { soon } from "./support.js";

/** Starts a command with the live view and no display, and waits for its address. */
export async function served(files, args = ["run", Object.keys(files)[0], "--view"]) {
  const cwd = folderWith(files);
  const child = startGridpatch(args, {
    cwd,
    env: { DISPLAY: undefined, WAYLAND_DISPLAY: undefined, GRIDPATCH_WINDOW: undefined },
  });
  await soon(() => child.output.stderr).toMatch(/http:\S+\n/);
  return { cwd, child, url: new URL(/http:\S+/.exec(child.output.stderr)[0]), printed: () => child.output.stdout };
}
