// PulseAudio moves a recording to another microphone when its own is unplugged, and FFmpeg does not notice.
import { execFile, spawn } from "node:child_process";

/** Calls `onGone` if the source of that name is removed, until the signal aborts. Without pactl it never does. */
export function watchPulseSource(name: string, signal: AbortSignal, onGone: () => void): void {
  const options = { signal, env: { ...process.env, LC_ALL: "C" } };
  const events = spawn("pactl", ["subscribe"], { ...options, stdio: ["ignore", "pipe", "ignore"] });
  events.on("error", () => {});
  events.stdout.on("data", (lines: Buffer) => {
    if (!lines.includes("'remove' on source #")) return;
    execFile("pactl", ["list", "short", "sources"], options, (error, list) => {
      const hasIt = list.split("\n").some((line) => line.split("\t", 2).includes(name));
      if (!error && !hasIt) onGone();
    });
  });
}
