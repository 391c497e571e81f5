// The messages of #in and #out.
import { readdirSync, readFileSync } from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { answers, outcomeOf } from "../support/boxes.js";
import { folderWith } from "../support/command.js";
import { runText } from "../support/patch.js";

const FILES = {
  "three.pgm": "P2 1 1 255 10\nP2 1 1 255 11\nP2 1 1 255 12\n",
  "deep.pgm": "P2 1 1 65535 32896",
  "raw.bin": "\0\x01\0\x02",
};

beforeEach(() => process.chdir(folderWith(FILES)));

const frame = (number) => [`1: ${number}`, `1 1 1 # ${10 + number}`];

// biome-ignore format: a case a line
test.each([
  ["#in three.pgm", "bang, bang, bang, bang", [...frame(0), ...frame(1), ...frame(2), "1: bang", ...frame(0)]],
  ["#in three.pgm, loop 0", "2, bang, bang", [...frame(2), "1: bang", "1: bang"]],
  ["#in", "open ppm file three.pgm, seek 2, bang, set 1, bang, rewind, bang", [...frame(2), ...frame(1), ...frame(0)]],
  ["#in", "open file three.pgm, option cast f, bang", ["1: 0", "1 1 1 f # 10"]],
  ["#in", "load three.pgm b, bang", ["1: 0", "1 1 1 b # 10", expect.stringContaining("nothing is open")]],
  ["#in deep.pgm", "bang, depth 16, 0", ["1: 0", "1 1 1 # 128", "1: 0", "1 1 1 # 32896"]],
  ["#in grid file raw.bin", "headerless 1, type s, endian big, bang, bang", ["1: 0", "1 s # 1", "1: 1", "1 s # 2"]],
  ["#in three.pgm", "close, bang", [expect.stringContaining("nothing is open")]],
  ["#in three.pgm", "rewnd", [expect.stringContaining("did you mean rewind")]],
])("[%s] <- %s", async (box, send, gives) => {
  expect(await answers(box, send)).toEqual(gives);
});

test("a still picture comes on every bang, and is read afresh when it has changed", async () => {
  const beside = "[#out a.pgm] <- 1 1 # 10\nx <- open a.pgm, bang\n[#out a.pgm] <- 1 1 # 11";
  expect(await outcomeOf({ box: "#in", beside, send: "bang" })).toEqual([...frame(0), "1: bang", "1: 0", "1 1 1 # 11"]);
});

const [A, B] = ["P5\n1 1\n255\nA", "P5\n1 1\n255\nB"];

// biome-ignore format: a case a line
test.each([
  ["a.pgm", "1 1 # 65, 1 1 # 66", { "a.pgm": B }],
  ["a.pgm, append 1", "1 1 # 65, 1 1 # 66", { "a.pgm": A + B }],
  ["a.pgm, append 1", "1 1 # 65, rewind, 1 1 # 66", { "a.pgm": B }],
  ["a%03d.pgm", "1 1 # 65, 1 1 # 66", { "a000.pgm": A, "a001.pgm": B }],
  ["grid file a, headerless, type b", "65 66, 67", { a: "ABC" }],
  ["a.grid, endian big", "b # 65", { "a.grid": "\x7fGRID\x09\0\0A" }],
])("[#out %s] <- %s", async (args, send, files) => {
  expect((await runText(`[#out ${args}] <- ${send}`)).problems).toEqual([]);
  const made = readdirSync(".").filter((name) => !(name in FILES));
  expect(Object.fromEntries(made.map((name) => [name, readFileSync(name, "latin1")]))).toEqual(files);
});

test("autoclose finishes the file before the outlet bangs", async () => {
  const text = "out = [#out grid gzfile a, autoclose] -> [msg load grid gzfile a] -> [#in] -> [print -n]\nout <- 1 2";
  expect(await runText(text)).toEqual({ printed: ["2 # 1 2"], problems: [] });
});

test("numbered files are read as frames", async () => {
  const beside = "[#out %d.png] <- 1 1 # 10, 1 1 # 11";
  expect(await outcomeOf({ box: "#in", beside, send: "open %d.png, 1, bang" })).toEqual([
    ...frame(1),
    "1: bang",
    ...frame(0),
  ]);
});

test("timelog prints the time since the last frame", async () => {
  expect(await answers("#out a.pgm, timelog 1", "1 1 # 100")).toEqual([
    expect.stringMatching(/^> .*\d ms since the last frame/),
    "bang",
  ]);
});
