// Frames whose memory goes to later frames.
import { expect, test } from "vitest";
import { Grid } from "../../index.ts";
import { keep } from "../../runtime/engine/compute.ts";

/** Each test has a width of its own, since the engine learns from earlier frames of the same shape. */
function fedBack(columns, count) {
  const frames = [Grid.from([300, columns], new Float32Array(300 * columns))];
  const blocks = new Set();
  while (frames.length <= count) {
    frames.push(frames.at(-1).op("+", 1));
    keep(frames.at(-1).node);
    blocks.add(frames.at(-1).node.held.values.buffer);
  }
  return { frames, blocks };
}

const levelsIn = (grid) => [...new Set(grid.values())];

test("a hundred frames of feedback share a few blocks of memory", () => {
  const { frames, blocks } = fedBack(301, 100);
  expect([blocks.size < 12, levelsIn(frames[100])]).toEqual([true, [100]]);
});

test("a chain that is reached in two ways counts the pictures that it keeps alive once", () => {
  let frame = Grid.from([300, 304], new Float32Array(300 * 304));
  const blocks = new Set();
  for (let i = 0; i < 60; i++) {
    const [fresh, old] = [frame.op("+", 1), frame.op("*", 0.5)].map((each) => each.computedForNow());
    frame = fresh.op("max", old).computedForNow();
    blocks.add(frame.node.held.values.buffer);
  }
  expect([blocks.size < 15, levelsIn(frame)]).toEqual([true, [60]]);
});

test("a frame that is wanted after its memory has gone has its own values", () => {
  const { frames } = fedBack(302, 70);
  expect(frames[60].node.held).toBeUndefined();
  expect([60, 3, 68, 45].map((i) => levelsIn(frames[i].op("*", 2)))).toEqual([[120], [6], [136], [90]]);
  // Then the patch is taken to keep its frames.
  expect(fedBack(302, 20).blocks.size).toBe(20);
});

test("values that a caller has taken never change", () => {
  let frame = fedBack(303, 9).frames[9];
  const taken = [frame.values(), frame.redim([frame.size]).stored()];
  for (let i = 0; i < 9; i++) {
    frame = frame.op("+", 1);
    keep(frame.node);
  }
  expect(taken.map((values) => [...new Set(values)])).toEqual([[9], [9]]);
});
