import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readGrid } from "../../index.ts";
import { folderWith, gridpatch, SAMPLE, startGridpatch } from "../support/command.js";

const run = (text, ...args) => gridpatch(["run", "a.gp", ...args], { cwd: folderWith({ "a.gp": text }) });

test.each([
  ["a misspelt class", "[#flod +]", 2, /^a.gp:1:1: \[#flod \+\]: unknown class #flod; did you mean #fold\?$/],
  ["an unclosed bracket", "[print", 2, /^a.gp:1:1: this \[ is never closed/],
  ["a cord to a missing inlet", "[f] -> [print]:1", 2, /^a.gp:1:8: \[print\]: there is no inlet 1/],
  ["a missing file", "[#in] <- load gone.png", 1, /^a.gp:1:1: \[#in\]: cannot read gone.png: no such file/],
  ["mismatched dims", "[#inner (3 3 # 1)] <- 1 2", 1, /^a.gp:1:1: \[#inner \(3 3 # 1\)\]: .*\[2\]/],
])("%s gives one line and its exit status", (_, text, wanted, line) => {
  const { status, stdout, stderr } = run(text);
  expect([status, stdout, stderr.split("\n")]).toEqual([wanted, "", [expect.stringMatching(line), ""]]);
});

test.each([
  [["run", "gone.gp"], /gone.gp: no such file/],
  [["rnu"], /unknown command.*run/],
  [["run", "edges", "--threads", "0"], /--threads/],
  [["run", "edges", "gian=1"], /no param gian; did you mean gain/],
  [["apply", "edges", SAMPLE], /expected FILTER IN OUT/],
  [["apply", "edges", SAMPLE, "out.jgp"], /out.jgp.*suffix/],
  [["apply", "sample", SAMPLE, "out.png"], /is not a filter/],
  [["help", "#flod"], /did you mean #fold/],
])("wrong usage: %j", (args, problem) => {
  const { status, stderr } = gridpatch(args, { cwd: folderWith() });
  expect([status, stderr.split("\n")]).toEqual([2, [expect.stringMatching(problem), ""]]);
});

test("run takes params, and stops at --duration", () => {
  const text = "param a\nparam b = 1\n[loadbang] -> [metro 1000] -> [msg $a $b] -> [json x]";
  const { status, stdout } = run(text, "a=2.5", "b=my file", "--fast", "--duration", "1500");
  expect([status, stdout]).toEqual([0, '{"tag":"x","message":["list",2.5,"my file"]}\n'.repeat(2)]);
});

test("--profile names boxes and fused groups", () => {
  const { status, stderr } = gridpatch(["apply", "sharpen", SAMPLE, "out.ppm", "--profile"], { cwd: folderWith() });
  expect(status).toBe(0);
  expect(stderr).toMatch(/%.*sharpen.gp:\d+:\d+: fused .*\[#convolve.*\[#depth\]/);
});

test("apply takes a chain in place of a filter", () => {
  const cwd = folderWith({ "in.pgm": "P2 2 1 255 10 200" });
  expect(gridpatch(["apply", "-e", "[# inv+ 255] -> [#scale_by (1 2)]", "in.pgm", "out.png"], { cwd }).status).toBe(0);
  expect([...readGrid(join(cwd, "out.png")).values()]).toEqual([245, 245, 55, 55]);
});

test.each([
  ["fails", "[#inner (7 7 # 1)]", /\[#inner/],
  ["sends nothing", "[spigot]", /sent nothing/],
  ["sends no grid", "[b]", /expected a grid/],
])("a filter that %s writes nothing", (_, chain, problem) => {
  const cwd = folderWith();
  const { status, stderr } = gridpatch(["apply", "-e", chain, SAMPLE, "out.png"], { cwd });
  expect([status, stderr, existsSync(join(cwd, "out.png"))]).toEqual([1, expect.stringMatching(problem), false]);
});

test("the same seed gives the same bytes, native or not, on any number of threads", () => {
  const chain = "[#scale_by 2] -> [#spread 40] -> [#convolve (3 3 # 1 2 1)] -> [# / 12] -> [#gamma 300]";
  const result = (threads, native) =>
    gridpatch(["apply", "-e", chain, SAMPLE, "-", "--format", "ppm", "--seed", "3", "--threads", threads], {
      encoding: "buffer",
      env: { GRIDPATCH_NATIVE: native },
    }).stdout;
  const [first, ...others] = [result("1", "1"), result("3", "1"), result("1", "0")];
  expect([first.length > 720 * 1280 * 3, ...others.map((other) => other.equals(first))]).toEqual([true, true, true]);
});

describe.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s", (signal, status) => {
  async function stopped(child) {
    await expect.poll(() => child.output.stdout, { timeout: 30_000 }).toMatch(/^print: /);
    child.kill(signal);
    expect(await child.exited).toBe(status);
  }

  test.each([
    ["between clocks", "[metro 5]"],
    ["in a loop with no end", "[until]"],
    ["in such a loop that a clock has started", "[delay 5] -> [until]"],
  ])("%s finishes the file that is being written", async (_, clock) => {
    const cwd = folderWith({
      "a.gp": `[loadbang] -> ${clock} -> [gf/oneshot] -> [msg 1 2] -> [#out a.grid] -> [print]`,
    });
    await stopped(startGridpatch(["run", "a.gp"], { cwd }));
    expect(readFileSync(join(cwd, "a.grid")).length).toBe(20);
  });

  test("while apply waits for a pipe keeps the frames that are done", async () => {
    const cwd = folderWith();
    const chain =
      "[inlet] -> a = [t a a] -> [outlet]\na:1 -> [#fold +] -> [#fold +] -> [#to_float] -> [sel 66] -> [print]";
    const child = startGridpatch(["apply", "-e", chain, "-", "a.pgm"], { cwd });
    child.stdin.write("P5 1 1 255\nAP5 1 1 255\nB");
    await stopped(child);
    expect([readdirSync(cwd), readFileSync(join(cwd, "a.pgm"), "utf8")]).toEqual([
      ["a.pgm"],
      expect.stringMatching(/^P5\n1 1\n255\nA/),
    ]);
  });
});

test("SIGTERM ends a REPL whose patch has run away", async () => {
  const child = startGridpatch(["repl"]);
  child.stdin.write("loop = [until] -> [gf/oneshot] -> [print]\nloop <- bang\n");
  await expect.poll(() => child.output.stdout, { timeout: 30_000 }).toBe("print: bang\n");
  child.kill("SIGTERM");
  expect(await child.exited).toBe(143);
});

test("doctor says whether the kernels are native, and why not", () => {
  const doctor = (env) => JSON.parse(gridpatch(["doctor", "--json", "--threads", "3"], { env }).stdout);
  expect(doctor()).toMatchObject({ native: true, simd: expect.stringMatching(/baseline|avx|neon/), threads: 3 });
  expect(doctor({ GRIDPATCH_ADDON: "/no/such.node" })).toMatchObject({
    native: false,
    problem: expect.stringContaining("GRIDPATCH_ADDON names /no/such.node, which does not exist"),
  });
});

test("help lists the families, and gives a class with its example", () => {
  expect(gridpatch(["help"]).stdout).toMatch(/^Computing\n.*#fold/m);
  expect(gridpatch(["help", "#fold"]).stdout).toMatch(/^\[#fold .*seed.*Example\n {2}x = \[#fold/s);
});
