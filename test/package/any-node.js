// What must hold on every build of Node.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test, vi } from "vitest";
import { COMMAND, folderWith, ROOT, start } from "../support/command.js";
import { BUILT } from "./support.js";

export const LIBRARY = pathToFileURL(join(ROOT, "dist/index.js")).href;

export const run = (node, args, options = {}) =>
  spawnSync(node, args, { encoding: "utf8", ...options, env: { ...process.env, ...options.env } });

export function testThreadsAndSignals(node, env = {}) {
  test("worker threads that used the library can end, or be terminated", () => {
    const work = `import(${JSON.stringify(LIBRARY)}).then(({ Grid, engineStatus }) => {
      globalThis.kept = Grid.of([2000, 2000], [1]).op("+", 1).values();
      const { parentPort, workerData } = require("node:worker_threads");
      const sent = Grid.of([300, 300], [1]).op("+", 2).values();
      parentPort.postMessage([engineStatus().native, kept[0], sent], [sent.buffer]);
      if (workerData) for (;;) Grid.of([2000, 2000], [1]).op("+", 1).values();
    })`;
    const script = `const { once } = require("node:events");
      (async () => {
        for (const isEndless of [false, true, false]) {
          const worker = new (require("node:worker_threads").Worker)(process.argv[1], { eval: true, workerData: isEndless });
          const [message, exit] = [once(worker, "message"), once(worker, "exit")];
          const [[native, kept, sent]] = await message;
          if (isEndless) worker.terminate();
          await exit;
          console.log(native, kept, sent[89999]);
        }
      })()`;
    expect(run(node, ["-e", script, work], { env })).toMatchObject({
      status: 0,
      stdout: "true 2 3\n".repeat(3),
      stderr: "",
    });
  });

  test("the memory pool is used exactly if V8's functions are", () => {
    const { stdout } = run(node, ["-p", "typeof require(process.argv[1]).allocate", join(ROOT, BUILT)], { env });
    expect(stdout.trim()).toBe(env.GRIDPATCH_NODE_API_ONLY ? "undefined" : "function");
  });

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", env.GRIDPATCH_NODE_API_ONLY ? "SIGTERM" : 143],
  ])("%s breaks into a loop with no end", async (signal, ending) => {
    const endless =
      "[loadbang] -> both = [t b b] -> [until] -> [msg 300 300 # 1] -> [# + 1] -> [#store]:1\nboth:1 -> [print]";
    const child = start(node, [COMMAND, "run", "a.gp"], { cwd: folderWith({ "a.gp": endless }), env });
    await vi.waitFor(() => expect(child.output.stdout).toContain("bang"), { timeout: 60_000 });
    child.kill(signal);
    expect(await child.exited, child.output.stderr).toBe(ending);
  });
}
