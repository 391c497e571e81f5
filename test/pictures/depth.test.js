// A picture's white, arithmetic that meets pictures, units and colours.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { depthNeedsOf } from "../../formats/pipeline/depth.ts";
import { convolve, Grid, inner, readGrid } from "../../index.ts";
import { classes } from "../../objects/index.ts";
import { dryRun } from "../../runtime/editing/dry-run.ts";
import { parsePatch } from "../../runtime/patch/library.ts";
import { answers } from "../support/boxes.js";
import { folderWith } from "../support/command.js";
import { observed, runText } from "../support/patch.js";
import { distance, drawn, filterOf, speck, through } from "./support.js";

const deep = drawn([4, 6, 3], (y, x, c) => 7 * speck(y, x, c), 65535);

test.each([
  ["[#reverse] -> [#transpose] -> [#slice 0 2] -> [#cast f]", 65535],
  ["[#clip]", 65535],
  ["[# + 0]", undefined],
  ["[#cast b]", undefined],
  ["[#convolve (1 1 # 1)]", undefined],
  ["[#depth float]", 1],
])("after %s the white is %s", (chain, white) => expect(through(chain, deep).white).toBe(white));

test.each([
  ["#depth 16", "0 1 255 300", "4 # 0 257 65535 65535"],
  ["#depth 8, from 16", "128 129 65535 -9", "4 # 0 1 255 0"],
  ["#depth float, from 8", "255 510", "2 f # 1 2"],
  ["#depth 16, from float", "3 f # -1 0.5 2", "3 # 0 32768 65535"],
  ["#levels 100 200, depth 16", "1 3 1 # 100 150 200", "1 3 1 # 0 32768 65535"],
  ["#levels 0.25 0.75, depth float", "1 3 1 f # 0 0.5 1", "1 3 1 f # -0.5 0.5 1.5"],
  ["#levels -300 1700", "1 3 # -400 700 1700", "1 3 # 0 128 255"],
  ["#levels auto", "1 3 1 # -1000 1000 4000", "1 3 1 # 0 102 255"],
  ["#threshold", "1 4 # 900 1000 3000 3100", "1 4 # 0 0 255 255"],
  ["#scale_by 1.5", "2 2 1 # 1 2 3 4", "3 3 1 # 1 1 2 1 1 2 3 3 4"],
  ["#downscale_by (1 1.5) smoothly", "1 3 1 # 60", "1 2 1 # 60 60"],
  ["#fastblur (1 2)", "1 4 1 # 0 80 0 0", "1 4 1 # 40 40 0 0"],
  ["#shade atan(1, -1) / pi", "1 1 1 # 0", "1 1 1 # 191"],
  ["# * 0.5", "200 101 -7", "3 # 100 51 -3"],
  ["# / 0.5", "3 b # 1 2 3", "3 b # 2 4 6"],
  ["# * (1 0.1)", "2000000001 2000000001", "2 # 2000000001 200000000"],
  ["#outer * (0.5 2)", "1 # 9", "1 2 # 5 18"],
  ["#inner (0.3 0.59 0.11), seed 0.4", "1 3 # 100 0 1", "1 # 31"],
  ["#convolve (1 3 # 0.25 0.5 0.25)", "1 3 # 0 10 0", "1 3 # 3 5 3"],
  ["# * (1 2 1 # 1 0)", "1 2 3 # 5", "1 2 3 # 5 5 5 0 0 0"],
  ["#rotate 90deg", "10 20", "2 # 20 -10"],
  ['#flatten "#F008"', "1 1 2 # 0 0", "1 1 3 # 255 0 0"],
  ["#flatten 51", "1 1 2 # 0 0", "1 1 1 # 51"],
])("[%s] turns %s into %s", async (box, given, wanted) => expect(await answers(box, given)).toEqual([wanted]));

test("three numbers are a colour on a grey picture, and leave alpha alone", () => {
  const tinted = (channels) => [
    ...through(
      "# * (1 0.5 2)",
      drawn([1, 1, channels], () => 10),
    ).numbers(),
  ];
  expect([1, 2, 4].map(tinted)).toEqual([
    [10, 5, 20],
    [10, 5, 20, 10],
    [10, 5, 20, 10],
  ]);
});

test("an even #fastblur moves nothing in a picture", () => {
  const dot = drawn([1, 5, 1], (_, x) => 80 * (x === 2));
  expect([...through("#fastblur (1 2)", dot).numbers()]).toEqual([0, 20, 40, 20, 0]);
  const picture = drawn([50, 60, 4], speck);
  for (const box of ["[#fastblur 4]", "[#fastblur (3 40)]", "[#fastblur (2 40)]"])
    expect(distance(through(`[#turn half] -> ${box} -> [#turn half]`, picture), through(box, picture))).toBeLessThan(2);
});

test("GridFlow's messages cut a factor, and leave an even blur where GridFlow has it", () => {
  const dot = drawn([1, 5, 1], (_, x) => 80 * (x === 2));
  const old = through("[#scale_by 1.5] -> [#fastblur (1 2)] -> x = [t a]\n[old_messages]\nx", dot);
  expect([...old.numbers()]).toEqual([0, 40, 40, 0, 0]);
});

test("a feedback just short of 1 still fades", () => {
  for (const white of [255, 1]) {
    const trail = filterOf("#feedback 0.999");
    const [, second] = [white, 0].map((level) => trail(drawn([1, 1, 1], () => level, white)));
    expect(second.numbers()[0]).toBeCloseTo(white === 1 ? 0.999 : 254, 4);
  }
});

test("the library scales integers by fractions too", () => {
  const grid = Grid.of([1, 3], [0, 10, 0]);
  const results = [
    grid.op("*", 0.25),
    inner(grid, [1, 0.55, 1]),
    convolve(grid, Grid.of([1, 3], [0.25, 0.5, 0.25], "float32")),
  ];
  expect(results.map((each) => [each.type, ...each.numbers()])).toEqual([
    ["int32", 0, 3, 0],
    ["int32", 6],
    ["int32", 3, 5, 3],
  ]);
});

test("a .pd file cuts fractions, repeats a mask and wraps what it writes, where a .gp file clips", async () => {
  const cwd = folderWith();
  const boxes = ["loadbang", "#store (1 2 3 # 100)", "# * 3.5", "# + (1 2 1 # 1 0)", `#out ${join(cwd, "a.ppm")}`];
  const lines = [
    ...boxes.map((box) => `#X obj 0 0 ${box};`),
    ...[0, 1, 2, 3].map((i) => `#X connect ${i} 0 ${i + 1} 0;`),
  ];
  await runText(["#N canvas 0 0 9 9 10;", ...lines].join("\n"), { file: "old.pd" });
  await runText(`[#out "${join(cwd, "b.ppm")}"] <- 1 1 3 # 300 -4 7`);
  expect([...readGrid(join(cwd, "a.ppm")).numbers()]).toEqual([45, 44, 45, 44, 45, 44]);
  expect([...readGrid(join(cwd, "b.ppm")).numbers()]).toEqual([255, 0, 7]);
});

test("#in gives 8 bits, or the depth that it is asked for, and #out keeps it", async () => {
  const cwd = folderWith();
  const [a, b] = ["a.pgm", "b.pgm"].map((name) => `"${join(cwd, name)}"`);
  await runText(`[#out ${a}, depth 16] <- 1 1 1 # 13107`);
  await runText(`[loadbang] -> [#in ${a}, depth auto] -> [#flip] -> [#out ${b}]`);
  const reads = ["8", "16", "auto", "float"].map((depth) => `[loadbang] -> [#in ${b}, depth ${depth}] -> [print -n]`);
  const { printed } = await runText(reads.join("\n"));
  expect(printed).toEqual(["1 1 1 # 51", "1 1 1 # 13107", "1 1 1 # 13107", "1 1 1 f # 0.2"]);
});

test("a picture that a patch has premultiplied is not weighted again", () => {
  const picture = drawn([12, 12, 4], speck);
  const twice = through("[#premultiply f] -> [#fastblur] -> [#scale_to (5 5) smoothly] -> [#unpremultiply i]", picture);
  const bare = through(
    "[# + 0] -> [#premultiply f] -> [#fastblur] -> [#scale_to (5 5) smoothly] -> [#unpremultiply i]",
    picture,
  );
  expect(distance(twice, bare)).toBe(0);
});

test.each([
  ["[# + 40]", true],
  ["[#gaussian 2] -> [t a] -> [#expr $f1 + 1]", true],
  ["[s there]\n[r there] -> [#convolve (1 1 # 2)]", true],
  ["[#levels 16 235]", true],
  ["[#clip 10 200]", true],
  ["[#cast b]", true],
  ["[#store (256 1 # 7)]", true],
  ["[#white] -> [# inv+]", false],
  ["[#levels 100 4095] -> [#clip] -> [#cast f]", false],
  ["[#fade 2] -> [#lop_space 0 128]", false],
  ["[#dim] -> [# / 2]", false],
  ["x = [#remap_image]\nx:1 -> [# + 1] -> x:1\nx", false],
  ["[#depth float] -> [# * 0.5] -> [#depth 16, from float]", false],
])("a filter of %j needs bytes: %s", (chain, needsBytes) => {
  const { tree, faults } = dryRun(parsePatch(`[inlet] -> ${chain} -> [outlet]`), { classes });
  expect([faults, depthNeedsOf(tree).needsBytes]).toEqual([[], needsBytes]);
});

test("levels that look only at black to white do not excuse clipping", () => {
  const stretches = (box) =>
    depthNeedsOf(dryRun(parsePatch(`[inlet] -> [${box}] -> [outlet]`), { classes }).tree).stretches;
  const boxes = ["#levels auto", "#levels -300 1700", "#levels", "#levels 0.2 0.6", "#threshold 40%"];
  expect(boxes.map(stretches)).toEqual([true, true, false, false, false]);
});

test("a length is pixels or a share of the height, and a slider may sweep a radius through 0", () => {
  const picture = drawn([50, 40, 1], speck);
  const wanted = through("#gaussian 2", picture);
  for (const box of ["#gaussian 2px", "#gaussian 4%"]) expect(through(box, picture).equals(wanted)).toBe(true);
  const swept = filterOf("#gaussian 2");
  expect([swept(picture, 0.01).equals(picture), swept.problems]).toEqual([true, []]);
});

test("a radius that blurs nothing is refused after a comma too, but not in a formula", () => {
  expect(filterOf("#gaussian, radius 0.1px").problems).toEqual([expect.stringContaining("write 10%")]);
  expect(filterOf('#gaussian "0.1 + t", radius 2').problems).toEqual([]);
});

test("the sides of #fit are lengths", () => {
  const sizes = ["(50% 0)", "10px 10px", "(7.9 0)"].map(
    (size) => through(`#fit ${size}`, drawn([40, 80, 1], speck)).dims,
  );
  expect(sizes).toEqual([
    [20, 40, 1],
    [5, 10, 1],
    [7, 14, 1],
  ]);
});

test.each([
  ["#gaussian 0.02", /0.02 pixels blurs nothing.*write 2%/],
  ["#gaussian 2deg", /expected a length.*got 2deg/],
  ["#rotate 2px", /expected .*30deg.*got 2px/],
  ["#flatten whiet", /unknown colour whiet.*white/],
  ["#flatten (1 2)", /expected a colour/],
  ["#shade vec3(1, 0, 0)", /unknown function vec3; a formula has no vectors/],
  ["#shade sin(iTime)", /unknown name iTime; the time is t/],
  ["#depth 12", /expected 8, 16 or float/],
])("[%s] is refused", (box, message) => expect(() => observed(`[${box}]`)).toThrow(message));

// Video range runs from 64 to 940 of 1023. The table squares its input.
test.each([
  ["LUT_OUT_VIDEO_RANGE", (x) => (1023 * x ** 2 - 64) / 876],
  ["LUT_IN_VIDEO_RANGE", (x) => ((876 * x + 64) / 1023) ** 2],
  ["LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE", (x) => (1023 * ((876 * x + 64) / 1023) ** 2 - 64) / 876],
])("#lut honours %j", (keywords, wanted) => {
  const square = (i) => ((i % 33) / 32) ** 2;
  const cube = Array.from({ length: 33 ** 3 }, (_, i) =>
    [1, 33, 33 ** 2].map((step) => square(Math.floor(i / step))).join(" "),
  );
  const curves = Array.from({ length: 33 }, (_, i) => Array(3).fill(square(i)).join(" "));
  const picture = drawn([8, 32, 3], speck);
  const right = drawn(picture.dims, (y, x, c) => 255 * Math.min(1, Math.max(0, wanted(speck(y, x, c) / 255))), 1);
  for (const [kind, lines] of [
    ["3D", cube],
    ["1D", curves],
  ]) {
    const path = join(folderWith(), "look.cube");
    writeFileSync(path, [`LUT_${kind}_SIZE 33`, keywords, ...lines].join("\n"));
    expect(distance(through(`#lut "${path}"`, picture), right)).toBeLessThan(0.8);
  }
});
