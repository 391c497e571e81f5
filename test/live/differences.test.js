// What a whole new text keeps of the patch that is running.
import { expect, test } from "vitest";
import { liveWith } from "./support.js";

const counter = (tag, step = 1) =>
  `m -> [#store (1 # ${step})] -> [#fade_lin 0 0] -> [# + 0] -> [t b] -> [sum] -> [print ${tag}]`;
const SUM = "def sum\n[inlet] -> n = [f] -> [+ 1] -> n:1\nn -> [outlet]\nend\nm = [metro 10]\n";

test("boxes with no names keep their state, wherever their lines go", () => {
  const { save, wait } = liveWith(`${SUM}${counter("a")}\nm <- 1`);
  wait(20);
  expect(save(`${SUM}${counter("b")}\n${counter("a")}\nm <- 1`)).toEqual([]);
  expect(wait(10)).toEqual(["b: 0", "a: 3"]);
  save(`// Moved.\n${counter("a").replaceAll(" ", "  ")}\n${counter("c")}\n${counter("b")}\n${SUM}m <- 1`);
  expect(wait(10)).toEqual(["a: 4", "c: 0", "b: 1"]);
  save(`${SUM}${counter("b")}\nm <- 1`);
  expect(wait(10)).toEqual(["b: 2"]);
});

test("a box keeps its state when it gains a name, or changes it", () => {
  const { save, type } = liveWith("in = [t a] -> [#fade_lin] -> [print]");
  expect(type("in <- 9")).toEqual(["print: # 1"]);
  save("in = [t a] -> fade = [#fade_lin] -> [print]");
  save("in = [t a] -> slow = [#fade_lin] -> [print]");
  expect(type("in <- 9")).toEqual(["print: # 2"]);
});

test("only the <- lines that are new, or go to new boxes, are sent", () => {
  const { save } = liveWith("a = [print a]\nb = [print b]\na <- 1\nb <- 1");
  expect(save("a = [print a]\nb = [print c]\na <- 1\na <- 2\nb <- 1\na <- 1")).toEqual(["a: 2", "c: 1", "a: 1"]);
});

test("a loadbang fires again only towards new boxes", () => {
  const text = (period, seed) => `start = [loadbang] -> both = [t b b]
    both:1 -> [msg ${seed}] -> n:1
    both -> [metro ${period}] -> n = [f] -> [+ 1] -> n:1
    start -> [print loaded]
    n -> [print n]`;
  const { save, wait } = liveWith(text(100, 50));
  expect(wait(100)).toEqual(["n: 51"]);
  expect(save(text(10, 50))).toEqual(["n: 52"]);
  expect(wait(10)).toEqual(["n: 53"]);
  expect(save(text(10, 70))).toEqual([]);
  expect(wait(10)).toEqual(["n: 70"]);
});

test("a patch that draws once draws again when a step changes", () => {
  const text = (step) => `go = [#for 0 3] -> [# * 2] -> [# + ${step}] -> [print]\ngo <- bang`;
  expect(liveWith(text(1)).save(text(10))).toEqual(["print: 3 # 10 12 14"]);
});

test("a replaced box gets the value of the slider above it", () => {
  const text = (op) => `x = [${op}] -> [print]\nlevel = [hsl] -> x:1\nlevel <- 1`;
  const { save, type } = liveWith(text("+"));
  type("level <- 5");
  save(text("*"));
  expect(type("x <- 3")).toEqual(["print: 15"]);
});

test("$0 stays the same, and errors tell the line that a box has moved to", () => {
  const { save, type } = liveWith("x = [s $0-a]\ny = [f]");
  save("[r $0-a] -> [print]\n\nx = [s $0-a]\ny = [f]");
  expect(type("x <- 1", "y <- oops")).toEqual(["print: 1", expect.stringMatching(/^show.gp:4:5: \[f\]/)]);
});

test("a deleted box hears no name, and its clock stops", () => {
  const { save, type, wait } = liveWith("x = [s a]\n[r a] -> p = [print]\n[metro 10, 1] -> p");
  save("x = [s a]\np = [print]");
  expect([...type("x <- 1"), ...wait(100)]).toEqual([]);
});

test("a text that does not load runs none of its new boxes", () => {
  const { save, wait } = liveWith("[metro 10, 1] -> [print old]");
  expect(() => save("[print new, hello]\n[metro 1, 1] -> [prnt]")).toThrow("show.gp:2:17: [prnt]: unknown class");
  expect(wait(10)).toEqual(["old: bang", "old: bang"]);
});

test("the del and -/> lines of a file do not haunt later statements", () => {
  const { type } = liveWith("a = [f] -> p = [print p]\na -> q = [print q]\na -/> p\ndel q");
  expect(type("a -> p", "a -> q = [print again]", "a <- 1")).toEqual(["p: 1", "again: 1"]);
});
