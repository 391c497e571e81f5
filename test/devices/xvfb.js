// A real X server, for the tests and the benchmark.
import { spawn } from "node:child_process";
import { once } from "node:events";

/** It picks a free display number itself, and listens on no network port. */
export async function startXvfb(screen, ...flags) {
  const args = ["-displayfd", "1", "-screen", "0", screen, "-nolisten", "tcp", "-noreset", ...flags];
  const child = spawn("Xvfb", args, { stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(child, "exit");
  const [line] = await Promise.race([
    once(child.stdout, "data"),
    exited.then(() => Promise.reject(new Error("Xvfb ended"))),
  ]);
  const number = Number(line);
  const stop = () => {
    child.kill("SIGCONT");
    child.kill();
    return exited;
  };
  return { number, child, stop, env: { ...process.env, DISPLAY: `:${number}` } };
}
