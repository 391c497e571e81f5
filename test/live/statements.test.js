import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { defineFormat, Grid, PatchError, registerFormat } from "../../index.ts";
import { complete } from "../../live/session/completion.ts";
import { folderWith } from "../support/command.js";
import { runText } from "../support/patch.js";
import { liveWith, soon } from "./support.js";

/** A device that only one box can have open, as a camera is. */
const open = new Set();
registerFormat(
  defineFormat({
    name: "exclusive",
    summary: "",
    openReader([name]) {
      if (open.has(name)) throw new PatchError(`${name} is busy`, { code: "BUSY" });
      open.add(name);
      return { position: 0, read: () => Grid.of([1], [7]), close: () => open.delete(name) };
    },
  }),
);

const COUNTER = "m = [metro 100] -> n = [f] -> [+ 1] -> n:1\nn -> p = [print n]\nm <- 1";

test("boxes are added, rewired, replaced and deleted", () => {
  const { type } = liveWith();
  expect(type("a = [+ 1] -> p = [print p]", "a <- 1")).toEqual(["p: 2"]);
  expect(type("a = [+ 10]", "a <- 1")).toEqual(["p: 11"]);
  expect(type("a -> q = [print q]", "a <- 2")).toEqual(["p: 12", "q: 12"]);
  expect(type("p = [print new]", "a <- 2")).toEqual(["new: 12", "q: 12"]);
  expect(type("a -/> p", "a <- 3")).toEqual(["q: 13"]);
  expect(type("del q", "a <- 3", ".list")).toEqual([
    "a = [+ 10]",
    "p = [print new]",
    "a <- 1",
    "a <- 2",
    "a <- 2",
    "a <- 3",
    "a <- 3",
  ]);
});

test("a metro keeps its phase, and a counter its count", () => {
  const { type, wait } = liveWith(COUNTER);
  expect(wait(250)).toEqual(["n: 1", "n: 2"]);
  type("p = [print count]");
  expect(wait(49)).toEqual([]);
  expect(wait(1)).toEqual(["count: 3"]);
});

test(".reset starts one box afresh, or all, and .undo brings their state back", () => {
  const { type, wait } = liveWith(COUNTER);
  expect(wait(200)).toEqual(["n: 1", "n: 2"]);
  expect([type(".reset n"), wait(200)]).toEqual([[], ["n: 0", "n: 1"]]);
  expect([type(".undo"), wait(100)]).toEqual([[], ["n: 3"]]);
  expect([type(".reset"), wait(100)]).toEqual([["n: 0"], ["n: 1"]]);
  expect(type(".reset nn")).toEqual([expect.stringContaining("no box is named nn; did you mean n?")]);
});

test(".reset reaches into defs, and leaves a recording whole", async () => {
  const file = join(folderWith(), "counts.grid");
  const { type } = liveWith(`def count
    [inlet] -> n = [f] -> [+ 1] -> n:1
    n -> [outlet]
  end
  go = [count] -> [#redim 1] -> out = [#out "${file}"]`);
  type("go <- bang", "go <- bang", ".reset", "go <- bang", "out <- close");
  const { printed } = await runText(`in = [#in "${file}"] -> [print]\nin <- bang, bang, bang`);
  expect(printed).toEqual(["print: 1 # 0", "print: 1 # 1", "print: 1 # 0"]);
});

test("a box that is named again starts afresh, even with the same words", () => {
  const { type } = liveWith("s = [#store (1 # 9)] -> [print]\ns:1 <- 1 2");
  expect(type("s <- bang", "s = [#store (1 # 9)]", "s <- bang")).toEqual(["print: 2 # 1 2", "print: 1 # 9"]);
});

test.each([
  ["a line of the file", COUNTER, []],
  ["a typed line", COUNTER.replace("m <- 1", ""), ["m <- 1"]],
  ["a loadbang", COUNTER.replace("m <- 1", "[loadbang] -> [msg 1] -> m"), []],
  ["a toggle", COUNTER.replace("m <- 1", "on = [tgl] -> m"), ["on <- bang"]],
])("a metro that was started by %s goes on when it is replaced", (_, text, typed) => {
  const { type, wait } = liveWith(text);
  type(...typed);
  expect(type("m = [metro 10]")).toEqual(["n: 1"]);
  expect(wait(20)).toEqual(["n: 2", "n: 3"]);
});

test.each([
  ["n -> x = [+ 1] -> [prnt]", "prompt:1:19: [prnt]: unknown class prnt; did you mean print?"],
  ["n = [+ 1] -> q", "no box is named q"],
  ["n = [abs]", "there is no inlet 1"],
  ["p = [print x] -> n", "there is no outlet 0"],
  ["n = [# + 1, opp -]", "got opp -; did you mean op?"],
  ["p = [#in no-such.jpg]", "cannot read no-such.jpg"],
  ["x = [f] -> x = [f]", "already defined"],
  ["n = [f] -> n = [f]", "defined twice"],
  ["n -> p", "this cord is already there"],
  ["p -/> n", "there is no such cord"],
  ["del nn", "did you mean n?"],
  ["m <- 0, stpo", "did you mean stop?"],
  ["n = [f] <- oops", "got oops"],
  ["m:7 <- 0", "there is no inlet 7"],
  ["n = [f $gain]", "$gain names no param"],
  ["n = [f “1”]", "a curly quote"],
  ["-> p", "expected a [box] or a name"],
  [".sav x", "did you mean .save?"],
  [".undo", "there is nothing to undo"],
  [".load no-such.gp", "cannot read no-such.gp"],
  [".save no/such/folder.gp", "there is no folder no/such"],
  [".peek n:3", "n has no outlet 3"],
])("%s fails, and changes nothing", (line, problem) => {
  const { type, wait } = liveWith(COUNTER);
  expect(type(line)).toEqual([expect.stringContaining(problem)]);
  expect(type(".list").join("\n")).toBe(COUNTER);
  expect(wait(100)).toEqual(["n: 1"]);
});

test("a box releases its device when it goes, and one that fails leaves the device with the old box", () => {
  const { type } = liveWith("in = [#in exclusive a] -> [print]");
  expect(type("in = [#in exclusive b] -> [nope]")).toHaveLength(1);
  expect(type("in = [#in exclusive b, lop 0]")).toHaveLength(1);
  expect([...open]).toEqual(["a"]);
  expect(type("in = [#in exclusive a, loop 0]", "in <- bang")).toEqual(["print: 1 # 7"]);
  expect(type("in = [#in exclusive a, lop 0]", "in <- bang")).toEqual([expect.stringContaining("lop"), "print: 1 # 7"]);
  type("in = [#in exclusive b]");
  expect([...open]).toEqual(["b"]);
  type("del in");
  expect([...open]).toEqual([]);
});

test("a failed edit leaves alone the file that it would have written", () => {
  const file = join(folderWith({ "kept.grid": "kept" }), "kept.grid");
  expect(liveWith().type(`[#out "${file}", tpye b]`)).toHaveLength(1);
  expect(readFileSync(file, "utf8")).toBe("kept");
});

test("a box with no name goes with its last cord, and -/> knows it by its words", () => {
  const { type } = liveWith("a = [f] -> [+ 1] -> [print x]\na -> [print y] // the other");
  expect(type("a -/> [print y]", ".list")).toEqual(["a = [f] -> [+ 1] -> [print x]", "// the other"]);
  expect(type("del a", ".list")).toEqual(["[+ 1] -> [print x]", "// the other"]);
});

test("a line that is called back and changed may say its cords again", () => {
  const { type } = liveWith("a = [f]\np = [print]");
  expect(type("a -> b = [+ 1] -> p", "a -> b = [+ 2] -> p", "a <- 1")).toEqual(["print: 3"]);
});

test("statements go on over lines", () => {
  const { type } = liveWith();
  type(
    "def twice",
    "  [inlet] -> [* 2] -> [outlet]",
    "end",
    "a = [#store (2 #",
    "  3 4)] ->",
    "[#to_float]",
    "  -> [twice]",
    "  -> [prnt]",
    "  -> [print]",
  );
  expect(type("a <- bang")).toEqual(["print: 6", "print: 8"]);
});

test("a new def or param changes only the boxes that it reaches", () => {
  const def = (step) => ["def count", `[inlet] -> n = [f] -> [+ ${step}] -> n:1`, "n -> [outlet]", "end"];
  const { type } = liveWith(["param gain = 1", ...def(1), "c = [count] -> [* $gain] -> [print]"].join("\n"), {
    gain: 2,
  });
  expect(type("c <- bang", "c <- bang")).toEqual(["print: 0", "print: 2"]);
  expect(type(...def(10), "c <- bang", "c <- bang")).toEqual(["print: 4", "print: 24"]);
  expect(type("param gain = 100", "c <- bang")).toEqual(["print: 2200"]);
});

test("undo brings a box back with its state, and a metro with its phase", () => {
  const { type, wait } = liveWith(COUNTER);
  wait(130);
  type("del n", "del m");
  expect(wait(1000)).toEqual([]);
  expect(type(".undo", ".undo")).toEqual([]);
  expect(wait(69)).toEqual([]);
  expect(wait(1)).toEqual(["n: 2"]);
  expect(type(".redo", ".list")).toEqual(["m = [metro 100]", "p = [print n]", "m <- 1"]);
  expect(type("x = [f]", ".redo")).toEqual(["there is nothing to redo"]);
});

test("an error is reported each time that it is typed, and again when a mended one returns", () => {
  const { type, wait } = liveWith("m = [metro 10] -> x = [f]\nm <- 1");
  expect(type("x <- foo", "x <- foo")).toHaveLength(2);
  for (let round = 0; round < 2; round++) {
    type(round === 0 ? "x = [#store]" : ".redo");
    expect(wait(100)).toEqual([expect.stringContaining("nothing is stored yet")]);
    type(".undo");
    expect(wait(100)).toEqual([]);
  }
});

test("a box whose file did not open is marked until it gives a grid", async () => {
  const { live, type } = liveWith("in = [#in no-such.jpg]");
  type("other = [f]");
  expect(live.marks.problems).toHaveLength(1);
  type("in <- open exclusive marked, bang");
  await soon(() => live.marks.problems).toEqual([]);
  type("del in");
});

test(".peek shows the next message only", () => {
  const { type } = liveWith("t = [t a a]");
  expect(type(".peek t:1", "t <- 1 a", "t <- 2")).toEqual(["t:1: 1 a"]);
  expect(type("g = [#cast f]", ".peek g", "g <- 100 2 # 0.1 -7")).toEqual([
    "g: dims [100, 2], float32, from -7 to 0.1",
  ]);
});

test(".save keeps the comments and the layout, and writes in what was typed", async () => {
  const file = join(folderWith(), "saved.gp");
  const text =
    "// Adds.\nparam n = 1 // how much\n\na   = [+ $n] // first\nb = [* 2]\na -> b\n  // then\n  -> p = [print]\n";
  const { type } = liveWith(text, { n: 5 });
  const printed = type(
    "b = [* 3]",
    "a <- 1",
    "[msg hello] -> [print] // new",
    "[print now] <- 7",
    "a <- 2",
    "a <- oops",
    `.save ${file}`,
  );
  expect(readFileSync(file, "utf8")).toBe(
    `${text.replace("= 1", "= 5").replace("* 2", "* 3")}[msg hello] -> [print] // new\na <- 1\n[print now] <- 7\na <- 2\n`,
  );
  expect((await runText(readFileSync(file, "utf8"))).printed).toEqual(printed.slice(0, -1));
});

test("after any edits, the running patch does what its listing does", async () => {
  const name = fc.constantFrom("a", "b", "c", "d");
  const box = fc.constantFrom("[+ 1]", "[* 2]", "[t f f]", "[moses 3]", "[nope]", "[abs]");
  const item = fc.oneof(
    name,
    name,
    box,
    fc.tuple(name, box).map(([n, b]) => `${n} = ${b}`),
    name.map((n) => `${n}:1`),
  );
  const line = fc.oneof(
    { weight: 5, arbitrary: fc.array(item, { minLength: 1, maxLength: 4 }).map((items) => items.join(" -> ")) },
    { weight: 2, arbitrary: fc.tuple(item, fc.nat(99)).map(([from, n]) => `${from} -> [print p${n}]`) },
    fc.tuple(name, item).map((ends) => ends.join(" -/> ")),
    name.map((n) => `del ${n}`),
    fc.constantFrom(".undo", ".redo"),
  );
  let compared = 0;
  const property = fc.asyncProperty(fc.array(line, { minLength: 10, maxLength: 30 }), async (lines) => {
    const { type, live } = liveWith("a = [+ 1] -> b = [t f f] -> c = [* 2] -> d = [abs] -> [print end]");
    const printed = type(...lines) && type(...[...live.draft.names.keys()].map((each) => `${each} <- 2`));
    fc.pre(printed.every((each) => /^(p\d+|end):/.test(each)));
    expect(await runText(type(".list").join("\n"))).toEqual({ printed, problems: [] });
    compared += printed.length;
  });
  await fc.assert(property, { numRuns: 200 });
  expect(compared).toBeGreaterThan(200);
});

test.each([
  ["x = [#conv", ["#convolve"]],
  ["[sharp", ["sharpen"]],
  ["[# abs", ["abs", "abs-"]],
  ["[#fold mi", ["min"]],
  ["[#cast float", ["float32", "float64"]],
  ["[#convolve (1 1 # 1), ed", ["edge"]],
  ["[#convolve, edge cl", ["clamp"]],
  ["[#in patches/sample.j", ["patches/sample.jpg"]],
  ["[#out window, ti", ["timelog", "title"]],
  ["[f $ga", ["$gain"]],
  ["[f] ->wo", ["world"]],
  ["del ti", ["tick"]],
  ["tick <- st", ["stop"]],
  ["world:1 <- 1, put", ["put_at"]],
  ["?#fol", ["#fold"]],
  ["[#draw_p", ["#draw_polygon"]],
  ["[#draw_poi", ["#draw_points"]],
  ["[#polygon_p", ["#polygon_perimetre"]],
  [".pe", [".peek"]],
  [".peek w", ["world"]],
  [".load patch", ["patches/"]],
])("Tab completes %s", (line, words) => {
  expect(complete(liveWith("param gain = 1\ntick = [metro]\nworld = [#store]").live, line)[0]).toEqual(words);
});
