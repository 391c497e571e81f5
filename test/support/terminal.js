// A real terminal, which tmux provides.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { folderWith } from "./command.js";

/** Runs a program in a terminal that lasts for one test. */
export function inTmux(program, { cwd, env, columns = 200, rows = 50 }) {
  const socket = join(folderWith(), "tmux");
  const options = { cwd, encoding: "utf8", env: { ...process.env, TMUX: undefined, LC_ALL: "C.UTF-8", ...env } };
  const tmux = (...words) => execFileSync("tmux", ["-u", "-S", socket, "-f", "/dev/null", ...words], options);
  tmux("new-session", "-d", "-x", String(columns), "-y", String(rows), ...program);
  onTestFinished(() => void tmux("kill-server"));
  return {
    tmux,
    screen: (...flags) =>
      tmux("capture-pane", "-p", "-J", "-S", "-1000", ...flags)
        .replace(/ +$/gm, "")
        .trimEnd(),
    write: (text) => tmux("send-keys", "-l", "--", text),
  };
}
