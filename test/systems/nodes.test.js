// One installed copy under several real builds of Node, and in their worker threads.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LIBRARY, run, testThreadsAndSignals } from "../package/any-node.js";
import { BUILT, cachesIn, copyOfPackage, PREBUILT } from "../package/support.js";
import { folderWith } from "../support/command.js";
import { condaBin } from "../support/conda.js";
import { NEWEST_NODE } from "./support.js";

const PATCH = "[loadbang] -> [msg 300 300 # 1 2 3] -> [# * 2] -> [#fold +] -> [#fold +] -> [print]";

const nodeOf = async (spec) => join(await condaBin(spec), "node");

const nodes = {
  // These two have one version of V8, and crash on each other's compiled code.
  20.17: await nodeOf("nodejs=20.17.0"),
  "20.20": await nodeOf("nodejs=20.20.2"),
  newest: await nodeOf(NEWEST_NODE),
};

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

describe("on the newest Node", () => testThreadsAndSignals(nodes.newest));
