import { expect, test } from "vitest";
import { Grid } from "../../index.ts";
import { runRoutine, traceRoutine } from "../../runtime/grid/repeat.ts";

const row = (values) => Grid.of([1, values.length, 1], values, "float32");
const run = (write, values, more = {}) => [
  ...runRoutine(traceRoutine(write), [1, values.length], { inputs: [row(values)], ...more }).values(),
];

test("a pixel leaves a repeat with the values that it has at that point", () => {
  const doublings = (x) =>
    x.repeat(x.setting(0), [x.input(0), 0], ([value, count], turn, until) => {
      const doubled = x.op("*", value, 2);
      until(x.op(">", doubled, 20), [doubled, count]);
      return [doubled, x.op("+", turn, 1)];
    });
  expect(run(doublings, [0, 1, 3, 30], { settings: [4.9] })).toEqual([0, 4, 16, 4, 24, 2, 60, 0]);
  expect(run(doublings, [3], { settings: [Number.NaN] })).toEqual([3, 0]);
});

test("repeats nest, and read pictures at computed places", () => {
  const triangle = (x) =>
    x.repeat(3, [0], ([total], i) =>
      x.repeat(9, [total], ([sum], j, until) => {
        until(x.op(">", j, i), [sum]);
        return [x.op("+", sum, x.sample(0, "clamp", x.number(0), x.op("+", j, x.input(0)), 0, "float32"))];
      }),
    );
  expect(run(triangle, [0, 0.5, 9], { pictures: [row([1, 10, 100])] })).toEqual([123, 226.5, 600]);
});

test("a setting that passes its limit gives the right values", () => {
  const routine = traceRoutine((x) => [x.cast(x.op("*", x.input(0), x.setting(0, "float32", 1)), "int32")]);
  const line = Grid.from([1, 600, 1], new Uint8Array(600).fill(200), "int32").op(
    "+",
    row(Array(600).fill(0)).cast("int32"),
  );
  const resultFor = (setting) => runRoutine(routine, [1, 600], { inputs: [line], settings: [setting] }).values()[599];
  expect([0.5, 0.25, 1, 1000, Number.NaN, -3, 0.5].map(resultFor)).toEqual([100, 50, 200, 200_000, 0, -600, 100]);
});

test("a routine that is too large is refused", () => {
  const endless = (x) => {
    for (let value = x.input(0); ; ) value = x.op("sin", value);
  };
  expect(() => traceRoutine(endless)).toThrow("the formula is too large");
});
