// The page in Chromium never loses work.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gridpatch } from "../support/command.js";
import { pixelOf, viewing } from "./browser.js";
import { OLD_PATCH, soon } from "./support.js";

const PIECE = "// A piece.\nscreen = [#canvas 4 4 10] -> level\nlevel = [# + 100] -> [#out window]\n";
const at = (level, text = PIECE) => text.replace(/# \+ \d+/, `# + ${level}`);
const shown = (page) => async () => (await pixelOf(page.locator("#stage canvas"))())[0];
const choose = (page, name) => page.getByRole("button", { name, exact: true }).click();

function filesIn(cwd) {
  return {
    read: (name = "p.gp") => readFileSync(join(cwd, name), "utf8"),
    overwrite: (text) => writeFileSync(join(cwd, "p.gp"), text),
  };
}

test("under --watch, my edits and another editor's saves are merged, or shown side by side", async () => {
  const { page, cwd, write, apply, code, enter, textOf } = await viewing({ "p.gp": PIECE }, [
    "run",
    "p.gp",
    "--view",
    "--watch",
  ]);
  const { read, overwrite } = filesIn(cwd);
  const theirs = PIECE.replace("4 4", "6 6");
  await write(at(50));
  overwrite(theirs);
  await soon(textOf("figcaption")).toContain("6 × 6");
  await page.keyboard.press("Control+s");
  await soon(read).toBe(at(50, theirs));

  await apply(at(60, theirs));
  await soon(shown(page)).toBe(60);
  overwrite(at(50));
  await soon(code).toBe(at(60));

  overwrite(at(70));
  await choose(page, "Compare");
  await soon(textOf("#comparison")).toMatch(/# \+ 60.*# \+ 70/s);
  expect(await shown(page)()).toBe(60);
  await choose(page, "Keep theirs");
  await soon(shown(page)).toBe(70);
  await soon(() => page.isVisible("#unsaved")).toBe(false);

  await write(at(80));
  overwrite(at(90));
  await soon(shown(page)).toBe(90);
  await page.keyboard.press("Control+s");
  await choose(page, "Keep mine");
  await soon(read).toBe(at(80));
  await enter(".versions");
  await soon(textOf("#log")).toMatch(/\d {2}level = \[# \+ 90.*\d {2}level = \[# \+ 60/s);
});

test("without --watch, a save over a changed file asks, writes no other file, and keeps CRLF", async () => {
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const { page, cwd, write, code, enter, textOf } = await viewing({ "p.gp": crlf(PIECE), "other.gp": "[f]\n" });
  const { read, overwrite } = filesIn(cwd);
  const theirs = PIECE.replace("A piece", "Theirs");
  overwrite(crlf(theirs));
  await write(at(50));
  await page.keyboard.press("Control+s");
  await choose(page, "Cancel");
  expect([await page.textContent("#verdict"), await page.textContent("#log")]).toEqual([
    "The file has changed on disk. Not saved",
    "",
  ]);
  await page.keyboard.press("Control+s");
  await choose(page, "Merge");
  await soon(read).toBe(crlf(at(50, theirs)));

  overwrite(crlf(at(70, theirs)));
  await write(at(60, theirs));
  await page.keyboard.press("Control+s");
  await choose(page, "Merge");
  await soon(code).toMatch(/<<<<<<< mine\n.*60.*\n=======\n.*70.*\n>>>>>>> theirs/);
  await write(at(65, theirs));
  await page.keyboard.press("Control+s");
  await soon(read).toBe(crlf(at(65, theirs)));

  await enter("extra = [f]");
  await enter(".load other.gp");
  await soon(textOf("#trail")).toBe("other.gp");
  await soon(textOf("#log")).toContain("the unsaved edits of p.gp are kept in");
  await enter(".undo");
  await soon(textOf("#trail")).toBe("p.gp");
  await page.keyboard.press("Control+s");
  await soon(read).toContain("extra = [f]");
  await page.keyboard.press("Control+Shift+s");
  await page.locator(".cm-panel input").fill("x.png");
  await page.keyboard.press("Enter");
  await soon(textOf("#verdict")).toContain("a name that ends in .gp");
  expect([read("other.gp"), readdirSync(cwd)]).toEqual(["[f]\n", ["gridpatch", "other.gp", "p.gp"]]);
});

test("an array, a #many and a #color count as unsaved, and a save holds them", async () => {
  const patch = "ramp = [table ramp 3]\ncells = [#many tgl 2 2] -> [print cells]\nink = [#color] -> [print ink]\n";
  const { page, cwd, box, enter } = await viewing({ "p.gp": patch });
  for (const change of [
    () => box("ramp").locator(".graph").click(),
    () => box("cells").locator(".member").nth(2).click(),
    () => box("ink").getByLabel("green").fill("127.6"),
    () => enter("[print typed] <- 1"),
  ]) {
    expect(await page.isVisible("#unsaved")).toBe(false);
    await change();
    await page.locator("#unsaved").waitFor();
    await page.keyboard.press("Control+s");
    await page.locator("#unsaved").waitFor({ state: "hidden" });
  }
  expect(filesIn(cwd).read()).toMatch(/^ramp <- 0 0 \S+ 0$/m);
  expect(gridpatch(["run", "p.gp"], { cwd })).toMatchObject({
    stderr: "",
    stdout: "cells: 2 2 # 0 0 1 0\nink: 3 # 0 127 0\ntyped: 1\n",
  });
});

test("a Pure Data patch keeps its places through Apply, and its controls through a save and an edit", async () => {
  const patch = `${OLD_PATCH}#X obj 120 120 tgl 15 0 empty empty empty 17 7 0 10 -262144 -1 -1 0 1;\n#X floatatom 120 160 5 0 0 0 - - -;\n`;
  const { page, cwd, box, apply, code } = await viewing({ "old.pd": patch });
  const values = () =>
    Promise.all([page.getByRole("checkbox").isChecked(), page.inputValue(".field"), page.inputValue("[type=range]")]);
  await box("tgl1").click();
  await box("floatatom1").locator("input").fill("42");
  await page.keyboard.press("Enter");
  await box("msg1").click();
  await soon(values).toEqual([true, "42", "75"]);
  await page.keyboard.press("Control+Enter");
  await page.keyboard.press("Control+s");
  await page.locator(".cm-panel input").press("Enter");
  await soon(() => readdirSync(cwd)).toContain("old.gp");
  await soon(code).toBe(filesIn(cwd).read("old.gp"));
  expect((await code()).match(/<- .*/g)).toEqual(["<- 75", "<- 1", "<- 42"]);
  expect([await values(), await box("hsl1").evaluate(({ offsetLeft }) => offsetLeft)]).toEqual([
    [true, "42", "75"],
    30,
  ]);
  await apply(`${await code()}more = [f]\n`);
  await box("more").waitFor();
  await soon(values).toEqual([true, "42", "75"]);
});

test("after kill -9 the page takes no typing, and the next run offers all the work and saves it to its file", async () => {
  const text = `${PIECE}on = [tgl]\nn = [f]\n`;
  const { page, cwd, box, enter, write, code, child } = await viewing({ "p.gp": text });
  await write(at(50, text));
  await page.locator("#unsaved").waitFor();
  await box("on").click();
  await enter("n <- 7");
  const recovery = join(cwd, "gridpatch/recovery");
  const work = `${at(50, text)}n <- 7\non <- 1\n`;
  await soon(() => readdirSync(recovery).map((name) => readFileSync(join(recovery, name), "utf8"))).toContain(work);
  child.kill("SIGKILL");
  await page.locator("#end-notice").waitFor();
  await page.locator(".cm-line").first().click();
  await page.keyboard.type("lost");
  expect([await code(), await page.isDisabled("#line")]).toEqual([at(50, text), true]);
  const [download] = await Promise.all([page.waitForEvent("download"), choose(page, "Download")]);
  expect(readFileSync(await download.path(), "utf8")).toBe(at(50, text));

  const next = await viewing(cwd, ["run", "p.gp", "--view"]);
  await choose(next.page, "Restore");
  await soon(shown(next.page)).toBe(50);
  await next.page.keyboard.press("Control+s");
  await soon(filesIn(cwd).read).toBe(work);
  await soon(() => readdirSync(recovery)).toEqual([]);
  expect(await next.page.locator(".notice").count()).toBe(0);
});

test("a value from the command line is shown on its param, and gives way to an edit of it", async () => {
  const text = `param rows = 4\n${PIECE.replace("4 4", "$rows 4")}`;
  const { page, cwd, apply, textOf } = await viewing({ "p.gp": text }, ["run", "p.gp", "rows=90", "--view"]);
  await soon(textOf(".run-message")).toContain("the command line has set this to 90");
  expect(await page.isVisible("#unsaved")).toBe(false);
  await apply(text.replace("= 4", "= 8"));
  await soon(textOf("figcaption")).toContain("8 × 4");
  await page.keyboard.press("Control+s");
  await soon(filesIn(cwd).read).toBe(text.replace("= 4", "= 8"));
});

test("Record writes a movie while the window stays, and no stream key reaches the log", async () => {
  const { page, cwd, enter, textOf } = await viewing({ "p.gp": PIECE.replace("4 4", "16 16") });
  await page.click("#record");
  await soon(textOf("#log")).toMatch(/recording to p-.*\.mp4/);
  await page.waitForTimeout(300);
  await page.click("#record");
  await soon(textOf("#log")).toMatch(/recorded \d.* s to p-/);
  expect([readdirSync(cwd).filter((name) => name.endsWith(".mp4")).length, await shown(page)()]).toEqual([1, 100]);
  await enter("// rtmp://127.0.0.1/live/SECRET");
  expect(await page.evaluate(() => document.body.textContent + JSON.stringify(sessionStorage))).not.toContain("SECRET");
});
