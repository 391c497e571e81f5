import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { LoadError } from "../../index.ts";
import { writePatch } from "../../live/convert/writer.ts";
import { classes } from "../../objects/index.ts";
import { dryRun } from "../../runtime/editing/dry-run.ts";
import { parsePatch } from "../../runtime/patch/library.ts";
import { folderWith, gridpatch } from "../support/command.js";
import { observed } from "../support/patch.js";
import { EXAMPLES } from "./peer.js";

const START = "#N canvas 0 0 450 300 12;\n#X obj 10 10 loadbang;\n";

test.each([
  ["", "1:1: expected #N canvas, which starts a Pure Data file, got nothing"],
  ["\n<html>not found</html>\n", "2:1: expected #N canvas, which starts a Pure Data file, got <html>not found</html>"],
  ["#X obj 10 10 print;", "1:1: expected #N canvas, which starts a Pure Data file, got #X obj 10 10 print"],
  [`${START}#X obj 10 40 pri`, "3:1: this record has no ; at its end; is the file cut short?"],
  [`${START}#X msg 10 40 a \\;`, "3:1: this record has no ; at its end; is the file cut short?"],
  [`${START}#X obj 10 40 print\n#X connect 0 0 1 0;`, "3:1: this record has no ; at its end"],
  [`${START}#X obj ten 40 print;`, "3:1: expected the numbers x and y after #X obj, got ten 40"],
  [`${START}#X text;`, "3:1: expected the numbers x and y after #X text, got nothing"],
  [`${START}#X conect 0 0 1 0;`, "3:1: expected a record such as #X obj, got #X conect; did you mean #X connect?"],
  [`${START}#X msg 10 40 a;\nb;`, "4:1: expected a record such as #X obj, got b"],
  [
    `${START}#X connect 0 0 1;`,
    "3:1: expected four whole numbers after #X connect: box, outlet, box, inlet, got 0 0 1",
  ],
  [
    `${START}#X connect 0 -1 0 0;`,
    "3:1: expected four whole numbers after #X connect: box, outlet, box, inlet, got 0 -1 0 0",
  ],
  [`${START}#X connect 0 0 7 0;`, "3:1: there is no box 7 to connect; this canvas has 1 item, counted from 0"],
  [`${START}#X restore 10 10 pd a;`, "3:1: this closes a subpatch, but none is open"],
  [`${START}#N canvas 0 0 9 9 a 0;\n#X obj 1 1 f;`, "3:1: this subpatch is never closed; expected #X restore"],
  [START + "#N canvas 0 0 9 9 a 0;\n".repeat(200), "103:1: patches are past the limit of 100 deep"],
  [`${START}#X msg 1 1 ${"(".repeat(5000)};`, "3:1: brackets are past the limit of 100 deep"],
])("damaged file %# gets an error with its line", (text, message) => {
  expect(() => parsePatch(text, "old.pd")).toThrow(new RegExp(`^old\\.pd:${message.replace(/[.?]/g, "\\$&")}$`));
});

test.each(["run", "check", "graph", "convert"])("%s refuses a damaged file with status 2", (command) => {
  const cwd = folderWith({ "old.pd": `${START}#X connect 0 0 7 0;` });
  const { status, stdout, stderr } = gridpatch([command, "old.pd"], { cwd });
  expect(stdout + stderr).toMatch(/^old\.pd:3:1: there is no box 7/);
  expect(status).toBe(2);
});

const PIECES = [
  ...';,\\$(){}[]"# \n-',
  "\\;",
  "\\,",
  "\\$1",
  "\\\\\\$0",
  "\\ ",
  "1e999",
  "99999999999",
  "4096",
  "#X",
  "#N canvas 0 0 1 1;",
  "#X pop;",
  "#X restore 0 0 pd;",
  "constructor",
  "__proto__",
  "//",
  "→",
  "msg",
  "inlet",
  "args",
];

test("a mutated file loads or gets an error with its line, and what loads converts to a patch that loads", () => {
  const folder = join(EXAMPLES, "2.control.examples");
  const samples = readdirSync(folder)
    .filter((name) => name.endsWith(".pd"))
    .map((name) => readFileSync(join(folder, name), "latin1").replace(/(#X text \d+ \d+ \w+)(\\.|[^;])*/gs, "$1"));
  const edit = fc.tuple(
    fc.nat(),
    fc.oneof(fc.constant(0), fc.nat(12)),
    fc.oneof(fc.constantFrom(...PIECES), fc.string({ maxLength: 3, unit: "binary" })),
  );
  const outcomes = { loaded: 0, refused: 0 };
  const property = fc.property(
    fc.constantFrom(...samples),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (sample, edits) => {
      const text = edits.reduce(
        (text, [at, length, piece]) =>
          text.slice(0, at % text.length) + piece + text.slice((at % text.length) + length),
        sample,
      );
      let source;
      try {
        source = parsePatch(text, "old.pd");
      } catch (error) {
        if (!(error instanceof LoadError)) throw error;
        expect(error.place.line).toBeLessThanOrEqual(text.split(/\r\n?|\n/).length);
        outcomes.refused++;
        return;
      }
      const { patch, problems } = observed(text, { file: "old.pd" });
      patch.close();
      expect(problems.filter((problem) => problem.includes("internal error"))).toEqual([]);
      // A box that is wrong only for want of the patch's arguments is kept as it is.
      const { faults } = dryRun(parsePatch(writePatch(source, { classes })), { classes });
      expect(faults.filter(({ message }) => !/\$\d/.test(message))).toEqual([]);
      outcomes.loaded++;
    },
  );
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 2000) });
  expect(Math.min(outcomes.loaded, outcomes.refused)).toBeGreaterThan(200);
});
