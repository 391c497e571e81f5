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
  const size = ["-x", String(columns), "-y", String(rows)];
  const leader = Number(tmux("new-session", "-d", "-P", "-F", "#{pane_pid}", ...size, ...program));
  onTestFinished(() => {
    tmux("kill-server");
    try {
      // A hang-up alone would have the program write its files while their folder is being removed.
      process.kill(-leader, "SIGKILL");
    } catch {
      // It has ended by itself.
    }
  });
  return {
    tmux,
    screen: (...flags) =>
      tmux("capture-pane", "-p", "-J", "-S", "-1000", ...flags)
        .replace(/ +$/gm, "")
        .trimEnd(),
    write: (text) => tmux("send-keys", "-l", "--", text),
  };
}
