import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { Table } from "../../cli/table.ts";
import { RowBuilder } from "../../formats/pipeline/rows.ts";
import { Grid, list, symbol } from "../../index.ts";
import { folderWith, gridpatch, jsonLines } from "../support/command.js";
import { batch, namesIn, pictures, ppm, succeeds } from "./support.js";

const MEAN = ["-e", "[#stats] -> [column mean]"];

function tableOf(name, frames, columns = []) {
  const path = join(folderWith(), name);
  const table = new Table(path, columns);
  const rows = new RowBuilder();
  for (const [frame, messages] of frames.entries()) {
    for (const [column, message] of messages) rows.record(column, message);
    table.add("a.png", JSON.parse(JSON.stringify(rows.take(frame))));
  }
  table.write();
  return readFileSync(path, "utf8");
}

test("a frame has as many rows as its fullest column, and a list or a grid has a column for each value", () => {
  const blobs = [
    ["at", Grid.of([2], [0.1, -2], "float32")],
    ["area", 5],
    ["at", list([3, 4, 5])],
    ["area", -6],
    ["at", list([7, 8])],
    ["kind", symbol("cell")],
    ["sum", Grid.of([], [2n ** 60n], "int64")],
  ];
  expect(tableOf("t.csv", [blobs, [], [["area", Number.NaN]]], ["area", "unused"]).split("\n")).toEqual([
    "file,frame,area,unused,at_0,at_1,at_2,kind,sum",
    "a.png,0,5,,0.1,-2,,cell,1152921504606846976",
    "a.png,0,-6,,3,4,5,cell,1152921504606846976",
    "a.png,0,,,7,8,,cell,1152921504606846976",
    "a.png,1,,,,,,,",
    "a.png,2,nan,,,,,,",
    "",
  ]);
  expect(() => new RowBuilder().record("all", Grid.of([100, 100], [0]))).toThrow("at most 4096 values");
});

test("text stays text in each kind of table, as Python reads it", () => {
  const texts = ["=1+1", "+a", "-a", "@a", 'a,"b"', "a\tb", "a\nb", "a\rb", "a;=b", "é[1]"];
  const frames = texts.map((text) => [["=name", symbol(text)]]);
  const read = `import csv, io, json, sys
print(json.dumps([row[2] for row in csv.reader(io.StringIO(sys.stdin.buffer.read().decode(), newline=""), delimiter=sys.argv[1])]))`;
  for (const [name, delimiter] of Object.entries({ "t.csv": ",", "t.TSV": "\t" })) {
    const cells = JSON.parse(
      execFileSync("/usr/bin/python3", ["-c", read, delimiter], { input: tableOf(name, frames) }),
    );
    expect(cells).toEqual(["=name", ...texts].map((text) => text.replace(/^[=+@-]/, "'$&")));
  }
  expect(jsonLines(tableOf("t.jsonl", frames))).toEqual(
    texts.map((text, frame) => ({ file: "a.png", frame, "=name": text })),
  );
});

test("a table needs no pictures, keeps the order of the inputs, and is resumed from a log beside it", () => {
  const cwd = folderWith({ "z/a.ppm": ppm(1), "in/a10.ppm": ppm(10), "in/a2.ppm": ppm(2), "in/a.ppm": "P6" });
  const args = [...MEAN, "z", "in", "in/a2.ppm", "--table", "new/t.csv", "--jobs", "2"];
  const means = () =>
    parse(readFileSync(join(cwd, "new/t.csv")), { columns: true }).map((row) => [row.file, row.mean_2]);
  expect(batch(cwd, ...args).stderr).toContain("3 done, 1 failed");
  const rows = [
    ["z/a.ppm", "1"],
    ["in/a2.ppm", "2"],
    ["in/a10.ppm", "10"],
  ];
  expect(means()).toEqual(rows);
  writeFileSync(join(cwd, "in/a.ppm"), ppm(7));
  expect(succeeds(cwd, ...args, "--resume").stderr).toContain("1 done, 0 failed, 3 up to date");
  expect(means()).toEqual(rows.toSpliced(1, 0, ["in/a.ppm", "7"]));
  expect(namesIn(cwd, "new")).toEqual([".gridpatch-batch-t.csv", "t.csv"]);
});

test("apply gives a row for each frame, under its own file's name, and keeps standard output for the table", () => {
  const filter = `[inlet] -> [#stats] -> [column mean] -> [#export_list] -> [print]
    [loadbang] -> [msg symbol \${file.stem}] -> [column stem]
    [loadbang] -> [f \${file.index}] -> [column index]`;
  const cwd = folderWith({ ...pictures(2), "f.gp": filter, "two.ppm": Buffer.concat([ppm(3), ppm(4)]) });
  const run = (input) => gridpatch(["apply", "f.gp", input, "--table", "-"], { cwd });
  const heading = "file,frame,mean_0,mean_1,mean_2,stem,index\n";
  expect(run("two.ppm")).toMatchObject({
    stdout: `${heading}two.ppm,0,3,3,3,two,0\ntwo.ppm,1,4,4,4,two,0\n`,
    stderr: "print: 3 3 3\nprint: 4 4 4\n",
  });
  expect(run("in").stdout).toBe(`${heading}in/000.ppm,0,0,0,0,000,0\nin/001.ppm,1,1,1,1,001,1\n`);
});

test.each([
  [["--table", "t.xlsx"], "expected a .csv, .tsv or .jsonl file"],
  [["--table", "-", "--report", "-"], "the report and the table would both be written to -"],
  [["--table", "-", "--resume"], "--resume needs -o, or a file"],
  [["--table", "t.csv", "-e", "[column file]"], "every table has a column file already"],
  [["--report", "look.cube", "-e", "[#lut look.cube]"], "would overwrite the input look.cube"],
])("%j is refused before any work", (args, message) => {
  const cwd = folderWith({ ...pictures(1), "look.cube": "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n" });
  expect(batch(cwd, ...MEAN, "in", ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(readFileSync(join(cwd, "look.cube"), "utf8")).toContain("LUT_1D_SIZE");
  expect(existsSync(join(cwd, "t.csv"))).toBe(false);
});
