import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { liveWith } from "../live/support.js";
import { folderWith, gridpatch } from "../support/command.js";
import { runText } from "../support/patch.js";
import { pgm } from "./support.js";

describe("a decimal comma", () => {
  test.each([
    ["[* 0,5]", "0,5"],
    ["[# * -12,25, 3]", "-12,25"],
    ["[msg 1 0,5]", "0,5"],
    ["[f] <- 2,5", "2,5"],
    ["def half\n[* 0,5]\nend\n[half]\n[half]", "0,5"],
  ])("draws one warning in %j", async (text, number) => {
    expect((await runText(text)).problems).toEqual([expect.stringContaining(`warning: the comma in ${number} ends`)]);
  });

  test.each(["[* 0, 5]", "[f] <- 1,2,3", '[print "0,5"]', "[expr max(0,5)]", "[msg $1,5]", "[f] <- 0.5,2 // 0,5"])(
    "is not seen in %s",
    async (text) => expect((await runText(text)).problems).toEqual([]),
  );

  test("draws a warning at the prompt, and from check", () => {
    const { type } = liveWith();
    expect(type("x = [* 0,5]", "x <- 1,5").join()).toMatch(/write 0\.5 .*write 1\.5 /);
    const { status, stderr } = gridpatch(["check", "p.gp"], { cwd: folderWith({ "p.gp": "[* 0,5]" }) });
    expect(stderr).toContain("p.gp:1:1: [* 0,5]: warning: the comma in 0,5");
    expect(status).toBe(0);
  });
});

describe("a param that looks like a number", () => {
  const USES = [
    "[print] <- symbol shot-${n}",
    '[print] <- symbol "$n"',
    "[print] <- symbol $n",
    "[msg symbol $n] -> p\n[print $n] <- $n",
  ];

  test.each([
    ["007", "7"],
    ["1.50", "1.5"],
    ["1e3", "1000"],
    ["0x10", "16"],
    ["+5", "5"],
    ["12", "12"],
  ])("%s keeps its spelling as a default, an argument, and when handed on", async (text, value) => {
    const body = `p = [print]\n${USES.join("\n").replace("[msg", "[loadbang] -> [msg")}`;
    const symbol = `print: symbol ${text}`;
    const expected = [symbol, `print: symbol shot-${text}`, symbol, symbol, `${text}: ${value}`];
    const inner = `def inner\nparam n\n${body}\nend\n`;
    for (const patch of [
      `param n = ${text}\n${body}`,
      `${inner}[inner ${text}]`,
      `param m = ${text}\n${inner}[inner $m]`,
    ])
      expect(await runText(patch)).toEqual({ printed: expected, problems: [] });
  });

  test("is its value in a formula", async () => {
    const { printed } = await runText("param n = 0x10\n[loadbang] -> [expr ${n} + 1] -> [print]");
    expect(printed).toEqual(["print: 17"]);
  });

  test("from the command line keeps its spelling in file names, and through .save", () => {
    const cwd = folderWith({
      "p.gp": "param n\n[#out shot-${n}.pgm] <- 1 1 1 # $n\n[#out ppm file $n] <- 1 1 1 # 255\n",
    });
    expect(gridpatch(["repl", "p.gp", "n=007"], { cwd, input: ".save\n" }).stderr).toBe("");
    expect(readdirSync(cwd).sort()).toEqual(["007", "p.gp", "shot-007.pgm"]);
    expect(readFileSync(join(cwd, "shot-007.pgm"))).toEqual(pgm(7));
    expect(readFileSync(join(cwd, "p.gp"), "utf8")).toContain("param n = 007");
  });
});

test("a patch is found as a box whatever the case of its suffix", async () => {
  const folder = folderWith({ "Inc.GP": "[inlet] -> [+ 1] -> [outlet]" });
  expect((await runText("x = [Inc] -> [print]\nx <- 1", { path: [folder] })).printed).toEqual(["print: 2"]);
});
