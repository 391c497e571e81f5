import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Draft } from "../../live/session/draft.ts";
import { Build } from "../../runtime/patch/build.ts";
import { Timeline } from "../../runtime/patch/clocks.ts";
import { liveWith } from "../live/support.js";
import { folderWith, gridpatch } from "../support/command.js";
import { runText } from "../support/patch.js";
import { pgm } from "./support.js";

test("clocks fire by their time, and then in the order in which they were set", () => {
  const step = fc.tuple(fc.nat(19), fc.option(fc.nat(5)));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 80, size: "max" }), (steps) => {
      const timeline = new Timeline();
      const fired = [];
      const clocks = Array.from({ length: 20 }, (_, i) => timeline.clock(() => fired.push(i)));
      const pending = new Map();
      for (const [i, time] of steps) {
        pending.delete(i);
        if (time === null) clocks[i].stop();
        else clocks[i].delay(time);
        if (time !== null) pending.set(i, time);
      }
      while (timeline.nextTime !== undefined) timeline.step();
      expect(fired).toEqual([...pending].sort((a, b) => a[1] - b[1]).map(([i]) => i));
    }),
  );
});

test("[pipe] holds 300,000 messages, which is no loop", async () => {
  const text = "u = [until] -> [pipe 0] -> [pipe 9] -> [t b] -> n = [f] -> [+ 1] -> n:1\nu <- 300000\n";
  const last = "[loadbang] -> [delay 10] -> n\nn -> [sel 300000] -> [print all]";
  expect(await runText(text + last, { duration: 20 })).toEqual({
    printed: ["all: bang"],
    problems: [],
  });
});

test.each(["d = [delay 0] -> d\nd <- bang", "d = [delay 1e-12] -> [pipe 0] -> [t b] -> d\nd <- bang"])(
  "a loop in which logical time stands still is stopped, and the rest goes on: %j",
  async (loop) => {
    const { printed, problems } = await runText(`${loop}\n[loadbang] -> [delay 50] -> [print later]`, {
      duration: 100,
    });
    expect(problems).toEqual([expect.stringContaining("logical time stands still")]);
    expect(printed).toEqual(["later: bang"]);
  },
);

test("a loop of [delay 0] that ends by itself is no fault", async () => {
  const text =
    "d = [delay 0] -> n = [f] -> [+ 1] -> n:1\nn -> s = [sel 50000] -> [print done]\ns:1 -> [t b] -> d\nd <- bang";
  expect(await runText(text, { duration: 1 })).toEqual({ printed: ["done: bang"], problems: [] });
});

test("a filter in which logical time stands still fails", () => {
  const cwd = folderWith({ "a.pgm": pgm(1), "f.gp": "[inlet] -> [t b] -> d = [delay 0] -> d\n[outlet]" });
  const { status, stderr } = gridpatch(["apply", "f.gp", "a.pgm", "b.pgm"], { cwd });
  expect(stderr).toContain("logical time stands still");
  expect(status).toBe(1);
});

test("a statement that only adds builds only the boxes that it names", () => {
  const { type, live } = liveWith("a0 = [+ 1]");
  const root = vi.spyOn(Build.prototype, "root");
  for (let i = 1; i < 300; i++) type(`a${i - 1} -> a${i} = [+ 1]`, `a${i} <- 1`);
  expect(Math.max(...root.mock.calls.map(([source]) => source.model.boxes.length))).toBe(2);
  root.mockRestore();
  expect(type("a299 -> [print]", "a0 <- 0")).toEqual(["print: 300"]);
  expect(live.draft.lines).toHaveLength(301);
});

test("a long def is read whole", () => {
  const body = Array.from({ length: 200 }, (_, i) => `a${i} -> a${i + 1} = [+ 1] // ${"[".repeat(i % 2)}`);
  const lines = [
    "def long",
    "[inlet] -> a0 = [f]",
    ...body,
    "a200 -> [outlet]",
    "end",
    "x = [long] -> [print]",
    "x <- 0",
  ];
  expect(liveWith().type(...lines)).toEqual(["print: 200"]);
});

test("adding the short way gives what rebuilding the whole patch gives", () => {
  const name = fc.constantFrom("a", "b", "c", "d", "e");
  const box = fc.constantFrom(
    "[+ 1]",
    "[f 3]",
    "[twice]",
    "[loadbang]",
    "[delay 5, bang]",
    "[inlet]",
    "[nope]",
    "[+ $n]",
  );
  const line = fc.oneof(
    fc.tuple(name, box).map(([x, made]) => `${x} = ${made} -> [print ${x}]`),
    fc.tuple(name, box).map(([x, made]) => `${x} = ${made} <- 2`),
    fc.tuple(name, box).map(([x, made]) => `${x} -> ${made} -> [print after-${x}]`),
    fc.tuple(name, name).map(([x, y]) => `${x} -> ${y}:1`),
    fc.tuple(name, fc.constantFrom("bang", "7")).map(([x, message]) => `${x} <- ${message}`),
    name.map((x) => `del ${x}`),
    fc.constantFrom(".undo", ".redo", "-> [print more]"),
  );
  const transcript = (lines) => {
    const { type, wait } = liveWith("param n = 4\ndef twice\n[inlet] -> x = [* 2] -> [outlet]\nx <- 1\nend");
    return [...lines.map((each) => [type(each), wait(2)]), type(".list")];
  };
  fc.assert(
    fc.property(fc.array(line, { maxLength: 30, size: "max" }), (lines) => {
      const short = transcript(lines);
      const addition = vi.spyOn(Draft.prototype, "addition").mockReturnValue(undefined);
      const long = transcript(lines);
      addition.mockRestore();
      expect(short).toEqual(long);
    }),
    { numRuns: 200 },
  );
});
