// What old patches need of the classes, in any kind of file. Each class's example is a test too.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { formats } from "../../formats/index.ts";
import { helpOn } from "../../live/service/help.ts";
import { classes } from "../../objects/index.ts";
import { answers, outcomeOf } from "../support/boxes.js";
import { runText } from "../support/patch.js";

const refusal = (pattern) => expect.stringMatching(new RegExp(`^! .*${pattern}`));
const TRIANGLE = "3 2 # 0 0 0 9 7 0";

test.each([
  ["#dim", ["list f 0.5 2"], ["1 # 2"]],
  ["# + (b 250 1)", ["10 10"], ["2 b # 4 11"]],
  ["#cast f", ["f 0.5 2", "(f)", "f x"], ["2 f # 0.5 2", "0 f #", refusal("got f x")]],
  ["#convolve", ["b 1 1 # 2", "1 1 # 3"], ["1 1 # 6"]],
  ["#draw_rect put 1 ()", ["1 1 1 # 0"], ["1 1 1 # 0"]],
  ["#change 5", ["5", "get grid"], ["grid 5"]],
  ["#redim (s 1 2)", ["7"], ["1 2 # 7 7"]],
  ["#redim 2", ["0 3 f #"], ["2 f # 0 0"]],
  ["#fade", ["1: 2 f # 2 4.5", "4 b # 100"], ["4 b # 50 25 50 25"]],
  ["#fade (2 2.5)", ["2 f # 10", "get rate"], ["2 f # 5 4", "rate 2 2.5"]],
  ["#fade_lin (1 5) (2 3)", ["2 2 # 9 9 -9 -9"], ["2 2 # 1 5 -2 -3"]],
  ["#saturation (0 256 0)", ["1 1 4 b # 200 100 0 7"], ["1 1 4 b # 118 99 118 7"]],
  ["#lop_space 0 (256 128)", ["2 2 # 100"], ["2 2 # 100 50 100 75"]],
  ["#lop_space 1 (128 256 64)", ["2 3 # 100 0 100"], ["2 3 # 50 0 25 50 0 25"]],
  ["#lop_space 0 (128 256 64), reverse 1", ["100 0 100"], ["3 # 50 0 25"]],
  ["#make_cross 1", ["5"], ["12 2 # 5 5 4 5 4 6 5 6 5 7 6 7 6 6 7 6 7 5 6 5 6 4 5 4"]],
  ["#draw_polygon put (1 2)", ["1 1 3 # 0"], [refusal("a colour of 3 values")]],
  ["#draw_rect put (1 2)", ["1 1 3 # 0"], [refusal("a colour of 3 values")]],
  ["#draw_rect put 1 (0 0 2 2), draw line", ["3 3 1 # 0"], ["3 3 1 # 1 1 1 1 0 1 1 1 1"]],
  ["#draw_rect put 1 (0 0 2 2), draw line, omit last", ["3 3 1 # 0"], ["3 3 1 # 1 1 1 0 0 1 1 1 1"]],
  ["#draw_rect put 1 (0 0 2 2), draw line, omit odd", ["3 3 1 # 0"], ["3 3 1 # 1 1 1 0 0 0 1 1 1"]],
  ["#draw_rect put 1 (2 2 0 0), draw point", ["3 3 1 # 0"], ["3 3 1 # 1 0 1 0 0 0 1 0 1"]],
  ["#draw_rect + 1 (2 0 0 2), rule multi", ["3 3 1 # 0"], ["3 3 1 # 1 1 0 1 1 0 0 0 0"]],
  ["shunt 3", ["1: -1", "a", "1: 7.5", "b"], ["2: a", "1: b"]],
  ["for 0 3", ["set 1", "bang"], ["1", "2"]],
  ["#change (1 2)", ["2 b # 1 2", "1 3"], ["2 # 1 3"]],
  ["gf/oneshot 0", ["1", "1: 1", "2", "3"], ["2"]],
  ["#delay_image 1 240 320 3", ["1", "2"], ["# 0", "# 1"]],
  ["#type, abbr", ["1 f #", "abbr 0", "1 f #"], ["symbol f", "symbol float32"]],
  [
    "#mouse",
    ["1: 0 1 0", "position 1 1 256", "position 2 2 768", "position 3 3 256"],
    ["4: 1", "3: 1 1", "5: 1", "2 2", "5: 0", "2: 3 3"],
  ],
  ["#mouse", ["1: 1 1"], [refusal("each of 3 buttons")]],
  [
    "#peephole",
    ["open", "close", "rewind", "timelog 1", "fast 1", "margins 1 2 3 4", "option out_size 5 6", "get h"],
    ["h 5"],
  ],
  [
    "#pack 2",
    ["trigger_by any", "get trigger_by", "trigger_by left"],
    ["trigger_by any", refusal("expected any for trigger_by, got left")],
  ],

  ["#seq_fold", ["1: 2 f # 1 2", "3: 2 f # 1 2", "go", "go"], ["2: 2 f # 1 2", "1: f # 0", "2 f # 1 2", "# 0"]],
  ["seq_fold", ["2: 3", "3: 9", "1: 1", "bang", "bang"], ["2: 1", "1: 9", "9", "3"]],
  ["@! abs", ["-3 4"], ["2 # 3 4"]],
  ["@! sqrt", ["17"], ["# 4"]],
  ["@! rand", ["1 1"], ["2 # 0 0"]],
  ["@! sq", ["op +"], [refusal("an operator of one operand")]],
  ["@inner2 * + 5", ["2: 2 1 3 # 1 2 3 4 5 6", "2 3 # 1 0 0 0 0 1"], ["2 2 1 # 6 9 8 11"]],
  ["@inner2 (2 3 # 0)", ["1 2"], [refusal("dims that end alike")]],
  ["#moment_polar", ["9 0 0 4"], ["1: 2 f # 3 2", "9000"]],
  ["#polygon_area", [TRIANGLE, "3 2 f # 0 0 7 0 0 9", "0 2 #"], ["# 31", "f # -31.5", "# 0"]],
  ["#polygon_perimetre", [TRIANGLE], ["# 27"]],
  ["#polygon_moment", ["1: 1 1", "3 2 f # 0 0 0 9 6 0"], ["2 f # 1 2"]],
  ["#polygon_moment", ["4 2 # 0 0 0 4000 2000 4000 2000 0"], ["2 # 1000 2000"]],
  ["#polygon_area", ["2 3 # 0"], [refusal("vertices of dims")]],
  ["#polygon_each_edge", [TRIANGLE], ["2 2 # 0 0 0 9", "2 2 # 0 9 7 0", "2 2 # 7 0 0 0"]],
  ["#line_to_polygon", ["1: 5", "2 2 # 0 0 30 40"], ["4 2 # -4 3 26 43 34 37 4 -3"]],
  ["#line_to_polygon", ["2 2 # 3"], ["4 2 # 3 3 3 3 3 3 3 3"]],
  ["#line_to_polygon 2.5", ["2 2 # 0 0 30 40"], ["4 2 # -2 1 28 41 32 39 2 -1"]],
  ["#labelling, form 1", ["1 1 1 # 1", "get form"], ["1: 2 2 # 0 0 0 1", "1 1 1 # 2", "3: form 1"]],
  ["#labelling 1, form 0", ["1 1 1 # 1"], [refusal("needs four outlets")]],
  ["gf/sprintf %d", ["symbol a"], [refusal("expected a number, got a")]],
  ["#many toggle 1 1", ["to 0 0 bang"], ["1 1 # 1", "1: 0 0 1"]],
  ["#make_arrow", ["2 2 # 0 0 20 0"], ["5 2 # 0 0 20 0 15 5 15 -5 20 0"]],
  [
    "#draw_points put (1 2)",
    ["1 2 2 b # 0", "2: 3 2 # 0 1 -1 0 0 2", "1 2 2 b # 0"],
    ["1 2 2 b # 0 0 0 0", "1 2 2 b # 0 0 1 2"],
  ],
  ["#draw_lattice + 1 2", ["3 3 1 # 0"], ["3 3 1 # 1 1 1 1 0 1 1 1 1"]],
  ["#rotatificator, axis 0 2 3", ["1: 9000", "10"], ["3 3 # 0 0 -10 0 10 0 10 0 0"]],
  ["#rotatificator, cast f", ["0.5"], ["2 2 f # 0.5 0 0 0.5"]],
  ["#cluster_avg 3", ["2: 1 3 2 # 1 -1 2 -2 9 9", "1 3 1 # 0 0 2"], ["1: 3 # 2 0 1", "3 2 # 1 -1 0 0 9 9"]],
  ["#cluster_avg 2", ["2: 1 1 # 5", "1 1 # 2"], [refusal("labels from 0 to 1, got 2")]],
  ["#noise_gate_yuvs", ["1: 300", "1 1 3 b # 255"], ["1 1 3 b # 0 0 0"]],
  ["#adjugate", ["3 3 # -3 2 -5 -1 0 -2 3 -4 1"], ["3 3 # -8 18 -4 -5 12 -1 4 -6 2"]],
  ["#hello", ["1 7"], ["1 7 3 # 255 255 255 255 255 0 0 255 255 0 255 0 255 0 255 255 0 0 0 0 255"]],
  ["var.#", ["bang", "1 2", "bang"], ["# 0", "2 # 1 2", "2 # 1 2"]],
  [
    "#labelling 1",
    ["2 3 1 # 1 0 1 1 1 1"],
    ["1: 2 2 # 0 0 0 1", "1: 2 2 # 0 2 0 3", "1: 2 2 # 1 0 1 3", "2 3 1 # 2 0 3 4 4 4"],
  ],
  [
    "gf/sprintf %d%% of %.1f",
    ["5 2", "5", "1: <%s>", "symbol a"],
    ['symbol "5% of 2.0"', refusal("more than 1 atom"), "symbol <a>"],
  ],
  ["#sprintf é%s", ["symbol a"], ["3 # 195 169 97"]],
  ["gf/l2s", ["1 a 0.5", "1: symbol +", "1 2"], ['symbol "1 a 0.5"', "symbol 1+2"]],
  ["gf/s2l", ['symbol "a b"', '1: symbol ""', "symbol ab"], ["list a b", "list a b"]],
  ["gf/string_replace a $&", ["symbol banana"], ["symbol b$&n$&n$&"]],
  ["gf/string_< a", ["symbol Z", "1: symbol A", "symbol Z"], ["1", "0"]],
  ["gf/wrap", ["2.25", "1: -2", "0.5"], ["0.25", "-1.5"]],
  ["list.==", ["bang", "1: 1 (2 3)", "1 (2 3)", "1 2 3"], ["1", "1", "0"]],
  ["route3 go float", ["go a 1", "5", "stop 1"], ["list a 1", "1: 5", "2: stop 1"]],

  ["#many nbx 1 2", ["3 4", "to 0 1 9", "to 0 0 set 5", "bang"], ["1 2 # 3 4", "1 2 # 3 9", "1: 0 1 9", "1 2 # 5 9"]],
  ["#many nbx 1 2", ["delegate range 0 5", "to 0 0 9"], ["1 2 # 5 0", "1: 0 0 5"]],
  [
    "#many nbx 1 1",
    ["to 0 0 0.5", "cast f", "bang"],
    [refusal("fractions are cut"), "1 1 # 0", "1: 0 0 0.5", "1 1 f # 0.5"],
  ],
  ["#many hradio 2 1", ["delegate 3"], ["2 1 # 3 0", "1: 0 0 3", "2 1 # 3 3", "1: 1 0 3"]],
  ["#many bng 1 2", ["to 0 1 bang", "bang"], ["1 2 # 0 1", "1: 0 1 1", "1 2 # 0 0"]],
  ["#many tgl 2 2", ["spacing 1 1", "margins 0 0 0 0", "bgcolor 1 2 3", "to 2 0 1"], [refusal("0 to 1 for the row")]],
])("[%s] takes %j", async (box, send, gives) => {
  expect(await answers(box, ...send)).toEqual(gives);
});

test.each([
  ["#draw_polygon", "color", "colour", "1 2"],
  ["#draw_rect", "color", "colour", "1 2"],
  ["#draw_polygon", "polygon", "vertices", "1 2 # 3 4"],
  ...["#cast", "#import", "#pack"].map((box) => [box, "cast", "type", "uint8"]),
  ["#draw_image", "image", "picture", "1 1 1 # 5"],
  ["#convolve", "b", "kernel", "1 1 # 5"],
  ["#", "right_hand", "right", "5"],
  ["#moment", "offset", "origin", "1 2"],
  ["#scale_by", "scale", "factor", "3 4"],
  ["#downscale_by", "scale", "factor", "3 4"],
  ["#perspective", "z", "depth", "5"],
  ["#contrast", "iwhiteness", "whiteness", "5"],
  ...["#join", "#lop_space", "#reverse"].flatMap((box) => ["which_dim", "dim1"].map((old) => [box, old, "dim", "2"])),
  ["#transpose", "dim1", "d1", "2"],
  ["#transpose", "dim2", "d2", "2"],
  ["listelement", "index", "i", "2"],
  ["listsublist", "index", "i", "2"],
  ["listsublist", "length", "n", "2"],
])("to [%s], %s is another name for %s", async (box, old, present, value) => {
  expect(await answers(box, `${old} ${value}`, `get ${present} ${old}`)).toEqual([
    `${present} ${value}`,
    `${old} ${value}`,
  ]);
});

test("classes and formats answer to their old names", async () => {
  expect(await answers("gf/range 5", "7")).toEqual(["1: 7"]);
  expect(await answers("gf/print a", "7")).toEqual(["> a: 7"]);
  for (const name of ["quicktimehw", "quicktimeapple"]) expect(formats.byName(name).name).toBe("quicktime");
});

test("#motion_detection leaves trails, and draws a cross that leaves none", async () => {
  const pictures = async (...send) =>
    (await answers("#motion_detection", ...send)).filter((line) => !line.includes(":"));
  expect(await pictures("3: 1", "1 1 3 # 255", "1 1 3 # 0", "1 1 3 # 0")).toEqual([
    "1 1 3 # 7 15 63",
    "1 1 3 # 14 30 111",
    "1 1 3 # 13 28 83",
  ]);
  expect(await pictures("3: 1", "4: 1", "2 2 3 # 0 0 0 0 0 0 0 0 0 0 0 8", "4: 0", "2 2 3 # 0")).toEqual([
    "2 2 3 # 0 0 0 0 255 0 0 255 0 0 255 0",
    "2 2 3 # 0 0 0 0 0 0 0 0 0 0 0 3",
  ]);
});

test("fps reports by the clock and at the period that it is told", async () => {
  const patch = "m = [metro 50] -> [fps, mode logical, period 0.2] -> [print -n]\nm <- 1";
  expect(await runText(patch, { duration: 620 })).toEqual({ printed: ["20", "20", "20"], problems: [] });
  expect(await answers("fps", "mode process", "mode wall")).toEqual([refusal("logical for mode, got wall")]);
});

test("unix_time has a fraction finer than a millisecond", async () => {
  const lines = await answers("unix_time", ...Array(200).fill("bang"));
  const microseconds = lines.filter((line) => line.startsWith("2: ")).map((line) => Math.round(line.slice(3) * 1e6));
  expect(microseconds.some((each) => each % 1000 !== 0)).toBe(true);
});

test("gf/sprintf formats as the system's printf does", async () => {
  const wholes = [0, 7, -7, 255, 123456];
  const reals = [...wholes, 0.5, 2.5, -3.5, 0.125, 0.375, 2 ** -20, 999999.5, 1250, 2 ** 80];
  const cases = [
    ...["%d", "% d", "%+5i", "%-5d", "%05d", "%08.3d", "%lld"].map((format) => [format, wholes]),
    ...["%x", "%#06x", "%X", "%o", "%#o", "%u"].map((format) => [format, [0, 8, 255]]),
    ...["%f", "%.f", "%.2f", "%+09.1f", "%e", "%.0e", "%.1E", "%g", "%.2g", "%#.3g", "%.0G"].map((format) => [
      format,
      reals,
    ]),
    ["%*.*f", [7, 2, 0.5]],
    ["%*s", [-4, 12]],
  ];
  for (const [conversion, values] of cases) {
    const format = conversion.includes("*") ? `<${conversion}>` : `<${conversion}>`.repeat(values.length);
    const exact = values.map((value) => String(Number.isInteger(value) ? BigInt(value) : value));
    const expected = execFileSync("printf", [format, ...exact], {
      encoding: "utf8",
      env: { ...process.env, LC_ALL: "C" },
    });
    const [answer] = await answers(`gf/sprintf "${format}"`, values.join(" "));
    expect(answer.replace(/^symbol |"/g, ""), format).toBe(expected);
  }
});

test("cputime counts the work between its bangs", async () => {
  const work = "work = [t b b b]\nwork:2 -> x\nwork:1 -> [for 0 3e6]\nwork -> x:1\nwork <- bang";
  expect(Number(await outcomeOf({ box: "cputime", beside: work }))).toBeGreaterThan(0);
});

test("norecurse passes the next message once the last is through", async () => {
  expect(await outcomeOf({ box: "norecurse", beside: "x -> [+ 1] -> x", send: ["1", "5"] })).toEqual(["1", "5"]);
});

test("gf/error blames the box that holds its patch", async () => {
  const { problems } = await runText("def check\n[inlet] -> [gf/error %d is too large]\nend\n[check] <- 9");
  expect(problems).toEqual(["patch:4:1: [check]: 9 is too large"]);
});

test("help lists the rarely used classes only when it is asked for them", () => {
  expect(helpOn(undefined, classes)).not.toContain("#adjugate");
  expect(helpOn("gridflow", classes)).toContain("#adjugate");
  expect(helpOn("adjugate", classes)).toContain("3 by 3");
});
