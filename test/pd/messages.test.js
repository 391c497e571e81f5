// The message objects: against Pure Data where it has the object, and against their entries in the reference otherwise.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { observed, runText } from "../support/patch.js";
import { bothOn } from "./peer.js";

const words = (text) => text.split(" ");
const each = (names, ...lists) =>
  lists.reduce(
    (all, list) => all.flatMap((row) => list.map((item) => [...row, item])),
    words(names).map((name) => [name]),
  );

const NUMBERS = [0, 1, -1, 2, 7, -7, 2.5, -2.5, 0.5];
const KINDS = [
  "bang",
  "3.7",
  "-2",
  "0",
  "symbol a",
  "list 4 5",
  "list 4 5 6 7",
  "list a b",
  "list 1 a",
  "list a 1",
  "foo",
  "foo 1",
  "list",
  "list 2",
  "list a",
  "float",
];

/** Each box with its outlets and the inlets that are tried. */
const ANY_MESSAGE = [
  ["b", 1, 1],
  ["f 2", 1, 2],
  ["i 2.5", 1, 2],
  ["t b f", 2, 1],
  ["t s", 1, 1],
  ["t l a", 2, 1],
  ["t", 2, 1],
  ["pack 1 2", 1, 2],
  ["pack s f s", 1, 3],
  ["unpack", 2, 1],
  ["unpack s f", 2, 1],
  ["route 4 0", 3, 1],
  ["route 4", 2, 2],
  ["route foo a", 3, 1],
  ["route a", 2, 2],
  ["route bang float symbol list", 5, 1],
  ["sel 4 0", 3, 1],
  ["sel 4", 2, 2],
  ["sel a", 2, 2],
  ["spigot 1", 1, 2],
  ["moses 1", 2, 2],
  ["swap 1", 2, 2],
  ["change", 1, 1],
  ["makefilename a%d", 1, 1],
  ["delay 5", 1, 1],
  ["line", 1, 1],
  ["list", 1, 2],
  ["list prepend 1", 1, 2],
  ["list split 1", 3, 2],
  ["list trim", 1, 1],
  ["list length", 1, 1],
  ["list store 1 2", 2, 2],
  ["+ 1", 1, 2],
  ["abs", 1, 1],
  ["clip 0 3", 1, 3],
  ["msg $1", 1, 1],
  ["msg x $2 $1", 1, 1],
];

const CASES = {
  "every kind of message at each inlet": ANY_MESSAGE.flatMap(([box, outlets, inlets]) =>
    Array.from({ length: inlets }).flatMap((_, inlet) =>
      KINDS.map((kind) => [box, outlets, `${inlet}: ${kind}`, 10, "4"]),
    ),
  ),
  arithmetic: [
    ...each("+ - * / pow max min mod div % & | << >> && || == != > < >= <= atan2", NUMBERS, NUMBERS).map(
      ([box, a, b]) => [box, 1, `${a} ${b}`],
    ),
    ...each("abs sqrt exp log wrap sin cos tan atan mtof ftom i", NUMBERS).map(([box, a]) => [box, 1, `${a}`]),
    ["log 2", 1, "8", "0", "1: -1", "8"],
    ["mtof", 1, "-2000"],
    ["clip 5 1", 1, "0", "3", "7"],
  ],
  expr: [
    ...each(
      "abs cbrt exp expm1 floor ceil trunc sin cos tan atan sinh cosh tanh asinh int float rint round modf imodf fact erf erfc mtof ftom isnan isinf finite ! ~ -",
      [0, 2, 2.5, -2.5],
    ).map(([name, a]) => [`expr ${name}($f1)`, 1, `${a}`]),
    ...each("sqrt ln log log10 log1p asin acos atanh", [0.5]).map(([name, a]) => [`expr ${name}($f1)`, 1, `${a}`]),
    ...each("min max pow fmod atan2 remainder copysign ldexp", ["7 2", "-7.5 2", "3 0.5"]).map(([name, ab]) => [
      `expr ${name}($f1, $f2)`,
      1,
      ab,
    ]),
    ...each("+ - * / % & | ^ << >> && || == <", ["7 2", "-7.5 2", "0.5 3"], ["f", "i"]).map(([op, ab, as]) => [
      `expr $${as}1 ${op} $${as}2`,
      1,
      ab,
    ]),
    ...[
      "1/2*$f1",
      "1.0 / 2",
      "1./2",
      "1+2*3-4",
      "2*-3",
      "if($f1, 1, 2)/2",
      "int($f1)/2",
      "($f1>0)/2",
      "$f1%2/2",
      "$f1 -1",
      "min(1, 2)/2",
      "1|2&4",
      "0x10+1",
    ].map((formula) => [`expr ${formula}`, 1, "3"]),
    ["expr $f1; $f2*2; $f3", 3, "1 2 3", "2: 9", "1: 5 6", "bang"],
  ],
  makefilename: [
    ...each("%d %03d %5d %-5d| %x %X %#x %o %u %f %.2f %e %E %g %G %s %5s a%%%d %+d %.3d %05.1f", [
      "65",
      "-3.75",
      "0.00001234",
      "symbol ab",
    ]).map(([pattern, value]) => [`makefilename x${pattern}`, 1, value]),
    ["makefilename", 1, "1"],
    ["makefilename %c", 1, "65", "set b%d", "2"],
  ],
  lists: [
    ...[
      "get 0",
      "get 1 2",
      "get 2 5",
      "get -1",
      "get 1 -1",
      "get 3 0",
      "get 1 0",
      "set 1 x y z",
      "set 5 x",
      "insert 1 x",
      "insert 9 x",
      "insert -1 x",
      "delete 1",
      "delete 0 2",
      "delete 1 -1",
      "delete 1 9",
      "delete 7",
      "append x 1",
      "prepend x 1",
      "send nobody",
    ].map((message) => ["list store 1 2 3", 2, message, "bang"]),
    ["list fromsymbol", 1, "symbol aé"],
    ["list tosymbol", 1, "97 98"],
    ["list split 0", 3, "1 2"],
    ["list split -1", 3, "1 2"],
    ["list 1 2", 1, "0"],
  ],
  routing: [
    ["route a", 2, "a b", "a 1", "a", "a symbol b", "a list b c", "a bang", "a b c"],
    ["route 1", 2, "1 a", "1 a b", "1", "1 2 3"],
    ["route list", 2, "list a b", "1 2", "bang", "1"],
    ["route", 2, "0 1"],
    ["sel 1 1", 3, "1"],
    ["sel", 2, "0"],
    ["until", 1, "2.9", "0"],
    ["change 3", 1, "3", "4", "set 5", "5", "bang"],
    ["spigot", 1, "1", "1: 0.5", "2"],
    ["symbol x", 1, "bang", "symbol y", "z 1", "1: symbol w", "bang"],
    ["v shared", 1, "5", "bang", "; shared 6", "bang", "send nobody"],
    ["v", 1, "1: symbol shared", "bang"],
  ],
  "message boxes": [
    [
      "msg",
      1,
      "bang",
      "set 1",
      "bang",
      "add2 2",
      "addcomma",
      "add2 x",
      "adddollar 1",
      "5",
      "adddollsym 1.jpg",
      "6",
      "set",
      "bang",
      "add a",
      "bang",
    ],
    ["msg a, , b", 1, "bang"],
    ["msg a; nobody 1, 2; nobody2", 1, "bang"],
    ["msg $1 $2", 1, "list a b", "list symbol b", "list float 3", "list bang 1"],
    ["msg float a", 1, "bang"],
    ["msg bang 1, float 1 2, symbol a b", 1, "bang"],
    ["msg a$1b$2", 1, "1 2", "0.333333333 1"],
  ],
  "a seeded random": [
    ["random 1000", 1, "seed 1", "bang", "bang", "bang", "seed 123456", "bang", "1: 0", "bang", "1: 50", "bang"],
  ],
  time: [
    ["metro 10", 1, "1", 25, "0"],
    ["metro", 1, "1", 3.5, "0"],
    ["metro 0.5", 1, "1", 1.2, "0"],
    ["metro 10", 1, "1", 5, "1: 3", 12, "stop"],
    ["metro 10", 1, "1", 5, "1", 12, "0"],
    ["metro 10", 1, "1 4", 10, "0"],
    ["metro 1 10 msec", 1, "1", 15, "tempo 4 msec", 12, "0"],
    ["metro 1 6000 permin", 1, "1", 25, "0"],
    ["metro 441 1 samp", 1, "1", 25, "0"],
    ["metro 10", 1, "1", 20, "0"],
    ["del 10", 1, "bang", 5, "bang"],
    ["del 10", 1, "bang", 5, "stop"],
    ["del", 1, "-4"],
    ["del 10", 1, "1: bang", "bang"],
    ["del 10", 1, "bang", 4, "tempo 2 msec"],
    ["del 10", 1, "3", 10, "bang"],
    ["del 10", 1, "bang", "1: 50"],
    ["del 10 2", 1, "1: 4 5", "bang"],
    ["pipe 10", 1, "1", 2, "2", 2, "flush"],
    ["pipe 10", 1, "1", "clear"],
    ["pipe", 1, "1"],
    ["pipe 1 2 10", 2, "bang", "3", "1: 7", "2: 3", "4 5 6", "9"],
    ["pipe s f 5", 2, "list a 1"],
    ["line", 1, "100 50"],
    ["line 5 7", 1, "12 20"],
    ["line", 1, "100 100", 30, "0 50"],
    ["line", 1, "100 100", 30, "stop", 10, "0 20"],
    ["line", 1, "set 5", "10 40 10"],
    ["line", 1, "100 100", 30, "7"],
    ["line", 1, "10 30 10", 50, "0 30"],
    ["line", 1, "10 -5"],
    ["timer", 1, "bang", 7, "1: bang", 3, "1: bang"],
    ["timer 2 msec", 1, "bang", 8, "tempo 4 msec", 8, "1: bang"],
  ],
  "arguments that Pure Data forgives": [
    "+ 1 2",
    "f 1 2",
    "sin 3",
    "until 3",
    "moses 1 2",
    "t 0",
    "t banana",
    "t i",
    "pack float symbol",
    "pack i",
    "unpack a",
    "5",
    "clip 1 2 3",
    "b 3",
  ].map((box) => [box, 1, "2"]),
};

describe("as in Pure Data", () => {
  test.each(Object.entries(CASES))("%s", async (_, cases) => {
    const { results } = await bothOn(cases);
    const by = (side) =>
      results.map((result, i) => `[${cases[i][0]}] <- ${cases[i].slice(2).join(", ")}: ${withoutErrors(result[side])}`);
    expect(by("ours")).toEqual(by("theirs"));
    expect(results.filter(({ theirs }) => theirs !== "").length).toBeGreaterThan(cases.length / 2);
    // It may forgive more than Pure Data does, but never less.
    expect(cases.filter((_, i) => results[i].ours.includes("error") && !results[i].theirs.includes("error"))).toEqual(
      [],
    );
  });
});

function withoutErrors(lines) {
  return lines
    .split("\n")
    .filter((line) => line !== "error")
    .join(" | ");
}

/** What a box sends, with the number of the outlet before each message, and then its errors. */
async function answers(box, outlets, messages) {
  const listeners = Array.from({ length: outlets }, (_, i) => `x:${i} -> [print ${i}]`);
  const sends = messages.map((message) => message.replace(/^(?:(\d): )?/, (_, inlet = 0) => `x:${inlet} <- `));
  const { printed, problems } = await runText([`x = [${box}]`, ...listeners, ...sends].join("\n"));
  return [...printed, ...problems.map((problem) => problem.replace(/^.*?\]: /, "! "))];
}

const bytes = (text) => [...Buffer.from(text)].map((byte) => `0: ${byte}`);

describe("GridFlow's own", () => {
  test.each([
    ["for 0 3", 1, ["bang", "1: 5", "2: 2", "1"], ["0: 0", "0: 1", "0: 2", "0: 1", "0: 3"]],
    ["for 3 0 -1", 1, ["bang"], ["0: 3", "0: 2", "0: 1"]],
    ["for 3 3", 1, ["bang", "2: 0", "bang"], ["! expected a step other than 0"]],
    ["for", 1, ["1 6 2"], ["0: 1", "0: 3", "0: 5"]],
    ["foreach", 1, ["1 a (2 3)", "bang", "7"], ["0: 1", "0: symbol a", "0: 2 3", "0: 7"]],
    ["fork", 2, ["go 1", "bang"], ["1: go 1", "0: go 1", "1: bang", "0: bang"]],
    ["shunt", 2, ["a", "1: 1", "1 2", "1: 2", "3"], ["0: a", "1: 1 2", "0: 3"]],
    ["demux 3 2", 3, ["symbol a"], ["2: symbol a"]],
    ["oneshot", 1, ["1", "1: 1", "2", "3", "1: bang", "go", "1: 1", "1: 0", "4"], ["0: 2", "0: go"]],
    ["gf/oneshot", 1, ["1", "2"], ["0: 1"]],
    ["range 10 20", 3, ["9", "10", "20", "1: 30", "25"], ["0: 9", "1: 10", "2: 20", "0: 25"]],
    ["route2 a b", 3, ["b 1", "a", "c 2", "5"], ["1: b 1", "0: a", "2: c 2", "2: 5"]],
    [
      "pingpong 3",
      1,
      ["0", "3", "4", "6", "7", "-1", "1: 1", "3"],
      ["0: 0", "0: 3", "0: 2", "0: 0", "0: 1", "0: 1", "0: 1"],
    ],
    ["inv+ 10", 1, ["3", "1: 1", "bang", "2 5"], ["0: 7", "0: -2", "0: 3"]],
    ["inv* 10", 1, ["4", "0"], ["0: 2.5", "0: 0"]],
    ["listlength", 1, ["1 (2 3)", "bang", "5"], ["0: 2", "0: 0", "0: 1"]],
    ["listreverse", 1, ["1 a 3", "1 a"], ["0: 3 a 1", "0: list a 1"]],
    ["listflatten", 1, ["1 (2 (3 ())) 4"], ["0: 1 2 3 4"]],
    [
      "listelement 1",
      1,
      ["4 a 6", "1: -1", "4 5 6", "1: 3", "4 5 6"],
      ["0: symbol a", "0: 6", "! there is no index 3 in a list of 3"],
    ],
    ["listsublist -3 2", 1, ["4 5 6 7", "1: 3", "2: 9", "4 5 6 7"], ["0: 5 6", "0: 7"]],
    ["listprepend a 1", 1, ["2", "1: 8 9", "bang"], ["0: list a 1 2", "0: 8 9"]],
    ["listappend a", 1, ["1 2", "1: 3", "1"], ["0: 1 2 a", "0: 1 3"]],
    ["messageprepend set", 1, ["go 1", "2 3", "1: 7", "a"], ["0: set go 1", "0: set 2 3", "0: 7 a"]],
    ["messageappend 9", 1, ["go 1", "1", "1: x y", "go"], ["0: go 1 9", "0: 1 9", "0: go x y"]],
    ["listread", 1, ["1: 4 a 6", "1", "-1", "3"], ["0: symbol a", "0: 6", "! there is no index 3 in a list of 3"]],
    ["listfind", 1, ["1: 4 a 4", "4", "symbol a", "5"], ["0: 0", "0: 1", "0: -1"]],
    ["plotter_control", 1, ["pa 10 20", "pu"], bytes("PA10,20;\nPU;\n")],
    ["plotter_control", 1, ["print a b", "print_from_ascii 72 105", "other IN"], bytes("LBa b\x03;\nLBHi\x03;\nIN;\n")],
  ])("[%s] with %i outlets takes %j", async (box, outlets, messages, expected) => {
    expect(await answers(box, outlets, messages)).toEqual(expected);
  });

  test("[args] gives each argument or its default, from right to left, and * the rest", async () => {
    const def =
      "def part\n a = [args (n f 1) (m s fast) *]\n a -> [print n]\n a:1 -> [print m]\n a:2 -> [print rest]\nend\n";
    expect((await runText(`${def}[part 5]`)).printed).toEqual(["rest: bang", "m: symbol fast", "n: 5"]);
    expect((await runText(`${def}[part 5 slow 1 2]`)).printed).toEqual(["rest: 1 2", "m: symbol slow", "n: 5"]);
    expect((await runText(`${def}[part x]`)).problems.join()).toContain("expected a number for n, got x");
  });

  test("[fps] reports once a second has passed, and [realtime] follows the wall clock", () => {
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
    const { patch, printed } = observed(
      "a = [fps] -> [print rate]\nb = [fps real detailed] -> [print all]\nc = [realtime] -> [print real]",
    );
    for (now of [0, 100, 400, 999, 1000])
      for (const name of ["a", "b"]) for (const message of [["ignored"], ["bang"]]) patch.send(name, message);
    patch.send("c:1", ["bang"]);
    expect(printed).toEqual(["rate: 4", "all: 4 1 200 599 250 228.474", "real: 1000"]);
  });

  test("[quit] and `; pd quit` end the run, and only a message box minds that nothing listens", async () => {
    for (const box of ["quit", "msg ; pd quit"])
      expect(await runText(`[loadbang] -> [del 5] -> [${box}]\n[loadbang] -> [metro 3] -> [print]`)).toEqual({
        printed: ["print: bang", "print: bang"],
        problems: [],
      });
    expect(await answers("s nobody", 0, ["1"])).toEqual([]);
    expect(await answers("msg ; nobody 1", 0, ["1"])).toEqual(["! nothing receives the name nobody"]);
  });
});
