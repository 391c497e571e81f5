// The grid objects and messages that have no conformance case, with results worked out from the manual.
import { expect, test } from "vitest";
import { answers, outcomeOf } from "../support/boxes.js";

const ROW = "1 3 1 # 1 2 4";
const CANVAS = "4 4 1 #";

// biome-ignore format: a case a line
const CASES = [
  ["#convolve (1 3 # 100 10 1)", [ROW], ["1 3 1 # 412 124 241"]],
  ["#convolve (1 3 # 100 10 1), edge clamp", [ROW], ["1 3 1 # 112 124 244"]],
  ["#convolve (1 3 # 100 10 1), edge mirror", [ROW], ["1 3 1 # 212 124 242"]],
  ["#convolve (1 3 # 100 10 1), edge zero", [ROW], ["1 3 1 # 12 124 240"]],
  ["#convolve (1 9 # 1), edge mirror", ["1 2 # 1 10"], ["1 2 # 45 54"]],
  ["#fold +, seed 8", ["get seed", "1 2"], ["seed 8", "# 11"]],
  ["@fold *", ["0 #"], ["# 1"]],
  ["#change", ["1 2", "1 2", "2 1 # 1 2", "2 1 b # 1 2"], ["2 # 1 2", "2 1 # 1 2", "2 1 b # 1 2"]],
  ["#swap (7 8)", ["1 2", "1: 9", "3"], ["1: 2 # 1 2", "2 # 7 8", "1: # 3", "# 9"]],
  ["#compress (1 0 2)", ["5 6 7"], ["2 # 5 7"]],
  ["#compress2", ["1: 0 1 1", "3 2 # 1 2 3 4 5 6"], ["2 2 # 3 4 5 6"]],
  ["#extract_diagonal", ["2 2 f # 1 2 3 4"], ["2 f # 1 4"]],
  ["#reinterval 0 10 100 200", ["0 5 10", "4: 0", "5"], ["3 # 100 150 200", "# 50"]],
  ["#to_symbol", ["195 169 33"], ["symbol é!"]],
  ["#import", ["symbol é", "to_ascii a 1"], ["2 # 195 169", "3 # 97 32 49"]],
  ["#import (3)", ["1", "2", "reset"], ["3 # 1 2 0"]],
  ["#unpack 2, order right", ["1 2"], ["1: 2", "1"]],
  ["#expr $f1 > 2 ? max($f1, $f2) : -$f1", ["1: 4", "1 3 5"], ["3 # -1 4 5"]],
  ["#expr $f1 / 2 + 1", ["2 f # 1 3"], ["2 f # 1.5 2.5"]],
  ["#lop_space 0 128", ["3 # 100"], ["3 # 50 75 88"]],
  ["#lop_space -1 128, reverse 1", ["1 3 # 100"], ["1 3 # 88 75 50"]],
  ["#rotate 9000, axis 1 2 3", ["1 2 3"], ["3 # 1 3 -2"]],
  ["#scale_to (0 2)", ["2 4 1 # 1 2 3 4 5 6 7 8"], ["1 2 1 # 1 3"]],
  ["#scale_to (1 1) smoothly", ["2 2 1 # 0 100 100 200"], ["1 1 1 # 100"]],
  ["#scale_to (2 3) smoothly", ["5 7 1 b # 255"], ["2 3 1 b # 255 255 255 255 255 255"]],
  ["#rgb_to_greyscale", ["1 1 4 # 255 0 0 9", "1 1 1 # 40", "1 1 2 # 40 9"], ["1 1 2 # 77 9", "1 1 1 # 40", "1 1 2 # 40 9"]],
  ["#rgb_to_yuv", ["1 1 2 # 100 9"], ["1 1 4 # 100 128 128 9"]],
  ["#yuv_to_rgb", ["1 1 4 # 100 128 128 9"], ["1 1 4 # 100 100 100 9"]],
  ["#saturation 0", ["1 1 4 # 255 0 0 9"], ["1 1 4 # 76 76 76 9"]],
  ["#contrast 256 512", ["3 b # 10 100 200"], ["3 b # 20 200 255"]],
  ["#draw_rect put 1 (2 2 # 1 1 3 3)", [CANVAS], ["4 4 1 # 0 0 0 0 0 1 1 0 0 1 1 0 0 0 0 0"]],
  ["#draw_rect + 1 (2 2 # 3 3 0 0), outline 1", [CANVAS], ["4 4 1 # 1 1 1 0 1 0 1 0 1 1 1 0 0 0 0 0"]],
  ["#draw_polygon put 1 (3 2 # 0 0 0 3 3 3), draw line", [CANVAS], ["4 4 1 # 1 1 1 1 0 1 0 1 0 0 1 1 0 0 0 1"]],
  ["#draw_polygon put 1 (3 2 # 0 0 0 3 3 3), draw line, omit last", [CANVAS], ["4 4 1 # 1 1 1 1 0 0 0 1 0 0 0 1 0 0 0 1"]],
  ["#draw_polygon put 1 (4 2 # 0 0 0 3 3 0 3 3), draw line, omit odd", [CANVAS], ["4 4 1 # 1 1 1 1 0 0 0 0 0 0 0 0 1 1 1 1"]],
  ["#text_to_image", ["2: 2 1 2 1 # 0 1 1 1", "1: 2 3 # 0 0 0 7 8 9", "1 0", "bang"], Array(2).fill("1 4 3 # 7 8 9 7 8 9 0 0 0 7 8 9")],
  ["#delay_image 2", ["1 1 1 # 1", "1 1 1 # 2", "1 1 1 # 3"], ["1 1 1 # 0", "1 1 1 # 0", "1 1 1 # 1"]],
  ["#print a", ["2 2 b # 1 20 100 4"], ["> a: Dim[2,2](uint8): ", ">   1  20", "> 100   4"]],
];

test.each(CASES)("[%s] of %j", async (box, send, gives) => {
  expect(await answers(box, ...send)).toEqual(gives);
});

test("#remap_image samples a float map bilinearly", async () => {
  const beside = "x:1 -> [#cast f] -> [# + (0 0.25)] -> x:1";
  expect((await outcomeOf({ box: "#remap_image", beside, send: "1 2 1 # 0 100" }))[0]).toBe("1 2 1 # 25 75");
});

test("#make_cross gives a polygon that fills as a plus sign", async () => {
  const beside = "x -> draw:2\ndraw = [#draw_polygon put 1] -> [print -n]\nx -> [msg 5 5 1 #] -> draw";
  const [drawn] = await outcomeOf({ box: "#make_cross 1", beside, send: "2 2" });
  expect(drawn).toBe("> 5 5 1 # 0 0 0 0 0 0 0 1 0 0 0 1 1 1 0 0 0 1 0 0 0 0 0 0 0");
});

test("#motion_detection measures against the previous frame, or one that is held", async () => {
  const frames = ["1 2 1 # 0 0", "1 2 1 # 5 210", "2: 1", "1 2 1 # 5 0", "1 2 1 # 5 0"];
  const lines = await answers("#motion_detection 10", ...frames);
  const moved = ["3: 2", "2: 1", "1: 0", "1 2 1 # 0 200"];
  expect(lines.slice(-12)).toEqual([...moved, ...moved, ...moved]);
});

// biome-ignore format: a case a line
const REFUSALS = [
  ["#convolve (3 3 # 1)", "1 2 3", /expected .*\[rows, columns.*got .*\[3\]/],
  ["#rgb_to_yuv", "1 1 7 #", /expected .*got .*\[1, 1, 7\]/],
  ["# + (2 f # 1)", "2 b # 1", /uint8.*float32.*#cast/],
  ["# + 300", "2 b # 1", /300.*uint8/],
  ["# gcd 3", "2 f # 1", /gcd/],
  ["#inner (3 2 # 1)", "1 2", /\[2\].*\[3, 2\]/],
  ["#for 0 5 0", "bang", /step/],
  ["#scale_by 2", "1: 0", /expected .*1 or more.*got 0/],
  ["#redim (100000 100000)", "1", /limit/],
  ["#unpack 2", "1 2 3", /expected 2.*got/],
];

test.each(REFUSALS)("[%s] refuses %s", async (box, send, problem) => {
  expect(await answers(box, send)).toEqual([expect.stringMatching(new RegExp(`^! .*(${problem.source})`))]);
});

test("a refused message leaves the state as it was", async () => {
  const lines = await answers("#store (7 8 9)", "1: put_at 1", "1: 2 f # 1", "1 1 #", "2 2 #", "bang");
  expect(lines.map((line) => line.replace(/^! .*/, "!"))).toEqual(["!", "1 # 7", "!", "3 # 7 8 9"]);
});
