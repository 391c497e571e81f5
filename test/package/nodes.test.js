// One installed copy under several real builds of Node, and in their worker threads.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { COMMAND, folderWith, ROOT, start } from "../support/command.js";
import { condaBin } from "../support/conda.js";
import { BUILT, cachesIn, copyOfPackage, PREBUILT } from "./support.js";

const PATCH = "[loadbang] -> [msg 300 300 # 1 2 3] -> [# * 2] -> [#fold +] -> [#fold +] -> [print]";
const LIBRARY = pathToFileURL(join(ROOT, "dist/index.js")).href;

const nodes = { own: process.execPath };

beforeAll(async () => {
  // These two have one version of V8, and crash on each other's compiled code.
  for (const version of ["20.17", "20.20"]) nodes[version] = join(await condaBin(`nodejs=${version}`), "node");
  nodes.newest = join(await condaBin("nodejs"), "node");
}, 600_000);

const run = (node, args, options = {}) =>
  spawnSync(node, args, { encoding: "utf8", ...options, env: { ...process.env, ...options.env } });

test("each Node keeps a code cache of its own, so switching to and fro crashes none", () => {
  const root = copyOfPackage({ [PREBUILT]: BUILT });
  const cwd = folderWith({ "a.gp": PATCH });
  expect(run(nodes["20.20"], [join(root, "scripts/cache.cjs")])).toMatchObject({ status: 0, stderr: "" });
  expect(cachesIn(root)).toHaveLength(1);
  for (const name of ["20.17", "20.20", "newest", "20.17", "newest"])
    expect(run(nodes[name], [join(root, "dist/gridpatch.cjs"), "run", "a.gp"], { cwd }), name).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("360000"),
      stderr: "",
    });
  expect(cachesIn(root)).toHaveLength(3);
  expect(run(nodes["20.17"], [join(root, "scripts/cache.cjs")])).toMatchObject({ status: 0, stderr: "" });
});

test("the addon needs no symbol of V8 or of Node's C++ interface to load", () => {
  const { stdout } = run("nm", ["--dynamic", "--demangle", "--undefined-only", join(ROOT, BUILT)]);
  expect(stdout).toContain("napi_create_function");
  expect(stdout).not.toMatch(/\b(v8|node)::/);
});

test("a worker thread can be terminated as it calls a kernel", () => {
  // Small grids make many calls, so that about one termination in twenty lands just before one.
  const work = `import(${JSON.stringify(LIBRARY)}).then(({ Grid }) => {
    for (let turn = 0; ; turn++) {
      Grid.of([30, 30], [1]).op("+", 1).values();
      if (turn === 200) require("node:worker_threads").parentPort.postMessage("busy");
    }
  })`;
  const script = `(async () => {
    for (let i = 0; i < 60; i++) {
      const worker = new (require("node:worker_threads").Worker)(process.argv[1], { eval: true });
      await require("node:events").once(worker, "message");
      await worker.terminate();
    }
    console.log("done");
  })()`;
  expect(run(nodes.newest, ["-e", script, work])).toMatchObject({ signal: null, stdout: "done\n", stderr: "" });
});

describe.each([
  ["own", {}],
  ["newest", {}],
  ["own", { GRIDPATCH_NODE_API_ONLY: "1" }],
])("on the %s Node with %o", (name, env) => {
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
    expect(run(nodes[name], ["-e", script, work], { env })).toMatchObject({
      status: 0,
      stdout: "true 2 3\n".repeat(3),
      stderr: "",
    });
  });

  test("the memory pool is used exactly if V8's functions are", () => {
    const { stdout } = run(nodes[name], ["-p", "typeof require(process.argv[1]).allocate", join(ROOT, BUILT)], { env });
    expect(stdout.trim()).toBe(env.GRIDPATCH_NODE_API_ONLY ? "undefined" : "function");
  });

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", env.GRIDPATCH_NODE_API_ONLY ? "SIGTERM" : 143],
  ])("%s breaks into a loop with no end", async (signal, ending) => {
    const endless =
      "[loadbang] -> both = [t b b] -> [until] -> [msg 300 300 # 1] -> [# + 1] -> [#store]:1\nboth:1 -> [print]";
    const child = start(nodes[name], [COMMAND, "run", "a.gp"], { cwd: folderWith({ "a.gp": endless }), env });
    await vi.waitFor(() => expect(child.output.stdout).toContain("bang"), { timeout: 60_000 });
    child.kill(signal);
    expect(await child.exited, child.output.stderr).toBe(ending);
  });
});
