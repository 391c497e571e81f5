// The gallery's pieces, as an audience would judge them.
import { expect, test } from "vitest";
import { channel } from "../../index.ts";
import { textOf, VISUALS } from "../patches/gallery.js";
import { advance, observed } from "../support/patch.js";
import { distance, meanOf, through } from "./support.js";

/** The frames of a piece, for so many seconds. */
function framesOf(name, seconds, rows = 90) {
  const text = textOf(name).replace(/\[#out window.*\]/, "[outlet]");
  const { patch, problems } = observed(text, { params: { rows, columns: (rows * 16) / 9 } });
  const frames = [];
  patch.listen(0, (frame) => frames.push(frame));
  patch.start();
  advance(patch, 1000 * seconds + 1);
  patch.close();
  expect(problems).toEqual([]);
  return frames;
}

const change = (a, b) => meanOf(a.op("abs-", b));

test.each(VISUALS)("%s has at most ten boxes", (name) => {
  expect(
    textOf(name)
      .replace(/\/\/.*/g, "")
      .match(/\[/g).length,
  ).toBeLessThanOrEqual(10);
});

test.each(VISUALS)("%s has contrast and colour, and after ten seconds still moves, without flicker", (name) => {
  const frames = framesOf(name, 10);
  const last = frames.at(-1);
  const sorted = last.numbers().toSorted();
  expect(sorted[Math.floor(0.99 * sorted.length)] - sorted[Math.floor(0.01 * sorted.length)]).toBeGreaterThan(100);
  expect(change(channel(last, 0), channel(last, 2))).toBeGreaterThan(5);
  expect(change(last, frames.at(-120))).toBeGreaterThan(1);
  expect(change(last, frames.at(-2))).toBeLessThan(change(last, frames.at(-120)) / 2);
  expect(distance(framesOf(name, 1).at(-1), frames[60])).toBe(0);
});

test.each(["prism", "marble", "aurora", "tunnel", "pool", "mercury"])("%s looks the same at twice the size", (name) => {
  const large = through("#fit (180 320)", framesOf(name, 0.25, 360).at(-1));
  expect(change(large, framesOf(name, 0.25, 180).at(-1))).toBeLessThan(6);
});
