import { expect, test } from "vitest";
import { observed, runText } from "../support/patch.js";

const printedBy = async (text, options) => {
  const { printed, problems } = await runText(text, options);
  expect(problems).toEqual([]);
  return printed;
};

test("messages go depth first, along cords in the order written", async () => {
  const text = "a = [t f f]\na -> b = [f] -> [print 2]\na -> [print 4]\nb -> [print 3]\na:1 -> [print 1]\na <- 0";
  expect(await printedBy(text)).toEqual(["1: 0", "2: 0", "3: 0", "4: 0"]);
});

test("sends run after every loadbang", async () => {
  expect(await printedBy("[print send] <- bang\n[loadbang] -> [print load]")).toEqual(["load: bang", "send: bang"]);
});

test("#finished waits for all the receivers of the grid's maker, through boxes that only pass it on", async () => {
  const text = "a = [# + 1] -> [t a] -> [s x]\n[r x] -> [#finished] -> [print done]\na -> [print last]\na <- 1";
  expect(await printedBy(text)).toEqual(["last: # 2", "done: bang"]);
});

test("clocks run on exact logical time, equal times in the order of scheduling", async () => {
  const text = `time = [timer] -> [print at]
    [loadbang] -> [metro 0.25] -> time:1
    a = [delay 0.6] -> [print a]
    b = [delay 0.6] -> [print b]
    b <- bang
    a <- bang`;
  expect(await printedBy(text, { duration: 0.8 })).toEqual([
    "at: 0",
    "at: 0.25",
    "at: 0.5",
    "b: bang",
    "a: bang",
    "at: 0.75",
  ]);
});

test("logical time never runs ahead of the wall clock unless it is told to", async () => {
  const { patch, printed } = observed("[loadbang] -> [delay 80] -> [print -n]");
  const start = performance.now();
  await patch.run();
  expect([printed, performance.now() - start >= 80]).toEqual([["bang"], true]);
});

test("a branching loop is dropped with one error, and the patch goes on", async () => {
  const { printed, problems } = await runText("a = [t b b]\na -> a\na:1 -> a\na <- bang\n[print -n] <- 1");
  expect([printed, problems]).toEqual([["1"], [expect.stringContaining("limit of 1000 deep")]]);
});

test("an error ends one message, and its repeats are counted", async () => {
  const { printed, problems } = await runText("loop = [until] -> [msg nonsense] -> [+]\nloop -> [print -n]\nloop <- 3");
  expect(printed).toEqual(["bang", "bang", "bang"]);
  expect(problems).toEqual([
    expect.stringMatching(/^patch:1:37: \[\+\]: expected .* got nonsense$/),
    expect.stringMatching(/3 times in all/),
  ]);
});

test("a fraction that is cut to an integer warns once", async () => {
  const { printed, problems } = await runText("a = [# + 2.5] -> [print -n]\na <- 1 b # 2, 1 b # 3");
  expect([printed, problems]).toEqual([["1 b # 4", "1 b # 5"], [expect.stringContaining("warning")]]);
});

test("a fraction that multiplies is not cut, and the product is rounded", async () => {
  const { printed, problems } = await runText("a = [# * 2.5] -> [print -n]\na <- 1 b # 2, 1 b # 3");
  expect([printed, problems]).toEqual([["1 b # 5", "1 b # 8"], []]);
});

test.each(["[quit]", "[msg ; pd quit]"])("%s ends the run", async (quit) => {
  expect(await printedBy(`[loadbang] -> [metro 10] -> [print -n]\n[loadbang] -> [delay 15] -> ${quit}`)).toEqual([
    "bang",
    "bang",
  ]);
});

test("a seed repeats the random numbers, and another seed changes them", async () => {
  const draw = (seed) => printedBy("a = [# rand] -> [print -n]\na <- 9 # 1000", { seed });
  expect(await draw(5)).toEqual(await draw(5));
  expect(await draw(5)).not.toEqual(await draw(6));
});

test.each([
  ["[metro 20, 1]", ""],
  ["[ticker, bang]", "def ticker\n[inlet] -> [metro 20] -> [outlet]\nend"],
])("the first bang of %s comes when the patch has loaded", async (clock, definition) => {
  const text = `${definition}\n${clock} -> since:1\nsince = [timer] -> [print]`;
  expect((await runText(text, { duration: 50 })).printed).toEqual(["print: 0", "print: 20", "print: 40"]);
});
