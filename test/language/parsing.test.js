import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadPatch, PatchError } from "../../index.ts";
import { decodeSource } from "../../runtime/language/source.ts";
import { parsePatch } from "../../runtime/patch/library.ts";
import { folderWith, ROOT } from "../support/command.js";
import { mutationsOf } from "../support/mutations.js";
import { observed, runText } from "../support/patch.js";

// biome-ignore format: a case a line
const PATCHES = [
  ["a name above its definition", "a <- 1\na = [print -n]", ["1"]],
  ["ports on either end of a cord", "u = [unpack f f]\nu:1 -> p:1\nu -> p = [pack f f] -> [print -n]\nu <- 1 2", ["1 2"]],
  ["a chain over lines", "a = [+ 1] -> // more\n  [* 2]\n  -> [print -n]\na <- 2", ["6"]],
  ["messages after a box's arguments", "a = [# +, right 5] -> [print -n]\na <- 1, 2", ["# 6", "# 7"]],
  ["numbers", "[print -n] <- 3 -0.5 1e3 0x28003ff", ["3 -0.5 1000 41944063"]],
  ["a whole number of 64 bits", "a = [# + 0] -> [json a]\na <- 1 l # 9007199254740993", ['{"tag":"a","dims":[1],"type":"int64","data":["9007199254740993"]}']],
  ["quotes", String.raw`[json a] <- say "my \"b\" c\d.jpg" a//b`, [String.raw`{"tag":"a","message":["say","my \"b\" c\\d.jpg","a//b"]}`]],
  ["both kinds of bracket", "[json a] <- list (1 {2 a}) 3", ['{"tag":"a","message":["list",[1,[2,"a"]],3]}']],
  ["params, also inside a symbol", "param n = 2\n[print -n] <- a $n b${n}c", ["a 2 b2c"]],
  ["a def with arguments and defaults", "def scale\n param a\n param b = 1\n [inlet] -> [* $a] -> [+ $b] -> [outlet]\nend\ns = [scale 10] -> [print -n]\ns <- 3", ["31"]],
  ["a $0 for each patch", "def one\n [inlet] -> [s $0-x]\n [r $0-x] -> [print $1]\nend\n[one a] <- 1\n[one b] <- 2", ["a: 1", "b: 2"]],
  ["a message box", "m = [msg $2 $1, f$1.png; far $1] -> [print -n]\n[r far] -> [print far]\nm <- 1 2", ["2 1", "f1.png", "far: 1"]],
  ["editing a message box", "m = [msg] -> [print -n]\nm <- set 1, add2 2, adddollar 1, add 3, add far 4, 9\n[r far] -> [print far]", ["1 2 9 3", "far: 4"]],
  ["literals", "a = [#t] -> [print -n]\na <- 2 3 # 1 2, 2 #, 1 # 1 2, f # 0.5", ["2 3 # 1 2 1 2 1 2", "2 # 0 0", "1 # 1", "f # 0.5"]],
  ["floats that JSON lacks", "a = [# log] -> [json a]\na <- 2 f # 0 -1", ['{"tag":"a","dims":[2],"type":"float32","data":["-inf","nan"]}']],
  ["removing a cord and a box", "a = [f] -> b = [print b]\na -> c = [print c]\na -> [print d]\na -/> b\ndel c\na <- 1", ["d: 1"]],
];

test.each(PATCHES)("%s", async (_, text, printed) => {
  expect(await runText(text)).toEqual({ printed, problems: [] });
});

// biome-ignore format: a case a line
const MISTAKES = [
  ["[#convolv]", "1:1: [#convolv]: unknown class #convolv; did you mean #convolve?"],
  ["[#faed]", "1:1: [#faed]: unknown class #faed; did you mean #fade?"],
  ["a = [# + (1 2]", "1:10: this ( is never closed; expected )"],
  ["\n  [print\n[f]", "2:3: this [ is never closed; expected ]"],
  ["a = [f]\na = [f]", "2:1: the name a is already defined, on line 1"],
  ["count = [f]\ncuont <- 1", "2:1: no box is named cuont; did you mean count?"],
  ["[f] -> [f]:2", "1:8: [f]: there is no inlet 2; it has 2 inlets, counted from 0"],
  ["param gain = 1\n[* $gian]", "2:1: $gian names no param; did you mean gain?"],
  ["param gain", "1:1: the param gain has no default"],
  ["def a\n[f]", "1:1: this def has no end"],
  ["[print “a”]", "1:8: this is a curly quote"],
  ["[f] –> [f]", "1:5: this is a"],
  ["def a\n[a]\nend\n[a]", "2:1: [a]: patches are past the limit of 100 deep"],
  [`[f ${"(".repeat(200)}`, "1:104: brackets are past the limit of 100 deep"],
];

test.each(MISTAKES)("the mistake in %j has its place", (text, problem) => {
  expect(() => observed(text, { file: "a.gp" })).toThrow(`a.gp:${problem}`);
});

describe("files", () => {
  const TEXT = 'param name = "café"\ndef say\n  [inlet] -> [print -n] // é\nend\n[say] <- symbol $name\n';
  const utf16 = Buffer.from(`\ufeff${TEXT}`, "utf16le");
  const SAVED = {
    "a byte-order mark": `\ufeff${TEXT}`,
    "UTF-16": utf16,
    "big-endian UTF-16": Buffer.from(utf16).swap16(),
    "Latin-1": Buffer.from(TEXT, "latin1"),
    "Windows line ends": TEXT.replaceAll("\n", "\r\n"),
    "old Mac line ends": TEXT.replaceAll("\n", "\r"),
    "tabs and trailing spaces": TEXT.replaceAll(" ", "\t").replaceAll("\n", "  \n").trimEnd(),
  };
  const printedBy = (files, options = () => ({})) => {
    const [folder, printed] = [folderWith(files), []];
    loadPatch(join(folder, "a.gp"), { print: (line) => printed.push(line), ...options(folder) }).start();
    return printed;
  };

  test.each(Object.keys(SAVED))("saved with %s", (how) => {
    expect(printedBy({ "a.gp": SAVED[how] })).toEqual(["symbol café"]);
  });

  test("a patch beside it or on the path is a box", () => {
    const files = {
      "a.gp": "a = [near] -> [far 3]\na <- 1",
      "near.gp": "[inlet] -> [outlet]",
      "lib/far.gp": "[inlet] -> [+ $1] -> [print -n]",
    };
    expect(printedBy(files, (folder) => ({ path: [join(folder, "lib")] }))).toEqual(["4"]);
  });

  test("past 16 MiB is refused", () => {
    expect(() => printedBy({ "a.gp": " ".repeat(2 ** 24 + 1) })).toThrow("16 MiB");
  });
});

test("mutated bytes give a patch or a clean error", () => {
  const samples = [
    readFileSync(join(ROOT, "patches/sample.gp")),
    Buffer.from(PATCHES.map(([, text]) => text).join("\n")),
  ];
  const check = (bytes) => {
    try {
      parsePatch(decodeSource(bytes));
    } catch (error) {
      expect(error).toBeInstanceOf(PatchError);
    }
  };
  fc.assert(fc.property(mutationsOf(samples, '[](){}"$,;:->=\n #'), check), { numRuns: 3000 });
});
