import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { writePatch } from "../../live/convert/writer.ts";
import { classes } from "../../objects/index.ts";
import { dryRun } from "../../runtime/editing/dry-run.ts";
import { PatchFiles, parsePatch } from "../../runtime/patch/library.ts";
import { folderWith, gridpatch } from "../support/command.js";
import { chains, pdFile } from "./files.js";
import { patchFiles } from "./generated.js";
import { EXAMPLES, printedBy } from "./peer.js";

test("a converted patch prints what its source does, beside it or in another folder", async () => {
  const folder = folderWith();
  mkdirSync(join(folder, "elsewhere"));
  let [lines, defs, merges] = [0, 0, 0];
  const property = fc.asyncProperty(
    patchFiles({ alsoForPureData: false }),
    fc.constantFrom(".", "elsewhere"),
    async (files, where) => {
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
      const notes = [];
      const note = (_, message) => notes.push(message);
      const text = writePatch(new PatchFiles().read(join(folder, "main.pd")), {
        classes,
        folder: join(folder, where),
        note,
      });
      fc.pre(!notes.some((message) => message.includes("another order")));
      writeFileSync(join(folder, where, "converted.gp"), text);
      const printed = await printedBy(join(folder, "main.pd"));
      expect(await printedBy(join(folder, where, "converted.gp")), text).toEqual(printed);
      lines += printed.length;
      merges += Number(text.includes("[t a]"));
      defs += Number(text.includes("def sub"));
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 500) });
  expect(lines).toBeGreaterThan(1000);
  expect(merges).toBeGreaterThan(5);
  expect(defs).toBeGreaterThan(30);
});

const converted = (canvas) => writePatch(parsePatch(pdFile(canvas), "old.pd"), { classes });

test("it writes chains, with names only where a box is needed twice, and comments beside their boxes", () => {
  const canvas = chains(
    [
      ["text A counter."],
      ["text "],
      ["tgl 15 0 empty empty empty 17 7 0 10 -262144 -1 -1 0 1", "metro 100", "f", "+ 1"],
      ["#for ( 0 0 ) ( 2 2 )", "#unpack 8", "print"],
      ["text the corners"],
    ],
    [5, 0, 4, 1],
  );
  canvas.boxes[1] = "";
  expect(converted(canvas)).toBe(`// A counter.

float = [f]
[tgl] -> [metro 100] -> float -> [+ 1] -> float:1

// the corners
[#for (0 0) (2 2)] -> [#unpack 8, order right] -> [print]
`);
});

test("a subpatch becomes a def, which takes the dollar signs that it shares as params", () => {
  const inner = { name: "add it", ...chains([["inlet", "expr $f1 + $1", "s $0-sum"]]) };
  expect(
    converted(
      chains([
        ["msg 1", inner],
        ["r $0-sum", "print"],
      ]),
    ),
  ).toBe(`[msg 1] -> [add_it $0 $1]
[r $0-sum] -> [print]

def add_it
  param id
  param arg1

  [inlet] -> [expr $f1 + \${arg1}] -> [s \${id}-sum]
end
`);
});

test("a patch of ours keeps its params, names, sends and defs", () => {
  const text = `param gain = (1 2)

twice = [double]
twice -> [# * $gain] -> [print "a b"]

twice <- 1 2, 0.5

def double
  [inlet] -> [# << 0x1] -> [outlet]
end
`;
  expect(writePatch(parsePatch(text), { classes })).toBe(text);
});

test("every patch of Pure Data's manual converts to one that loads, with all its comments", () => {
  const names = readdirSync(EXAMPLES, { recursive: true }).filter((name) => name.endsWith(".pd"));
  expect(names.length).toBeGreaterThan(200);
  const squeezed = (text) => text.replace(/^ *\/\/|\s/gm, "");
  const commentsIn = ({ comments, boxes }) => [
    ...comments,
    ...boxes.flatMap(({ subpatch }) => (subpatch ? commentsIn(subpatch) : [])),
  ];
  for (const name of names) {
    const source = new PatchFiles().read(join(EXAMPLES, name));
    const text = writePatch(source, { classes });
    const { faults } = dryRun(parsePatch(text, `${source.file}.gp`), { classes });
    expect(faults.map(({ message }) => message)).toEqual([]);
    const all = squeezed(text);
    expect(
      commentsIn(source.model).filter((comment) => !all.includes(comment.text.replace(/\s/g, ""))),
      name,
    ).toEqual([]);
  }
});

test("the command writes a file that runs, and says what it could not carry over", () => {
  const canvas = chains([["loadbang", "part 2", "print"], ["osc~ 440", "dac~"], ["list nonsense"]], [0, 0, 2, 5]);
  const cwd = folderWith({
    "old/old.pd": pdFile(canvas),
    "old/part.pd": pdFile(chains([["inlet", "f $1", "outlet"]])),
  });
  const { status, stdout, stderr } = gridpatch(["convert", "old/old.pd", "-o", "new.gp"], { cwd });
  expect([status, stdout]).toEqual([0, ""]);
  expect(stderr.trim().split("\n")).toEqual([
    "old/old.pd:1:1: [patch]: warning: boxes of unknown classes become defs that do nothing: dac~, osc~",
    expect.stringMatching(/^old\/old.pd:7:1: \[list nonsense\]: warning: .* got nonsense; the box does nothing$/),
    "old/old.pd:4:1: [print]: warning: there is no inlet 5, so its cord is left out",
  ]);
  expect(gridpatch(["run", "new.gp"], { cwd })).toMatchObject({ status: 0, stdout: "print: 2\n", stderr: "" });
  expect(readFileSync(join(cwd, "new.gp"), "utf8")).toContain("def part\n");
  // Beside its source, the patch still finds the abstraction.
  expect(gridpatch(["convert", "old/old.pd"], { cwd }).stdout).toMatch(
    /^\[loadbang\] -> \[part 2\] -> \[print\]\n(?!.*def part)/s,
  );
});

test.each([
  [["old.pd", "-o", "old.pd"], 2, "expected a .gp file to write, got old.pd"],
  [["new.gp"], 2, "expected a Pure Data file, got new.gp"],
  [["missing.pd"], 2, "cannot read missing.pd: no such file"],
  [["old.pd", "-o", "nowhere/new.gp"], 1, "cannot write nowhere/new.gp: there is no folder nowhere"],
])("convert %j is refused", (args, status, message) => {
  const old = pdFile(chains([["loadbang", "print"]]));
  const cwd = folderWith({ "old.pd": old, "new.gp": "[print]" });
  expect(gridpatch(["convert", ...args], { cwd })).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(readFileSync(join(cwd, "old.pd"), "utf8")).toBe(old);
});
