import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { jsonLines } from "../support/command.js";

test.each(["until", "metro 1"])("memory stays flat over 10,000 frames of feedback, driven by [%s]", (driver) => {
  const samples = jsonLines(
    execFileSync(process.execPath, [join(import.meta.dirname, "feedback.mjs"), driver], { encoding: "utf8" }),
  );
  const [early, late] = [samples[0], samples[4]];
  expect(late.bytes).toBeLessThan(early.bytes * 1.25);
  // The pool still grows now and then, when the collector comes later than ever before.
  expect(late.fresh - early.fresh).toBeLessThan(8000 / 200);
});

test("memory stays flat over 10,000 formulas, each with a loop of its own", () => {
  const samples = jsonLines(
    execFileSync(process.execPath, [join(import.meta.dirname, "edits.mjs")], { encoding: "utf8" }),
  );
  // One page of code for each would be 24 MB.
  expect(samples[4].bytes - samples[1].bytes).toBeLessThan(15e6);
});
