import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, gridpatch, startGridpatch } from "../support/command.js";
import { OLD_PATCH, soon } from "./support.js";

const repl = (input, args = [], cwd = folderWith()) => gridpatch(["repl", ...args], { input, cwd });

test("it ends with its input, though a clock is running, and writes only what was asked for", () => {
  const input = "m = [metro 100000] -> [json m]\nm <- 1\n[display] <- 1 2\n.save x.gp";
  expect(repl(input)).toMatchObject({
    status: 0,
    stderr: "",
    stdout: '{"tag":"m","message":["bang"]}\ndisplay: 1 2\n',
  });
});

test("a failed statement is reported with its line, the rest go on, and the status is 1", () => {
  const { status, stdout, stderr } = repl(
    "a = [f]\na -> [print never]\n  // why\n  -> [prnt]\na -> [print]\na <- 1\nb = [f",
  );
  expect([status, stdout]).toEqual([1, "print: 1\n"]);
  expect(stderr).toMatch(/^prompt:4:6: \[prnt\]: unknown class.*\nprompt:7:5: this \[ is never closed; expected \]\n$/);
});

test.each([
  ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
])("it reads %s", (_, encode) => {
  expect(repl(encode("é = [print é]\r\né <- 1\r\né <- 2"))).toMatchObject({ status: 0, stdout: "é: 1\né: 2\n" });
});

test("a script gets every line of a flood", () => {
  expect(repl("u = [until] -> [print]\nu <- 5000").stdout).toBe("print: bang\n".repeat(5000));
});

test("help, a profile, and a peek that has to wait for a clock", () => {
  const { stdout } = repl("?#fold\nd = [delay 30] -> g = [#for 0 3]\nd <- bang\n.profile\n.peek g");
  expect(stdout).toMatch(/Folds the last dimension.*\[delay 30\].*\ng: dims \[3\], int32, from 0 to 2: 0 1 2\n$/s);
});

test("[quit] and .quit end it while the pipe is still open", async () => {
  for (const line of ["[quit] <- bang", ".quit"]) {
    const child = startGridpatch(["repl"]);
    child.stdin.write(`${line}\n[print] <- 1\n`);
    expect([await child.exited, child.output.stdout]).toEqual([0, ""]);
  }
});

test("deleting a box finishes its file, and SIGTERM finishes the others", async () => {
  const cwd = folderWith();
  const child = startGridpatch(["repl"], { cwd });
  child.stdin.write("a = [#out a.grid] <- 1\nb = [#out b.grid] <- 1 2\ndel a\n[print] <- done\n");
  await soon(() => child.output.stdout).toContain("done");
  expect(readFileSync(join(cwd, "a.grid"))).toHaveLength(12);
  child.kill("SIGTERM");
  expect(await child.exited).toBe(143);
  expect(readFileSync(join(cwd, "b.grid"))).toHaveLength(20);
});

test(".load takes a file's patch, and can be undone", () => {
  const cwd = folderWith({ "a.gp": "param n = 1\nx = [+ $n] -> [print]", "my b.gp": "x = [* 10] -> [print]" });
  const { stdout } = repl("x <- 1\n.load my b.gp\nx <- 1\n.undo\nx <- 1", ["a.gp", "n=2"], cwd);
  expect(stdout).toBe("print: 3\nprint: 10\nprint: 3\n");
});

test("a patch that does not load, or --watch with none, is a fault of usage", () => {
  const cwd = folderWith({ "bad.gp": "[nope]" });
  expect(repl("", ["bad.gp", "--view"], cwd)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^bad.gp:1:1/),
  });
  expect(repl("", ["--watch"])).toMatchObject({ status: 2, stderr: "gridpatch: --watch needs a patch to watch\n" });
});

test("a Pure Data patch is edited by lent names, and saved as text that runs the same", () => {
  const cwd = folderWith({ "old.pd": OLD_PATCH });
  const input = "print1 = [prnt]\nhsl1 -> twice = [* 2] -> [print twice]\nmsg1 <- bang\n.save new.gp\n.save new.pd";
  const { stdout, stderr } = repl(input, ["old.pd"], cwd);
  expect(stdout).toBe("level: 75\ntwice: 150\n");
  expect(stderr).toMatch(/unknown class prnt.*give it a name that ends in .gp/s);
  expect(gridpatch(["run", "new.gp"], { cwd })).toMatchObject({ status: 0, stdout });
});
