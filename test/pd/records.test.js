// Files with every kind of record and control, run in Pure Data and in gridpatch.
import { readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { formatProblem, loadPatch } from "../../index.ts";
import { parsePatch } from "../../runtime/patch/library.ts";
import { folderWith } from "../support/command.js";
import { chains, pdFile } from "./files.js";
import { bothOn, EXAMPLES, inGridpatch, inPureData, printedBy } from "./peer.js";

async function expectAlike(files, expected) {
  const path = join(folderWith(files), "main.pd");
  expect(inPureData(path)).toEqual(expected);
  expect(await inGridpatch(path)).toEqual(expected);
}

const EVERY_RECORD = String.raw`#N struct point float x float y;
#N canvas 0 0 450 300 12;
#X declare -path lib;
#X text 10 10 A comment \, with a
second line \; and a width, f 20;
#X obj 10 40 loadbang;
#X obj 100 40;
#X scalar point 1 2 \;;
#N canvas 0 0 450 300 (subpatch) 0;
#X array table 3 float 3;
#A 0 0.5 1
2;
#X coords 0 1 3 -1 200 140 1;
#X restore 200 40 graph;
#X msg 10 70 1 two \, symbol a\ b \; far 3 \, 4
\; near x, f 12;
#X obj 10 100 print
box;
#X f 30;
#X obj 10 130 r far;
#X floatatom 10 160 5 0 0 0 label - sent, f 5;
#X obj 10 190 r sent;
#X symbolatom 10 220 10 0 0 0 - near - 0;
#X obj 300 10 declare -path lib;
#X obj 10 250 twice 21;
#X listbox 10 280 20 0 0 0 - - - 0;
#X msg 10 310 list a 1e+03 -.5 +5 0x10 16777217;
#X connect 1 0 5 0;
#X connect 5 0 6 0;
#X connect 7 0 8 0;
#X connect 9 0 6 0;
#X connect 10 0 6 0;
#X connect 1 0 12 0;
#X connect 12 0 6 0;
#X connect 1 0 14 0;
#X connect 14 0 13 0;
#X connect 13 0 6 0;
`;

const TWICE = pdFile(chains([["inlet", "f $1", "* 2", "outlet"]]));

test.each([
  ["as saved", (text) => text],
  ["with the line ends of Windows", (text) => text.replaceAll("\n", "\r\n")],
  ["on one line", (text) => text.replaceAll("\n", " ")],
])("every kind of record, %s", async (_, change) => {
  // Pure Data gives an atom box with a send name no outlet, and one with a receive name no inlet.
  await expectAlike({ "main.pd": change(EVERY_RECORD), "lib/twice.pd": TWICE }, [
    "box: 1 two",
    "box: symbol a\\ b",
    "box: 3",
    "box: 4",
    "error",
    "box: 42",
    "box: list a 1000 -0.5 +5 0x10 16777000",
  ]);
});

test("boxes and comments keep their positions, and comments their widths", () => {
  const { boxes, comments } = parsePatch(`${EVERY_RECORD}#X text 1 2 wide;\n#X f 90;\n#X text 3 4 plain;`).model;
  expect(boxes[0]).toMatchObject({ text: "loadbang", position: { x: 10, y: 40 }, place: { line: 6, column: 1 } });
  expect(comments).toEqual([
    { text: "A comment, with a second line; and a width", position: { x: 10, y: 10 }, columns: 20 },
    { text: "wide", position: { x: 1, y: 2 }, columns: 90 },
    { text: "plain", position: { x: 3, y: 4 } },
  ]);
});

test("ports are ordered by x, and signal ports count", async () => {
  const inner = {
    name: "sub",
    boxes: [
      { text: "inlet", x: 90 },
      { text: "inlet~", x: 50 },
      { text: "inlet", x: 5 },
      { text: "outlet", x: 70 },
      { text: "outlet", x: 20 },
      { text: "outlet", x: 20 },
    ],
    cords: [
      [0, 0, 3, 0],
      [2, 0, 4, 0],
      [2, 0, 5, 0],
    ],
  };
  const main = chains(
    [["loadbang", "msg left", inner, "print 0"], ["msg right"], ["print 1"], ["print 2"]],
    [0, 0, 4, 0],
    [4, 0, 2, 2],
    [2, 1, 5, 0],
    [2, 2, 6, 0],
  );
  await expectAlike({ "main.pd": pdFile(main) }, ["1: left", "0: left", "2: right"]);
});

test("loadbangs fire in abstractions, then in subpatches, then in the patch", async () => {
  const loading = (name, ...more) => chains([["loadbang", `print ${name}`], ...more.map((box) => [box])]);
  const sub = (name, ...more) => ({ name, ...loading(name, ...more) });
  await expectAlike(
    {
      "main.pd": pdFile(loading("main", sub("s1", sub("s2"), "part a"), "part b", sub("s3"))),
      "part.pd": pdFile(loading("$1", { name: "inner", ...loading("in-$1") })),
    },
    ["in-a", "a", "in-b", "b", "s2", "s1", "s3", "main"].map((name) => `${name}: bang`),
  );
});

test("a subpatch shares $0 and the arguments, and an abstraction has its own", async () => {
  const part = chains([["inlet", "s $0-in"], [{ name: "sub", ...chains([["r $0-in", "+ $1", "print $2"]]) }]]);
  const main = chains(
    [
      ["loadbang", "msg 1", "part 10 first"],
      ["msg 2", "part 20 second"],
      ["r $0-in", "print never"],
    ],
    [0, 0, 3, 0],
  );
  await expectAlike({ "main.pd": pdFile(main), "part.pd": pdFile(part) }, ["first: 11", "second: 22"]);
});

const LOOKS = ["0 -8 0 10 -262144 -1 -1", "0 -8 0 10 #fcfcfc #000000 #123456"];

/** Each control, given its init and its three names, with the rest of its arguments. */
const CONTROLS = [
  (init, names) => [`bng 15 250 50 ${init} ${names}`, ""],
  (init, names) => [`tgl 15 ${init} ${names}`, "5 5"],
  (init, names) => [`hsl 128 15 0 254 0 ${init} ${names}`, "6300 1"],
  (init, names) => [`vsl 15 101 10 -10 0 ${init} ${names}`, "2500 1"],
  (init, names) => [`hsl 101 15 1 100 1 ${init} ${names}`, "5000 0"],
  (init, names) => [`nbx 5 14 -1e+37 1e+37 0 ${init} ${names}`, "4.5 256"],
  (init, names) => [`hradio 15 1 ${init} 8 ${names}`, "3"],
  (init, names) => [`vradio 15 1 ${init} 8 ${names}`, "2"],
];

const controls = (init, names, looks = LOOKS[0]) => CONTROLS.map((control) => control(init, names).join(` ${looks} `));

test.each(LOOKS)("controls hold their saved values, and send them at load with init: %s", async (looks) => {
  const boxes = [0, 1].flatMap((init) => controls(init, "empty empty (a", looks));
  const { atLoad, results } = await bothOn(
    boxes.map((box) => [box, 1, "bang", "3", "bang", "set 2", "bang", "0", "bang"]),
  );
  expect(atLoad.theirs.split("\n")).toEqual(["bang", 5, 126, 5, 10, 4.5, 3, 2].map((value) => `0: ${value}`));
  expect(atLoad.ours).toEqual(atLoad.theirs);
  expect(results.map(({ ours }) => ours)).toEqual(results.map(({ theirs }) => theirs));
});

test.each([
  ["$0-out $1-in", "$0-out", "$1-in"],
  ["same$0 same$0", "same$0", "same$0"],
])("controls honour the send and receive names %s", async (names, send, receive) => {
  const atoms = send === receive ? [] : [`floatatom 5 0 0 0 - ${names.split(" ").reverse().join(" ")}`];
  const boxes = [...controls(1, `${names} label`), ...atoms];
  const files = Object.fromEntries(
    boxes.map((box, i) => [
      `c${i}.pd`,
      pdFile(chains([[box], [`r ${send}`, `print ${i}`], ["loadbang", "msg 1, set 2, bang", `s ${receive}`]])),
    ]),
  );
  const path = join(
    folderWith({ ...files, "main.pd": pdFile({ boxes: boxes.map((_, i) => `c${i} name${i}`) }) }),
    "main.pd",
  );
  const theirs = inPureData(path);
  expect(theirs.length).toBeGreaterThan(20);
  expect(await inGridpatch(path)).toEqual(theirs);
  // Early versions saved the dollar signs of these names as #.
  const asOfOld = (text) =>
    text.replace(/^.*$/gm, (line) => (/ [rs] /.test(line) ? line : line.replaceAll("\\$", "#")));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dirname(path), name), asOfOld(text));
  expect(await inGridpatch(path)).toEqual(theirs);
});

test("Latin-1 and UTF-8 read alike", async () => {
  const text = pdFile(chains([["loadbang", "msg symbol déjà", "print été"]]));
  const folder = folderWith({ "old.pd": Buffer.from(text, "latin1"), "new.pd": text, "marked.PD": `\ufeff${text}` });
  for (const name of readdirSync(folder)) expect(await printedBy(join(folder, name))).toEqual(["été: symbol déjà"]);
});

test("a number is the one that float32 holds", async () => {
  const folder = folderWith({
    "main.pd": pdFile(chains([["loadbang", "msg 0.1 0.123456789 16777217 1.23457e+09 1e+37", "json"]])),
  });
  const [line] = await printedBy(join(folder, "main.pd"));
  expect(JSON.parse(line).message).toEqual(["list", 0.1, 0.12345679, 16777216, 1234569984, 1e37]);
});

test("Pure Data's control examples load without an error, and most of them without a warning", async () => {
  const folder = join(EXAMPLES, "2.control.examples");
  const names = readdirSync(folder).filter((name) => name.endsWith(".pd"));
  const withUnknownClasses = [];
  for (const name of names) {
    const problems = [];
    const patch = loadPatch(join(folder, name), {
      print() {},
      report: (problem) => problems.push(formatProblem(problem)),
    });
    await patch.run({ fast: true, duration: 100 });
    patch.close();
    expect(
      problems.filter((problem) => !/warning: (boxes of unknown classes|there is no MIDI input)/.test(problem)),
    ).toEqual([]);
    if (problems.length > 0) withUnknownClasses.push(name);
  }
  expect(names.length - withUnknownClasses.length).toBeGreaterThanOrEqual(20);
});

test("a slider that was saved on a whole number starts on exactly that number", async () => {
  const positions = Array.from({ length: 101 }, (_, position) => position);
  const rows = positions.map((position) => [
    `hsl 101 15 0 100 0 1 empty empty empty ${LOOKS[0]} ${position * 100} 1`,
    "int",
    "print",
  ]);
  await expectAlike(
    { "main.pd": pdFile(chains(rows)) },
    positions.map((position) => `print: ${position}`),
  );
});
