// What a box means in a .pd file and not in a .gp file, and that `convert` keeps the old meaning.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { windowRouting } from "../../formats/devices/windows/routing.ts";
import { Recording } from "../../formats/movies/recording/recording.ts";
import { showMessage } from "../../index.ts";
import { writePatch } from "../../live/convert/writer.ts";
import { classes } from "../../objects/index.ts";
import { PatchFiles, parsePatch } from "../../runtime/patch/library.ts";
import { answers } from "../support/boxes.js";
import { folderWith } from "../support/command.js";
import { runText } from "../support/patch.js";
import { chains, pdFile } from "./files.js";
import { printedBy } from "./peer.js";

const SAMPLES = join(import.meta.dirname, "old-patches");

/** Runs a patch in a folder of its own, with what its windows show going to w0.ppm and on. */
async function recorded(text, options) {
  process.chdir(folderWith());
  windowRouting.recording = new Recording("w%d.ppm", undefined, () => {});
  try {
    return await runText(text, options);
  } finally {
    windowRouting.recording.finish();
    windowRouting.recording = undefined;
  }
}

/** What a .pd file prints and reports, which its conversion must print too. */
async function beforeAndAfterConverting(text, options) {
  const old = await recorded(text, { file: "old.pd", ...options });
  const converted = writePatch(parsePatch(text, "old.pd"), { classes });
  const again = await recorded(converted, options);
  expect(again.printed, converted).toEqual(old.printed);
  expect(again.problems.length, converted).toBe(old.problems.length);
  return old;
}

/** What old.pd in a folder prints, which its conversion must print too, in a folder without its abstractions. */
async function printedHereAndElsewhere(folder) {
  const elsewhere = folderWith();
  const text = writePatch(new PatchFiles().read(join(folder, "old.pd")), { classes, folder: elsewhere });
  writeFileSync(join(elsewhere, "new.gp"), text);
  const printed = await printedBy(join(folder, "old.pd"));
  expect(await printedBy(join(elsewhere, "new.gp")), text).toEqual(printed);
  return printed;
}

test.each(readdirSync(SAMPLES).filter((name) => !name.endsWith(".txt")))("%s prints its .txt", async (name) => {
  const run = name.endsWith(".pd") ? beforeAndAfterConverting : recorded;
  const printed = readFileSync(join(SAMPLES, name.replace(/\w+$/, "txt")), "utf8")
    .trimEnd()
    .split("\n");
  expect(await run(readFileSync(join(SAMPLES, name), "utf8"))).toEqual({ printed, problems: [] });
});

/** What comes out of a row of boxes that a loadbang starts, in a .pd file and in a .gp file with the same words. */
async function inBothKinds(boxes) {
  const row = ["loadbang", ...boxes, "print -n"];
  const outcome = ({ printed, problems }) => (problems.length > 0 ? "error" : printed.join("; "));
  return [
    outcome(await beforeAndAfterConverting(pdFile(chains([row])))),
    outcome(await recorded(row.map((box) => `[${box}]`).join(" -> "))),
  ];
}

describe("a short list", () => {
  const through = (box) => ["msg list 5", box, "#dim"];
  test.each([
    [["msg list 5", "#dim"]],
    [["msg 5", "msg list $1", "#dim"]],
    [["msg 5", "list", "#dim"]],
    [["msg 5", "pack f", "#dim"]],
    [["msg 5 6", "list split 1", "#dim"]],
    [["msg 5 6", "listsublist 1 1", "#dim"]],
    [["msg (5) (6)", "listelement 1", "#dim"]],
    [["msg list (5)", "foreach", "#dim"]],
    [["msg 1 5", "route 1", "#dim"]],
    [["msg go list 5", "route go", "#dim"]],
    [["msg 1 # 5", "#to_list", "#dim"]],
    ...["t a", "t l", "spigot 1", "shunt", "fork", "norecurse", "route2 float", "list trim", "list store"].map(
      (box) => [through(box)],
    ),
  ])("stays a list through %j", async (boxes) => {
    expect(await inBothKinds(boxes)).toEqual(["1 # 1", "0 #"]);
  });

  test.each([
    [["msg list", "#dim"], "1 # 0", "error"],
    [["msg 5", "t a", "#dim"], "0 #", "0 #"],
    [["msg go 5", "route go", "#dim"], "0 #", "0 #"],
    [["msg list 5", "+ 1"], "6", "6"],
    [["msg list 5", "sel 5"], "bang", "bang"],
    [["msg list", "f 3"], "3", "3"],
    [["msg list a", "#import"], "1 # 97", "1 # 97"],
    [
      ["msg list 5, list, list a", "gf/selector"],
      "symbol list; symbol list; symbol list",
      "symbol float; symbol bang; symbol symbol",
    ],
  ])("%j gives %s in a .pd file, and %s in a .gp file", async (boxes, ...expected) => {
    expect(await inBothKinds(boxes)).toEqual(expected);
  });

  test("crosses names and subpatches, and reaches [value] as a number", async () => {
    const inner = { name: "inner", ...chains([["inlet", "msg list $1", "outlet"]]) };
    const canvas = chains([
      ["loadbang", "msg 5", inner, "s far"],
      ["r far", "#dim", "print dims"],
      ["loadbang", "msg ; kept list 7", "v kept"],
      ["loadbang", "v kept", "print kept"],
    ]);
    expect((await beforeAndAfterConverting(pdFile(canvas))).printed).toEqual(["dims: 1 # 1", "kept: 7"]);
  });

  test("is not kept by a .gp abstraction, even one that convert turns into a def", async () => {
    const canvas = chains([["loadbang", "msg list 5", "#dim", "print old"], ["part"]]);
    const folder = folderWith({
      "old.pd": pdFile(canvas),
      "part.gp": "[loadbang] -> [msg list 5] -> [#dim] -> [print new]",
    });
    expect(await printedHereAndElsewhere(folder)).toEqual(["new: 0 #", "old: 1 # 1"]);
  });
});

test.each([
  [["msg 7 8 9", "#cast b", "msg grid $1"], "3 b # 7 8 9", "3 b # 7 8 9"],
  [["msg 7 8 9", "#cast b", "msg $1"], "3 b # 7 8 9", "3"],
  [["msg 7 8 9", "#cast", "msg right $1, 1 1 1", "# +"], "3 # 8 9 10", "3 # 4 4 4"],
  [["msg 7 8 9", "#cast", "msg $2"], "error", "symbol #"],
  [["msg 1 # 1000", "#fade 10"], "1 # 98", "1 # 100"],
  [["msg 2 # 1000", "@fade (10 4)"], "2 # 98 250", "2 # 100 250"],
  [["msg 1 f # 1000", "#fade 10"], "1 f # 100", "1 f # 100"],
  [["#store"], "# 0", "error"],
  [["msg 4", "inv+"], "-3", "-3"],
  [["msg 4", "inv*"], "0.25", "0.25"],
  [["msg 4", "inv* 8"], "2", "2"],
  [["msg 3 1 f # 1 2 3", "#compress2 (1 0 1)"], "2 1 f # 1 3", "2 1 f # 1 3"],
  [["msg mode 0, lo 0, hi 1, index 0, go", "demux"], "go", "go"],
])("%j gives %s in a .pd file, and %s in a .gp file", async (boxes, ...expected) => {
  expect(await inBothKinds(boxes)).toEqual(expected);
});

test.each([
  ["mode 1", "1 2 3 0 1 2 3"],
  ["mode -1", "1 0 3 2 1 0 3"],
  ["mode 2", "1 2 3 2 1 0 1"],
  ["mode -2", "1 0 1 2 3 2 1"],
  ["lo 1, hi 2, mode 1", "1 2 1 2 1 2 1"],
  ["lo 1, mode -2", "1 2 3 2 1 2 3"],
  ["lo 1, hi 1, mode 2", "1 1 1 1 1 1 1"],
  ["index -1", "3 3 3 3 3 3 3"],
])("after %s shunt sends from the outlets %s", async (settings, expected) => {
  const lines = await answers("shunt 4 5", settings, ...Array(7).fill("go"));
  expect(lines.map((line) => Number.parseInt(line, 10) || 0).join(" ")).toBe(expected);
});

test("unix_time gives the date in codes, the days since 1970, and the local time", async () => {
  vi.stubEnv("TZ", "UTC");
  vi.useFakeTimers({ toFake: ["Date"], now: Date.UTC(2026, 11, 23, 19, 45, 45, 250) });
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  const canvas = chains([["loadbang", "unix_time", "#to_symbol", "print -n"]], [1, 1, 3, 0], [1, 2, 3, 0]);
  const { printed } = await runText(pdFile(canvas), { file: "old.pd" });
  expect(printed).toEqual([
    "2026 12 23 19 45 45",
    expect.stringMatching(/^20810 71145 250\d{3}$/),
    "symbol Wed\\ Dec\\ 23\\ 19:45:45\\ UTC\\ 2026",
  ]);
});

test("a window of a .pd file ignores a fourth channel, but a file keeps it and a .gp window blends it", async () => {
  const picture = "msg 1 1 4 # 10 20 30 0";
  const readBack = (name) => [`msg load ${name}`, "#in"];
  expect(await inBothKinds(["msg open window, 1 1 4 # 10 20 30 0", "#out", ...readBack("w0.ppm")])).toEqual([
    "1 1 3 # 10 20 30",
    "1 1 3 # 255 255 255",
  ]);
  expect(await inBothKinds([picture, "#out a.png", ...readBack("a.png")])).toEqual(Array(2).fill("1 1 4 # 10 20 30 0"));

  const shown = [];
  const show = (_, message) => shown.push(showMessage(message));
  await beforeAndAfterConverting(pdFile(chains([["loadbang", picture, "#see"]])), { show });
  expect(shown).toEqual(Array(2).fill("1 1 3 # 10 20 30"));
});

test("documentation boxes, and expr with no formula, do nothing and say nothing", async () => {
  const canvas = chains(
    [
      ["loadbang", "doc_h", "print never"],
      ["doc_m c1 <numop>, a (b"],
      ["expr", "print never"],
      ["#expr"],
      ["loadbang", "print done"],
    ],
    [0, 0, 4, 2],
    [1, 3, 3, 1],
  );
  expect(await beforeAndAfterConverting(pdFile(canvas))).toEqual({ printed: ["done: bang"], problems: [] });
});

test("an argument may be the class of a box, also in a subpatch, and in a def that convert makes", async () => {
  const inner = { name: "inner", ...chains([["inlet", "$1 10", "outlet"]]) };
  const folder = folderWith({
    "old.pd": pdFile(
      chains([
        ["loadbang", "msg 3", "apply -", "print minus"],
        ["loadbang", "apply 7", "print number"],
      ]),
    ),
    "apply.pd": pdFile(chains([["inlet", inner, "outlet"]])),
  });
  expect(await printedHereAndElsewhere(folder)).toEqual(["minus: -7", "number: 7"]);
});

test("a class that is an argument has its old meaning, and [args] keeps a short list", async () => {
  const folder = folderWith({
    "old.pd": pdFile(chains([["loadbang", "msg 4", "apply inv+", "print applied"], ["rest 5"]])),
    "apply.pd": pdFile(chains([["inlet", "$1", "outlet"]])),
    "rest.pd": pdFile(chains([["args *", "#dim", "print rest"]])),
  });
  expect(await printedHereAndElsewhere(folder)).toEqual(["rest: 1 # 1", "applied: -3"]);
});

test("a patch's own file wins over a class that Pure Data lacks, before and after convert", async () => {
  const folder = folderWith({
    "old.pd": pdFile(chains([["loadbang", "tempo", "print"]])),
    "tempo.pd": pdFile(chains([["inlet", "f 9", "outlet"]])),
  });
  expect(await printedHereAndElsewhere(folder)).toEqual(["print: 9"]);
});
