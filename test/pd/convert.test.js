import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { writePatch } from "../../cli/convert/writer.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import { folderWith } from "../support/command.js";
import { patchFiles } from "./generated.js";
import { printedBy } from "./peer.js";

test("a converted patch prints what its source does, beside it or in another folder", async () => {
  const folder = folderWith();
  mkdirSync(join(folder, "elsewhere"));
  let [lines, defs] = [0, 0];
  const property = fc.asyncProperty(
    patchFiles({ alsoForPureData: false }),
    fc.constantFrom(".", "elsewhere"),
    async (files, where) => {
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
      const notes = [];
      const note = (_, message) => notes.push(message);
      const text = writePatch(new PatchFiles().read(join(folder, "main.pd")), { folder: join(folder, where), note });
      fc.pre(!notes.some((message) => message.includes("another order")));
      writeFileSync(join(folder, where, "converted.gp"), text);
      const printed = await printedBy(join(folder, "main.pd"));
      expect(await printedBy(join(folder, where, "converted.gp")), text).toEqual(printed);
      lines += printed.length;
      defs += Number(text.includes("def sub"));
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 500) });
  expect(lines).toBeGreaterThan(2000);
  expect(defs).toBeGreaterThan(50);
});
