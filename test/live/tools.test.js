import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { layOutScene } from "../../live/drawing/layout.ts";
import { formatPatch } from "../../runtime/language/layout.ts";
import { parse } from "../../runtime/language/parser.ts";
import { folderWith, gridpatch, ROOT } from "../support/command.js";
import { OLD_PATCH } from "./support.js";

describe("check", () => {
  test("lists every mistake, in every file", () => {
    const cwd = folderWith({ "a.gp": "x = [#folt +]\nx:2 -> [f]:5\n[# plus]", "b.gp": "[f", "good.gp": "[f] <- 1" });
    const { status, stderr } = gridpatch(["check", "a.gp", "good.gp", "b.gp", "none.gp"], { cwd });
    expect(status).toBe(2);
    expect(stderr.split("\n")).toEqual([
      "a.gp:1:5: [#folt +]: unknown class #folt; did you mean #fold?",
      "a.gp:2:8: [f]: there is no inlet 5; it has 2 inlets, counted from 0",
      expect.stringContaining("a.gp:3:1: [# plus]: unknown operator plus"),
      "b.gp:1:1: this [ is never closed; expected ]",
      "gridpatch: cannot read none.gp: no such file or directory",
      "",
    ]);
  });

  test("finds messages that a box would refuse", () => {
    const cwd = folderWith({ "a.gp": "m = [metro 5, stpo]\nc = [#convolve]\nc <- edge clump\nm <- 1\nm -> c" });
    const { status, stderr } = gridpatch(["check", "a.gp"], { cwd });
    expect(status).toBe(1);
    expect(stderr).toMatch(/^a.gp:1:5: .*did you mean stop\?\na.gp:3:1: .*for edge, got clump\n$/);
  });

  test("runs nothing and opens nothing, and needs no value for a param", () => {
    const cwd = folderWith({
      "a.gp": "param op\n[#out x.ppm] <- 1 1 1 # 0\n[print, hello]\n[loadbang] -> [#in none.jpg] -> [# $op]",
    });
    expect(gridpatch(["check", "a.gp"], { cwd })).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(readdirSync(cwd)).toEqual(["a.gp"]);
    expect(gridpatch(["check", "a.gp", "op=plus"], { cwd }).status).toBe(2);
  });

  test("counts the unknown classes of a Pure Data file", () => {
    expect(gridpatch(["check", "old.pd"], { cwd: folderWith({ "old.pd": OLD_PATCH }) })).toMatchObject({
      status: 0,
      stdout: "old.pd: unknown class osc~: 2 boxes\nold.pd: unknown class dac~: 1 box\n",
    });
  });
});

describe("fmt", () => {
  const UNTIDY = `\r\n// Top.\r\nparam   size=( 1  2 )   // why\r\n\r\n\r\ndef   blur // soft\r\n[inlet]->[#convolve (2 2 # 1 1 // upper\r\n                           1 1)]->   // on\r\n[outlet]\r\n// last\r\nend\r\na=[ msg  "two  spaces",b ]:0->[blur]\r\n\ta<-1,2`;
  const TIDY = `// Top.
param size = (1 2) // why

def blur // soft
  [inlet] -> [#convolve (2 2 # 1 1 // upper
                               1 1)] // on
    -> [outlet]
  // last
end
a = [msg "two  spaces", b] -> [blur]
a <- 1, 2
`;

  test("lays a file out in place, and --check tells whether it would", () => {
    const cwd = folderWith({ "a.gp": UNTIDY });
    expect(gridpatch(["fmt", "--check", "a.gp"], { cwd })).toMatchObject({ status: 1, stdout: "a.gp\n" });
    expect(gridpatch(["fmt", "a.gp"], { cwd })).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(readFileSync(join(cwd, "a.gp"), "utf8")).toBe(TIDY);
    expect(gridpatch(["fmt", "--check", "a.gp"], { cwd }).status).toBe(0);
    expect(gridpatch(["fmt", "-"], { input: UNTIDY }).stdout).toBe(TIDY);
  });

  test.each([
    ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["a code page", (text) => Buffer.from(`${text}// \x93\xcd\xee\x94\n`, "latin1")],
  ])("keeps %s", (_, encode) => {
    const { stdout } = gridpatch(["fmt", "-"], { input: encode("é=[f]\n"), encoding: "buffer" });
    expect(stdout).toEqual(encode("é = [f]\n"));
  });

  test("leaves alone a file that it cannot read as a patch", () => {
    const files = { "bad.gp": "a=[f", "old.pd": OLD_PATCH };
    const cwd = folderWith(files);
    expect(gridpatch(["fmt", "bad.gp", "old.pd"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/never closed.*convert/s),
    });
    for (const [name, text] of Object.entries(files)) expect(readFileSync(join(cwd, name), "utf8")).toBe(text);
  });

  const LOOKS = ["place", "lastLine", "written", "text", "message", "value"];
  const meaning = (text) =>
    JSON.stringify(parse(text, "a"), (key, value) =>
      LOOKS.includes(key) ? undefined : typeof value === "bigint" ? `${value}n` : value,
    );
  const comments = (text) => text.match(/\/\/ note \d+/g) ?? [];

  function expectFaithful(text) {
    const once = formatPatch(text, "a");
    expect(meaning(once)).toBe(meaning(text));
    expect(comments(once)).toEqual(comments(text));
    expect(formatPatch(once, "a")).toBe(once);
  }

  test("keeps the meaning and the comments of any patch, and a second run changes nothing", () => {
    const joined = (...parts) =>
      fc
        .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
        .map((all) => all.join(""));
    const many = (part, maxLength = 4) => fc.array(part, { maxLength }).map((all) => all.join(""));
    const gap = fc.constantFrom("", " ", "\t ");
    const lineEnd = fc.oneof(
      fc.constantFrom("\n", " \r\n\n\n"),
      fc.nat(99).map((n) => ` // note ${n} ] " \n`),
    );
    const space = fc.oneof({ weight: 4, arbitrary: fc.constantFrom(" ", "   ") }, joined(lineEnd, gap));
    const atom = fc.constantFrom(
      "1",
      "0x10",
      "1e3",
      "a//b",
      '"a  , ( b"',
      '"\\" // "',
      "$1",
      "$\u007ba}",
      "$",
      "->",
      "x".repeat(50),
    );
    const word = fc.oneof(
      atom,
      joined("(", many(joined(space, atom)), gap, ")"),
      joined("{", many(joined(space, atom)), gap, "}"),
    );
    const words = many(joined(space, fc.oneof(word, fc.constant(","))));
    const box = fc.oneof(
      joined("[", gap, fc.constantFrom("f", "msg", "#"), words, gap, "]"),
      joined("[expr", space, "min( $f1 ,2)", space, "]"),
    );
    const item = joined(
      fc.oneof(fc.constantFrom("a", "b-c"), box, joined("n", gap, "=", gap, box)),
      fc.constantFrom("", ":0", ":2"),
    );
    const arrow = joined(fc.oneof(gap, space), "->", fc.oneof(gap, space));
    const statement = fc.oneof(
      joined(item, arrow, item, many(joined(arrow, item))),
      joined(item, gap, "<-", gap, word, many(joined(gap, ", ", word))),
      joined("param p", gap, "=", gap, word),
      joined("a", gap, "-/>", gap, "b:1"),
      fc.constantFrom("", "del  a", "param q"),
    );
    const line = joined(gap, statement, lineEnd);
    fc.assert(
      fc.property(many(fc.oneof(line, joined("def d", lineEnd, many(line), "end", lineEnd)), 6), expectFaithful),
      { numRuns: 1000 },
    );
  });

  test("does so for the project's own patches", () => {
    const files = readdirSync(ROOT, { withFileTypes: true })
      .filter(({ name }) => ["patches", "test"].includes(name))
      .flatMap(({ name }) => readdirSync(join(ROOT, name), { recursive: true }).map((file) => join(ROOT, name, file)))
      .filter((file) => file.endsWith(".gp"));
    expect(files.length).toBeGreaterThan(20);
    for (const file of files) expectFaithful(readFileSync(file, "utf8"));
  });
});

describe("graph", () => {
  const PATCH = 'split = [t a a]\nsplit:1 -> [msg "<b>&"] -> sum:1\nsplit -> sum = [# +] -> [#out never.ppm]';

  test("writes DOT", () => {
    const cwd = folderWith({ "a.gp": PATCH });
    expect(gridpatch(["graph", "a.gp", "-o", "a.dot"], { cwd }).status).toBe(0);
    const lines = readFileSync(join(cwd, "a.dot"), "utf8").split("\n");
    expect(lines.slice(3, -2).map((line) => line.trim())).toEqual([
      'box1 [label="split = t a a"];',
      'box2 [label="\\"<b>&\\"", shape=cds];',
      'box3 [label="sum = # +"];',
      'box4 [label="#out never.ppm"];',
      "box1 -> box3;",
      'box1 -> box2 [taillabel="1"];',
      'box2 -> box3 [headlabel="1"];',
      "box3 -> box4;",
    ]);
  });

  test("writes SVG, with the saved places and the comments of a Pure Data file", () => {
    const { stdout } = gridpatch(["graph", "old.pd"], { cwd: folderWith({ "old.pd": OLD_PATCH }) });
    expect(stdout.match(/(?<=translate\()[^)]+/g)).toEqual([
      "30 40",
      "30 90",
      "200 40",
      "300 200",
      "300 240",
      "300 280",
      "30 200",
    ]);
    expect(stdout.match(/class="cord"/g)).toHaveLength(2);
    expect(stdout).toContain("An &#60;old&#62; patch");
  });

  test.each([[["bad.gp"]], [["a.gp", "-o", "a.png"]], [["a.gp", "a.svg"]], [["a.gp", "--format", "png"]]])(
    "refuses %j",
    (args) => {
      const cwd = folderWith({ "a.gp": PATCH, "bad.gp": "[nope]" });
      expect(gridpatch(["graph", ...args], { cwd })).toMatchObject({ status: 2, stdout: "" });
    },
  );

  test("no two boxes overlap, whatever the cords", () => {
    const cord = fc.record({ from: fc.nat(11), outlet: fc.nat(2), to: fc.nat(11), inlet: fc.nat(2) });
    const boxes = Array.from({ length: 12 }, (_, id) => ({
      id,
      kind: "object",
      text: "ab ".repeat(1 + id * 2),
      inlets: 3,
      outlets: 3,
    }));
    const property = fc.property(fc.array(cord, { maxLength: 25, size: "max" }), (cords) => {
      const { frames, paths } = layOutScene({ boxes, cords, comments: [] });
      const all = [...frames.values()];
      const meet = (a, b) =>
        a !== b && a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
      expect(all.filter((a) => all.some((b) => meet(a, b)))).toEqual([]);
      expect(paths.join()).not.toContain("NaN");
    });
    fc.assert(property, { numRuns: 200 });
  });
});
