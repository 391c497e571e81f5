import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, gridpatch, startGridpatch } from "../support/command.js";
import { contentsOf, pgm, until } from "./support.js";

test.each([
  ["no/such/rec.pgm", "there is no folder no/such"],
  ["no/such/rec%d.png", "there is no folder no/such"],
  ["no/such/rec.mkv", "there is no folder no/such"],
  ["folder.gsf", "it is a folder"],
])("an edit to [#out %s] fails, and the recording goes on", (name, cause) => {
  const cwd = folderWith({ "folder.gsf/x": "" });
  const input = `o = [#out rec.pgm, append 1]\no <- 1 1 1 # 1\no = [#out ${name}]\no <- 1 1 1 # 2\n`;
  const { status, stderr } = gridpatch(["repl"], { cwd, input });
  expect(stderr).toContain(cause);
  expect(status).toBe(1);
  expect(readFileSync(join(cwd, "rec.pgm"))).toEqual(Buffer.concat([pgm(1), pgm(2)]));
});

const LOADED = "x = [print up]\nx <- 1\n";

test("a script's save that meets a changed file spares it, and says where the typed patch is kept", async () => {
  const cwd = folderWith({ "p.gp": LOADED });
  const running = startGridpatch(["repl", "p.gp"], { cwd, env: { XDG_STATE_HOME: cwd } });
  await until(() => running.output.stdout.includes("up"));
  writeFileSync(join(cwd, "p.gp"), `${LOADED}// an hour of work\n`);
  running.stdin.end("y = [+ 2]\n.save\n.save ./p.gp\n");
  expect(await running.exited).toBe(1);
  const { stderr } = running.output;
  expect(stderr.match(/p.gp has changed on disk/g)).toHaveLength(2);
  expect(readFileSync(/kept in (\S+)/.exec(stderr)[1], "utf8")).toBe(`${LOADED}y = [+ 2]\n`);
  expect(readFileSync(join(cwd, "p.gp"), "utf8")).toBe(`${LOADED}// an hour of work\n`);
});

test(".save spares a picture, and a patch that is used as a box", () => {
  const cwd = folderWith({ "a.pgm": pgm(1), "inc.gp": "[inlet] -> [+ 1] -> [outlet]\n" });
  const before = contentsOf(cwd);
  const { stderr } = gridpatch(["repl"], { cwd, input: "x = [inc]\n.save a.pgm\n.save inc.gp\n" });
  expect(stderr).toMatch(/a name that ends in .gp.*\n.*uses that file as a box/);
  expect(contentsOf(cwd)).toEqual(before);
});
