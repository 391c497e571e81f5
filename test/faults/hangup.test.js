import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, folderWith, gridpatch, startGridpatch } from "../support/command.js";
import { inTmux } from "../support/terminal.js";
import { framesIn, pgm, unfinishedIn, until } from "./support.js";

const RECORDER = "[metro 5, 1] -> [msg 16 16 3 # 9] -> o = [#out rec.mkv] -> [print frame]\n";
const RUNAWAY = `${RECORDER}o -> [delay 0] -> [until] -> [f]\n`;

test.each([
  ["run", RECORDER],
  ["run", RUNAWAY],
  ["repl", RECORDER],
])("SIGHUP, sent twice, finishes the files of %s", async (command, patch) => {
  const cwd = folderWith({ "rec.gp": patch });
  const running = startGridpatch([command, "rec.gp"], { cwd });
  await until(() => running.output.stdout.includes("frame"));
  running.kill("SIGHUP");
  const again = setInterval(() => unfinishedIn(cwd).length > 0 && running.kill("SIGHUP"), 5);
  const status = await running.exited;
  clearInterval(again);
  // The last SIGHUP may come as Node is leaving.
  expect([129, "SIGHUP"]).toContain(status);
  expect(framesIn(join(cwd, "rec.mkv"))).toBeGreaterThan(0);
  expect(unfinishedIn(cwd)).toEqual([]);
});

test("SIGHUP finishes the frames that apply has done", async () => {
  const cwd = folderWith();
  const running = startGridpatch(["apply", "-e", "[# + 1]", "-", "out.pgm"], { cwd });
  running.stdin.write(Buffer.concat([pgm(1), pgm(2)]));
  const written = () => unfinishedIn(cwd).map((name) => readFileSync(join(cwd, name)).length);
  await until(() => written()[0] > pgm(0).length);
  running.kill("SIGHUP");
  expect(await running.exited).toBe(129);
  expect(readFileSync(join(cwd, "out.pgm")).subarray(0, pgm(2).length)).toEqual(pgm(2));
});

test.each(["run", "repl"])("closing a real terminal finishes the files of %s", async (command) => {
  const cwd = folderWith({ "rec.gp": RECORDER });
  const terminal = inTmux(["sleep", "1000"], { cwd, env: { XDG_STATE_HOME: cwd } });
  terminal.tmux("new-window", process.execPath, COMMAND, command, "rec.gp");
  await until(() => terminal.screen().includes("frame"));
  terminal.tmux("kill-window");
  await until(() => existsSync(join(cwd, "rec.mkv")));
  expect(existsSync(join(cwd, "rec.part.mkv"))).toBe(false);
  expect(framesIn(join(cwd, "rec.mkv"))).toBeGreaterThan(0);
});

test.each([
  "run p.gp",
  "help",
  "help #in",
  "fmt -",
  "graph p.gp",
  "doctor --json",
  "completion bash",
  "--help",
  "--version",
  "run --help",
])("a full standard output is named by %s", (line) => {
  const cwd = folderWith({ "p.gp": "[print] <- 1\n" });
  const full = openSync("/dev/full", "w");
  const { status, stderr } = gridpatch(line.split(" "), { cwd, input: "[f]\n", stdio: ["pipe", full, "pipe"] });
  closeSync(full);
  expect(stderr).toMatch(/^[^\n]*cannot write to standard output: no space left on device\n$/);
  expect(stderr).not.toContain("internal");
  expect(status).toBe(1);
});
