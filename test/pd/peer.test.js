import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../support/command.js";
import { patchFiles } from "./generated.js";
import { inGridpatch, inPureData } from "./peer.js";

test("generated patches print what they do in Pure Data", async () => {
  const folder = folderWith();
  const path = join(folder, "main.pd");
  let lines = 0;
  const printed = (all) => all.filter((line) => line !== "error");
  const property = fc.asyncProperty(patchFiles({ alsoForPureData: true }), async (files) => {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const theirs = printed(inPureData(path));
    expect(printed(await inGridpatch(path))).toEqual(theirs);
    lines += theirs.length;
  });
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 100) });
  expect(lines).toBeGreaterThan(100);
});
