// Most cases are too small to reach a kernel in an ordinary run. Here every grid of two values or more does.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { configureEngine, engineStatus } from "../../index.ts";
import { runText } from "../support/patch.js";
import { expectRecorded, fileOf, NAMES } from "./cases.js";

const { instructionSets = [] } = engineStatus();

test("WebAssembly and the processor's own kernels are among the instruction sets", () => {
  const own = process.arch === "arm64" ? "neon" : "baseline";
  expect(instructionSets, "run: node scripts/prebuild.mjs wasm").toEqual(expect.arrayContaining(["wasm", own]));
});

describe.each([...new Set([instructionSets[0], instructionSets.at(-1)])])("on %s", (simd) => {
  test.each(NAMES)("%s", async (name) => {
    configureEngine({ simd, smallestDeferred: 2 });
    const file = fileOf(name);
    const { printed, problems } = await runText(readFileSync(file, "utf8"), { file });
    expectRecorded(name, { stdout: printed.join("\n"), stderr: problems.join("\n") });
  });
});
