import { readFileSync } from "node:fs";
import { stripVTControlCharacters as plain } from "node:util";
import { describe, expect, test } from "vitest";
import { halfBlocks } from "../../formats/devices/windows/half-blocks.ts";
import { Grid } from "../../index.ts";
import { folderWith, gridpatch, jsonLines } from "../support/command.js";
import { eventually, flat, inTerminal } from "./support.js";

const piped = (patch, env) => gridpatch(["run", "a.gp"], { cwd: folderWith({ "a.gp": patch }), env });

describe("half blocks", () => {
  test("are two pixels each, and an odd last row has no background", () => {
    const lines = halfBlocks(Grid.of([3, 2], [1, 2, 3, 4, 5, 5]), 2, 9);
    expect(lines).toEqual([
      "\x1b[38;2;1;1;1m\x1b[48;2;3;3;3m▀\x1b[38;2;2;2;2m\x1b[48;2;4;4;4m▀\x1b[0m",
      "\x1b[38;2;5;5;5m▀▀\x1b[0m",
    ]);
  });

  test.each([
    [1080, 1920, 23, 80],
    [1000, 10, 24, 1],
    [1, 5000, 1, 80],
    [1, 1, 24, 48],
  ])("fit %i by %i pixels into 80 columns of 24 rows", (rows, columns, lines, width) => {
    expect(halfBlocks(flat(rows, columns, 9), 80, 24).map((line) => plain(line))).toEqual(
      Array(lines).fill("▀".repeat(width)),
    );
  });

  test("average what they shrink", () => {
    expect(halfBlocks(Grid.of([4, 2], [0, 200]), 1, 1)).toEqual([
      "\x1b[38;2;100;100;100m\x1b[48;2;100;100;100m▀\x1b[0m",
    ]);
  });
});

describe("aalib", () => {
  test("gives a character for each 2 by 2 pixels, by brightness and shape", () => {
    const rows = "0 0 255 255 255 255 0 0 255 0 128   0 0 255 255 0 0 255 255 255 0 128";
    expect(piped(`[#out aalib] <- 2 11 1 # ${rows}`)).toMatchObject({ status: 0, stdout: ' @"_[*\n' });
  });

  test("prints on its page, and dumps it", () => {
    const { stdout, stderr } = piped(`art = [#out aalib X11, autodraw 0] -> [json]
      art <- 2 3 2 # 46 0, print 1 1 4 "é" 7, dump`);
    expect(stderr).toBe("");
    expect(jsonLines(stdout).at(-1)).toMatchObject({
      dims: [2, 4, 2],
      data: [46, 0, 46, 0, 46, 0, 32, 0, 46, 0, 233, 4, 32, 4, 55, 4],
    });
  });

  test("draws by itself again after a bare autodraw", () => {
    expect(piped("[#out aalib, autodraw 0] <- 1 1 2 # 65 0, autodraw, 1 1 2 # 66 0").stdout).toBe("B\n");
  });

  test("lets no code reach the terminal as a control", () => {
    expect(piped("[#out aalib] <- 1 6 2 # 27 0 155 0 10 0 -1 0 55296 0 65 99").stdout).toBe("     A\n");
  });

  test("refuses a bad print", () => {
    const { stderr } = piped("[#out aalib] <- print 1 2, print -1 0 0 a, print 0 0 6 a, print 30000 30000 0 far");
    expect(stderr.trim().split("\n")).toEqual(
      [/expected print Y X/, /for Y, got -1/, /0 to 5 for ATTRIBUTE/].map((pattern) => expect.stringMatching(pattern)),
    );
  });
});

describe("in a terminal", () => {
  const RESTORED = "0 1 1";
  const modes = (terminal) => terminal.tmux("display", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag}").trim();

  test("terminal fills it in colour, follows its size, and restores it on Ctrl-C with the errors", async () => {
    const terminal = inTerminal({ "a.gp": "[#out terminal] <- 2 4 3 # 200 10 30, nonsense" }, "gridpatch run a.gp");
    const screen = () => terminal.tmux("capture-pane", "-pe");
    await eventually(() => plain(screen()).match(/▀{40}\n/g)?.length).toBeGreaterThanOrEqual(8);
    expect(screen()).toContain("38;2;200;10;30m");
    expect(modes(terminal)).toBe("1 0 0");
    terminal.tmux("resize-window", "-x", "20", "-y", "20");
    await eventually(() => plain(screen()).trim()).toBe(Array(5).fill("▀".repeat(20)).join("\n"));
    terminal.tmux("send-keys", "C-c");
    await eventually(terminal.text).toMatch(/^before\n.*unknown message nonsense\nstatus 130$/);
    expect(modes(terminal)).toBe(RESTORED);
  });

  test("aalib draws with attributes, and restores it on SIGTERM", async () => {
    const terminal = inTerminal({ "a.gp": "[#out aalib] <- 400 400 1 # 255, print 1 2 4 hello" }, "gridpatch run a.gp");
    await eventually(() => terminal.text().split("\n").slice(0, 2)).toEqual([
      "@".repeat(40),
      `@@hello${"@".repeat(33)}`,
    ]);
    expect(terminal.tmux("capture-pane", "-pe")).toContain("\x1b[7mhello");
    const shell = terminal.tmux("display", "-p", "#{pane_pid}").trim();
    process.kill(Number(readFileSync(`/proc/${shell}/task/${shell}/children`, "utf8")), "SIGTERM");
    await eventually(terminal.text).toBe("before\nstatus 143");
    expect(modes(terminal)).toBe(RESTORED);
  });

  test("two boxes share it until the run ends", async () => {
    const patch = "[#out aalib] <- 2 2 1 # 255, close\n[metro 10, 1] -> [msg 2 2 1 # 9] -> [#out terminal]";
    const terminal = inTerminal({ "a.gp": patch }, "gridpatch run a.gp --duration 50");
    await eventually(terminal.text).toBe("before\nstatus 0");
    expect(modes(terminal)).toBe(RESTORED);
  });
});
