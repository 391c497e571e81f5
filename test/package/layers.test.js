import { expect, test } from "vitest";
import { layerFaults } from "../../scripts/layers.mjs";

const faultsOf = (files) => layerFaults(new Map(Object.entries(files)));

test("an import may point down the layers, or stay within one", () => {
  expect(faultsOf({ "cli/a.ts": 'import "../library/b.ts"; import "./c.ts"; import "node:fs";' })).toEqual([]);
});

test.each([
  ["objects/a.ts", 'import { b } from "../library/b.ts";', "library/ is not below objects/"],
  ["cli/batch/a.ts", 'await import("../repl/b.ts");', "cli/repl/ is not below cli/batch/"],
  ["objects/hosted/a.ts", 'import { readFileSync } from "node:fs";', "from the Host"],
  ["elsewhere/a.ts", "", "in no layer"],
])("%s may not hold `%s`", (file, text, fault) => {
  expect(faultsOf({ [file]: text })).toEqual([expect.stringContaining(fault)]);
});

test("a circle is found through types too", () => {
  const files = { "runtime/a.ts": 'import type { B } from "./b.ts";', "runtime/b.ts": 'export * from "./a.ts";' };
  expect(faultsOf(files)).toEqual(["a circle: runtime/a.ts → runtime/b.ts → runtime/a.ts"]);
});
