// What patches that were made for GridFlow lean on.
import { copyFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readGrid } from "../../index.ts";
import { folderWith, gridpatch, SAMPLE } from "../support/command.js";
import { runText } from "../support/patch.js";
import { chains, pdFile } from "./files.js";

const run = (canvas, options) => runText(pdFile(canvas), { file: "old.pd", ...options });

/** What comes out of a row of boxes that a loadbang starts. */
async function through(boxes, more = [], ...cords) {
  const { printed, problems } = await run(chains([["loadbang", ...boxes, "print -n"], ...more], ...cords));
  expect(problems).toEqual([]);
  return printed;
}

test.each([
  ["a literal built from $1", ["msg 2 7", "msg $1 2 # $2 0", "# + 1"], ["2 2 # 8 1 8 1"]],
  ["a typed literal built from $1", ["msg 3", "msg $1 uint8 # 250", "# + 10"], ["3 b # 4 4 4"]],
  ["a literal in brackets", ["msg 2", "msg ( $1 # 5 )", "# + 1"], ["2 # 6 6"]],
  [
    "set ( $1 $2 ) to #for",
    ["msg 1 2", "msg set ( $1 $2 ), bang", "#for ( 0 0 ) ( 2 4 ) ( 1 1 )"],
    ["1 2 2 # 1 2 1 3"],
  ],
  ["set ($1 $2) to #for", ["msg 1 2", "msg set ($1 $2), bang", "#for (0 0)(2 4){1 1}"], ["1 2 2 # 1 2 1 3"]],
  ["a list to a numeric object", ["msg 7 2", "-"], ["5"]],
  ["a list to an object of three inlets", ["msg 7 0 5", "clip"], ["5"]],
  ["a list to expr", ["msg 2 3", "expr pow($f1, $f2)"], ["8"]],
  ["a bracket against an operator", ["msg 1 2", "# *(3 4)"], ["2 # 3 8"]],
  ["messages after the arguments", ["msg 1 2 3", "#fold + , seed 10 , op *"], ["# 60"]],
  ["empty messages", ["msg position 5 6 256", "#mouse , , ,"], ["5 6"]],
  ["an old name", ["msg 1 2", "@ + 1", "@export_list"], ["2 3"]],
  [
    "brackets in a file name, and ones that do not pair",
    ["msg open shot(2).png, say :-) ("],
    ["open shot(2).png", "say :-) ("],
  ],
])("%s", async (_, boxes, expected) => {
  expect(await through(boxes)).toEqual(expected);
});

test("a comma needs no space around it", async () => {
  const text = pdFile(chains([["loadbang", "msg 1 2 3", "FOLD", "print"]]));
  for (const box of ["#fold +\\, seed 10", "#fold + \\,seed 10", "#fold +, seed 10, f 20"])
    expect((await runText(text.replace("FOLD", box))).printed).toEqual(["print: # 16"]);
});

test.each([
  ["# +", 1, "10", "2 # 11 12"],
  ["# +", 1, "10 20", "2 # 11 22"],
  ["#outer +", 1, "10 20", "2 2 # 11 21 12 22"],
  ["#join 0", 1, "7 8", "4 # 1 2 7 8"],
  ["#fold +", 1, "10", "# 13"],
  ["#redim (1)", 1, "3", "3 # 1 2 1"],
  ["#redim (1)", 1, "2 1", "2 1 # 1 2"],
  ["#inner", 2, "3 4", "# 11"],
  ["#clip", 2, "1", "2 # 1 1"],
  ["#store", 1, "2 3 # 0 1 2 3 4 5", "# 5"],
])("[%s] takes a number, a list or a grid at inlet %i: %s", async (box, inlet, message, expected) => {
  for (const feed of ["t a", "#cast i"]) {
    const canvas = chains(
      [
        ["loadbang", `msg ${message}`, feed],
        ["loadbang", "msg 1 2", feed, box, "print -n"],
      ],
      [2, 0, 6, inlet],
    );
    expect(await run(canvas)).toEqual({ printed: [expected], problems: [] });
  }
});

test("a grid passes through s, r, t a, spigot, shunt, route and a subpatch, and #finished waits for its maker", async () => {
  const sub = { name: "sub", ...chains([["inlet", "outlet"]]) };
  const canvas = chains(
    [
      ["loadbang", "#for 0 3 1", "s frame"],
      ["r frame", "t a", "spigot 1", "shunt 2", "route other"],
      [sub, "#finished", "#store", "print stored"],
      ["# * 2"],
    ],
    [7, 1, 8, 0],
    [1, 0, 12, 0],
    [12, 0, 10, 1],
  );
  expect(await run(canvas)).toEqual({ printed: ["stored: 3 # 0 2 4"], problems: [] });
});

test("#unpack fires from right to left", async () => {
  expect(await through(["msg 4 5", "#unpack 2"], [], [2, 1, 3, 0])).toEqual(["5", "4"]);
});

test("an abstraction in .pd or .gp takes arguments, and comma messages after its defaults", async () => {
  const cwd = folderWith({
    "main.pd": pdFile(
      chains(
        [
          ["loadbang", "msg 5", "scale 2", "print plain"],
          ["scale 2, gain 3", "offset 100", "print comma"],
        ],
        [1, 0, 4, 0],
      ),
    ),
    "scale.pd": pdFile(
      chains([["inlet", "route gain"], ["*", "outlet"], ["args (gain f 1)"]], [1, 1, 2, 0], [1, 0, 2, 1], [4, 0, 2, 1]),
    ),
    "offset.gp": "param by\n[inlet] -> [+ $by] -> [outlet]\n",
    "user.gp": "x = [scale 4] -> [print gp]\nx <- 2\n",
  });
  expect(gridpatch(["run", "main.pd"], { cwd })).toMatchObject({
    stdout: "plain: 10\ncomma: 115\n",
    stderr: "",
    status: 0,
  });
  expect(gridpatch(["run", "user"], { cwd })).toMatchObject({ stdout: "gp: 8\n", stderr: "", status: 0 });
});

test("a picture on the search path is shown in a titled window, beside boxes that cannot work", () => {
  const canvas = chains([
    [
      "loadbang",
      "metro 10",
      "#in photo.jpg",
      "#downscale_by 4",
      "#out window, title an old patch, no_such_message 1",
      "#mouse , , ,",
    ],
    ["loadbang", "#in videodev /dev/no-camera"],
    ["loadbang", "#in missing.mov"],
    ["osc~ 440", "dac~"],
    ["osc~ 220"],
    ["loadbang", "msg ; pd dsp 1; pd-window vis 1; done bang"],
    ["r done", "print done"],
  ]);
  const cwd = folderWith({ "examples/old.pd": pdFile(canvas), "images/.keep": "", "frames/.keep": "" });
  copyFileSync(SAMPLE, join(cwd, "images/photo.jpg"));
  const args = [
    "run",
    "examples/old.pd",
    "--path",
    "images",
    "--fast",
    "--duration",
    "25",
    "--record",
    "frames/%d.ppm",
  ];
  const { stdout, stderr, status } = gridpatch(args, { cwd });
  expect(readdirSync(join(cwd, "frames")).sort()).toEqual([".keep", "0.ppm", "1.ppm", "2.ppm"]);
  expect(readGrid(join(cwd, "frames/2.ppm")).dims).toEqual(
    readGrid(SAMPLE).dims.map((length, i) => (i < 2 ? length >> 2 : length)),
  );
  expect(stdout).toBe("done: bang\n");
  expect(stderr.match(/unknown classes.*/g)).toEqual(["unknown classes do nothing: dac~, osc~"]);
  expect(stderr).toMatch(/old\.pd:6:1: .*warning: .*no_such_message/);
  expect(stderr).toMatch(/old\.pd:9:1: \[#in videodev/);
  expect(stderr).toMatch(/old\.pd:11:1: \[#in missing\.mov\]/);
  expect(status).toBe(1);
});

test("a box that cannot be built, a cord that cannot be made and a patch that uses itself spoil nothing else", () => {
  const canvas = chains([["loadbang", "print alive"], ["# nonsense", "print"], ["old"], ["old"]], [0, 3, 1, 0]);
  const { stdout, stderr } = gridpatch(["run", "old.pd"], { cwd: folderWith({ "old.pd": pdFile(canvas) }) });
  expect(stdout).toBe("alive: bang\n");
  for (const part of ["unknown operator nonsense", "cannot use itself", "no outlet 3"]) expect(stderr).toContain(part);
});
