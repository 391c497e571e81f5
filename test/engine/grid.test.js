import ndarray from "ndarray";
import { expect, test } from "vitest";
import { Grid } from "../../index.ts";

const ARRAYS = {
  uint8: Uint8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
};

test.each(Object.entries(ARRAYS))("a grid of %s shares its memory with an ndarray", (type, TypedArray) => {
  const data = new TypedArray(6);
  const grid = Grid.fromNdarray(ndarray(data, [2, 3]));
  const back = grid.toNdarray();
  expect([grid.type, grid.dims, back.shape]).toEqual([type, [2, 3], [2, 3]]);
  expect(back.data.buffer).toBe(data.buffer);
});

test("a strided ndarray is copied in its own order", () => {
  const turned = ndarray(Int32Array.of(1, 2, 3, 4, 5, 6), [2, 3])
    .transpose(1, 0)
    .step(-1, 1);
  expect([...Grid.fromNdarray(turned).values()]).toEqual([3, 6, 2, 5, 1, 4]);
});

test.each(Object.entries(ARRAYS))("a strided ndarray of %s keeps every value", (type, TypedArray) => {
  const values = type === "int64" ? [2n ** 62n + 1n, 2n, 3n, -4n] : [1, 2, 3, 4];
  const turned = ndarray(TypedArray.from(values), [2, 2]).transpose(1, 0);
  expect([...Grid.fromNdarray(turned).values()]).toEqual([0, 2, 1, 3].map((i) => values[i]));
  expect(Grid.fromNdarray(turned.hi(0, 2)).dims).toEqual([0, 2]);
});

test("an operation leaves its operands as they were", () => {
  const grid = Grid.of([100, 100], [1, 2]).computed();
  const sum = grid.op("+", grid).op("*", 3);
  expect([sum.values().slice(0, 2), grid.values().slice(0, 2)]).toEqual([Int32Array.of(6, 12), Int32Array.of(1, 2)]);
});

test("a very long recipe is computed before it can overflow the stack", () => {
  let grid = Grid.of([40, 40], [0]);
  for (let step = 0; step < 20_000; step++) grid = grid.op("+", 1);
  expect(grid.values()[1599]).toBe(20_000);
});

test.each([
  [Array(17).fill(1), "uint8", /16/],
  [[2 ** 16, 2 ** 15], "uint8", /limit/],
  [[2 ** 30], "float64", /4 GiB/],
  [[-1], "int32", /-1/],
])("dims %j of %s are refused", (dims, type, problem) => {
  expect(() => Grid.of(dims, [0], type)).toThrow(problem);
});
