// The files in ffe12e5 were written by that release, and must never be written again.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RESUME_LOG, ResumeLog } from "../../cli/batch/resume-log.ts";
import { FlowReader } from "../../formats/grains/index.ts";
import { createPatch, Grid, PatchError } from "../../index.ts";
import { folderWith, gridpatch } from "../support/command.js";
import { operatorDigests } from "./operators.js";

const stored = (name) => join(import.meta.dirname, "ffe12e5", name);

test("a patch that the REPL saved prints what it did", () => {
  expect(gridpatch(["run", stored("saved.gp")])).toMatchObject({
    status: 0,
    stdout: readFileSync(stored("saved.txt"), "utf8"),
    stderr: "",
  });
});

test("a .grid file gives its grid of each type", () => {
  const patch = createPatch(`in = [#in ${JSON.stringify(stored("types.grid"))}]`);
  const grids = [];
  patch.listen("in", (grid) => grids.push([grid.type, grid.dims, [...grid.numbers()]]));
  for (let i = 0; i < 6; i++) patch.send("in", ["bang"]);
  patch.close();
  expect(grids).toEqual([
    ["uint8", [2, 3], [0, 1, 2, 100, 253, 2]],
    ...["int16", "int32", "int64"].map((type) => [type, [2, 3], [0, 1, 2, 100, -3, 2]]),
    ...["float32", "float64"].map((type) => [type, [2, 3], [0, 1, 2, 100, -3, 2.5]]),
  ]);
});

test("a batch's state gives what each output was made from", () => {
  const text = readFileSync(stored("batch-state.jsonl"), "utf8");
  const log = new ResumeLog(folderWith({ [RESUME_LOG]: text }));
  expect(log.find("a.pgm")).toMatchObject(JSON.parse(text.split("\n")[1]));
});

test("a flow's ring gives its grains", () => {
  const domain = folderWith();
  cpSync(stored("flows"), domain, { recursive: true });
  const reader = new FlowReader(domain, "notes");
  for (const index of [100, 101]) {
    const { status, data, note } = reader.read(index, { timeout: 0 });
    expect([status, [...data], JSON.parse(note).dims]).toEqual(["OK", Array(16).fill(index), [16]]);
  }
  reader.close();
});

test("integer results, and the arithmetic of floats, are those of the release", () => {
  const released = JSON.parse(readFileSync(stored("operators.json"), "utf8"));
  const names = Object.keys(released).flatMap((key) => /^int32 (.*)/.exec(key)?.[1] ?? []);
  expect(names.length).toBeGreaterThan(100);
  expect(operatorDigests({ Grid, PatchError }, names)).toEqual(released);
});
