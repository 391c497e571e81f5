// The REPL in a real terminal, which tmux provides.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, folderWith, SAMPLE } from "../support/command.js";
import { peakMegabytesOf } from "../support/memory.js";
import { inTmux } from "../support/terminal.js";
import { LIFE, lifeAfter, soon } from "./support.js";

async function terminal(args = [], { cwd = folderWith(), columns } = {}) {
  const program = ["sh", "-c", '"$@"; echo "status $?"; read line', "sh", process.execPath, COMMAND, "repl", ...args];
  const { tmux, screen, write } = inTmux(program, {
    cwd,
    columns,
    env: { GRIDPATCH_HISTORY: undefined, XDG_STATE_HOME: cwd },
  });
  const press = (...keys) => tmux("send-keys", ...keys);
  const pid = () => {
    const parent = tmux("display", "-p", "#{pane_pid}").trim();
    return Number(readFileSync(`/proc/${parent}/task/${parent}/children`, "utf8"));
  };
  await soon(screen).toMatch(/gp>/);
  return {
    screen,
    press,
    write,
    pid,
    enter: (line) => write(`${line}\r`),
    lastLine: () => screen().split("\n").at(-1),
  };
}

test("a running Game of Life is broken and mended without losing its world", async () => {
  const { enter, screen } = await terminal(["life.gp"], { cwd: folderWith({ "life.gp": LIFE }) });
  const ages = () => [...screen().matchAll(/^age: (\d+)$/gm)].map(([, age]) => Number(age));
  const worlds = () =>
    [...screen().matchAll(/^alive: .*: ([01 ]+)$/gm)].map(([, cells]) => cells.split(" ").map(Number));

  enter("rule = [#convolv (3 3 # 1)]");
  await soon(screen).toContain("did you mean #convolve?");
  enter(".peek age");
  await soon(ages).toHaveLength(1);

  // This one loads, and fails on every frame.
  enter("rule = [#fold + (3 # 0)]");
  await soon(screen).toMatch(/\[#fold \+ \(3 # 0\)\]: .*expected dims/);
  enter("del world");
  enter(".undo");
  enter(".peek alive");
  enter(".peek age");
  enter("rule = [#convolve (3 3 # 2 2 2 2 1 2 2 2 2)]");
  await soon(ages).toHaveLength(2);
  expect(ages()[1]).toBeGreaterThan(ages()[0]);
  expect(worlds()).toEqual([lifeAfter(ages()[1] + 1)]);
});

test("Ctrl-C stops a runaway, whatever set it off, and the patch goes on", async () => {
  const { enter, press, screen, lastLine } = await terminal();
  const interruptions = () => screen().match(/^interrupted$/gm)?.length ?? 0;
  enter("m = [metro 20, 1] -> n = [f] -> [+ 1] -> n:1");
  const starts = ["go <- bang", "[delay 1, bang] -> go", "[loadbang] -> go"];
  enter("go = [t b] -> loop = [until] -> [f] -> [print spin]");
  for (const [i, start] of starts.entries()) {
    const floods = () =>
      screen()
        .split("interrupted")
        .at(-1)
        .match(/lines not shown/g)?.length ?? 0;
    enter(start);
    await soon(floods).toBeGreaterThan(1);
    press("C-c");
    await soon(interruptions).toBe(i + 1);
    await soon(lastLine).toBe("gp>");
  }
  enter(".peek n");
  await soon(screen).toMatch(/^n: \d+$/m);
  enter(".list");
  await soon(screen).toMatch(/-> \[print spin\]\n\[delay 1, bang\] -> go\n\[loadbang\] -> go\ngp>$/);
});

test("a flood is counted in bounded memory, and its last line is shown", async () => {
  const { enter, screen, pid } = await terminal();
  enter("loop = [until] -> n = [f] -> [+ 1] -> n:1");
  enter(`n -> [print ${"x".repeat(150)}]`);
  enter("loop <- 2000000");
  await soon(screen).toMatch(/x: 1999999\ngp>$/);
  const hidden = [...screen().matchAll(/… (\d+) lines? not shown/g)].reduce((sum, [, count]) => sum + Number(count), 0);
  expect(hidden + screen().match(/x: \d+$/gm).length).toBe(2_000_000);
  // The lines come to 320 MB.
  expect(peakMegabytesOf(pid())).toBeLessThan(200);
});

test("output does not garble a line that is being typed, even one that wraps", async () => {
  const { enter, write, press, screen } = await terminal([], { columns: 40 });
  const ticks = () => screen().match(/^n: \d+$/gm)?.length ?? 0;
  enter("m = [metro 50] -> n = [f] -> [+ 1] -> n:1");
  enter("n -> [print n]");
  enter("m <- 1");
  await soon(ticks).toBeGreaterThan(0);
  const line = "[print one two three four five six seven] <- ";
  for (const piece of [line.slice(0, 20), line.slice(20), "13"]) {
    write(piece);
    await soon(ticks).toBeGreaterThan(ticks() + 2);
  }
  press("Left");
  await soon(ticks).toBeGreaterThan(ticks() + 2);
  enter("2");
  await soon(screen).toContain("six seven: 123");
  const lines = screen().split("gp> m <- 1\n")[1].split("\n");
  expect(lines.filter((each) => !/^(n: \d+|gp>)$/.test(each))).toEqual([
    `gp> ${line}123`,
    "one two three four five six seven: 123",
  ]);
  const counts = lines.flatMap((each) => /^n: (\d+)$/.exec(each)?.[1] ?? []).map(Number);
  expect(counts).toEqual(counts.map((_, i) => i));
});

test("Tab completes, lines go on, Ctrl-C drops them, and history outlives the run", async () => {
  const cwd = folderWith();
  const first = await terminal([], { cwd });
  first.write("kept = [#conv");
  await soon(first.lastLine).toMatch(/#conv$/);
  first.press("Tab");
  await soon(first.lastLine).toBe("gp> kept = [#convolve");
  first.enter(" (1 1 #");
  await soon(first.lastLine).toBe("...");
  first.press("C-c");
  await soon(first.lastLine).toBe("gp>");
  first.press("C-c");
  await soon(first.screen).toContain("Ctrl-D or .quit ends the run");
  first.enter("[print] <- remembered");
  await soon(first.screen).toContain("print: remembered");
  first.press("C-d");
  await soon(first.lastLine).toBe("status 0");

  const second = await terminal([], { cwd });
  second.press("Up");
  await soon(second.lastLine).toBe("gp> [print] <- remembered");
});

test(".peek draws a picture, and text from a patch cannot steer the terminal", async () => {
  const { enter, screen } = await terminal(["steer.gp"], { cwd: folderWith({ "steer.gp": "[print] <- \x1bcgone" }) });
  await soon(screen).toContain("print: \\u001bcgone");
  enter(`in = [#in "${SAMPLE}"]`);
  enter(".peek in");
  enter("in <- bang");
  await soon(screen).toMatch(/in: dims \[360, 640, 3\], int32, from \d+ to 255\n(▀{71}\n){20}gp>/);
  expect(new Set(screen("-e").match(/38;2;[\d;]+/g)).size).toBeGreaterThan(100);
});

test("a terminal that hangs up ends the run, and its files are finished", async () => {
  const cwd = folderWith();
  const { enter, screen, pid } = await terminal([], { cwd });
  enter("out = [#out frames.grid] -> [print written]");
  enter("out <- 1 2 3");
  await soon(screen).toContain("written: bang");
  process.kill(pid(), "SIGHUP");
  await soon(() => existsSync(join(cwd, "frames.grid"))).toBe(true);
});
