// The addon in this Node and its worker threads. test/systems/nodes.test.js tries other builds of Node.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/command.js";
import { run, testThreadsAndSignals } from "./any-node.js";
import { BUILT } from "./support.js";

test("the addon needs no symbol of V8 or of Node's C++ interface to load", () => {
  const { stdout } = run("nm", ["--dynamic", "--demangle", "--undefined-only", join(ROOT, BUILT)]);
  expect(stdout).toContain("napi_create_function");
  expect(stdout).not.toMatch(/\b(v8|node)::/);
});

describe.each([{}, { GRIDPATCH_NODE_API_ONLY: "1" }])("with %o", (env) => testThreadsAndSignals(process.execPath, env));
