import { readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, jsonLines, startGridpatch } from "../support/command.js";
import { LIFE, lifeAfter, OLD_PATCH, soon } from "./support.js";

const lifeTagged = (tag) => `${LIFE}alive -> [json ${tag}]\n`;

const SAVES = {
  "in place": writeFileSync,
  "by renaming a new file": (file, text) => {
    writeFileSync(`${file}.tmp`, text);
    renameSync(`${file}.tmp`, file);
  },
  "by moving the old one away": (file, text) => {
    renameSync(file, `${file}~`);
    writeFileSync(file, text);
  },
};

test.each(Object.keys(SAVES))("a Game of Life loses no generation to saves %s, good or broken", async (how) => {
  const cwd = folderWith({ "life.gp": lifeTagged("first") });
  const child = startGridpatch(["run", "life.gp", "--watch"], { cwd });
  const save = (text) => SAVES[how](join(cwd, "life.gp"), text);
  await soon(() => child.output.stdout).toContain("first");
  save(`// A new line.\n${lifeTagged("second")}`);
  await soon(() => child.output.stdout).toContain("second");
  save(lifeTagged("never").replace("abs-", "abz-"));
  await soon(() => child.output.stderr).toMatch(/^life.gp:4:26: \[# abz- 6\]: unknown operator abz-.*\n$/);
  await soon(() => child.output.stdout.length).toBeGreaterThan(child.output.stdout.length);
  save(lifeTagged("third"));
  await soon(() => child.output.stdout).toContain("third");
  child.kill("SIGTERM");
  await child.exited;
  const frames = jsonLines(child.output.stdout);
  expect([...new Set(frames.map(({ tag }) => tag))]).toEqual(["first", "second", "third"]);
  expect(frames.map(({ data }) => data)).toEqual(frames.map((_, i) => lifeAfter(i + 1)));
});

test("a patch that is used as a box is watched too, and so is the file behind a link", async () => {
  const inner = (tag) => `[inlet] -> n = [f] -> [+ 1] -> n:1\nn -> [print ${tag}]`;
  const cwd = folderWith({ "real/main.gp": "[metro 10, 1] -> [count]", "count.gp": inner("a") });
  symlinkSync("real/main.gp", join(cwd, "main.gp"));
  const child = startGridpatch(["run", "main.gp", "--watch"], { cwd });
  await soon(() => child.output.stdout).toContain("a: 1");
  writeFileSync(join(cwd, "count.gp"), inner("b"));
  await soon(() => child.output.stdout).toContain("b: ");
  const counts = child.output.stdout.match(/\d+(?=\n)/g).map(Number);
  expect(counts).toEqual(counts.map((_, i) => i));
  writeFileSync(join(cwd, "real/main.gp"), "[quit] <- bang");
  expect(await child.exited).toBe(0);
});

test("with nothing pending it waits, and a file that is gone for a while is no empty patch", async () => {
  const cwd = folderWith({ "a.gp": "n = [f 5] -> [print]\nn <- 6" });
  const child = startGridpatch(["run", "a.gp", "--watch"], { cwd });
  await soon(() => child.output.stdout).toBe("print: 6\n");
  rmSync(join(cwd, "a.gp"));
  await soon(() => child.output.stderr).toContain("cannot read a.gp");
  writeFileSync(join(cwd, "a.gp"), "n = [f 5] -> [print]\nn <- bang");
  await soon(() => child.output.stdout).toBe("print: 6\nprint: 6\n");
});

test("at the prompt, saving over the watched file sends nothing twice", async () => {
  const cwd = folderWith({ "a.gp": "p = [print]\n" });
  const file = join(cwd, "a.gp");
  const child = startGridpatch(["repl", "a.gp", "--watch"], { cwd });
  child.stdin.write("p <- typed\n.save\n");
  await soon(() => readFileSync(file, "utf8")).toBe("p = [print]\np <- typed\n");
  writeFileSync(file, "p = [print]\np <- typed\np <- saved\n");
  await soon(() => child.output.stdout).toBe("print: typed\nprint: saved\n");
  child.stdin.end();
  expect(await child.exited).toBe(0);
});

test("a Pure Data file keeps its slider when a box is put before it", async () => {
  const cwd = folderWith({ "old.pd": OLD_PATCH });
  const child = startGridpatch(["repl", "old.pd", "--watch"], { cwd });
  child.stdin.write("hsl1 <- 42\n");
  await soon(() => child.output.stdout).toBe("level: 42\n");
  const boxes = [
    "#X obj 9 9 loadbang",
    OLD_PATCH.split(";\n")[1],
    "#X obj 30 90 print new",
    "#X connect 0 0 1 0",
    "#X connect 1 0 2 0",
  ];
  writeFileSync(join(cwd, "old.pd"), `#N canvas 0 0 500 400 10;\n${boxes.join(";\n")};\n`);
  await soon(() => child.output.stdout).toMatch(/^level: 42\nnew: 42\n/);
});
