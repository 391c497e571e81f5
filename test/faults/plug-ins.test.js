import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as g from "../../index.ts";
import { folderWith, gridpatch } from "../support/command.js";
import { pgm } from "./support.js";

const HERE = /\(in the plug-in at test\/faults\/plug-ins\.test\.js:\d+\)$/;
let count = 0;

function declared(fields) {
  const name = `plug${count++}`;
  return { name, summary: "A test.", example: { gives: [] }, ...fields };
}

/** The problems and printed lines of a patch in which x is a box of this class. */
async function outcomeOf(fields, lines = "x -> [print]\nx <- 1 2") {
  const declaration = declared(fields);
  g.registerObject(declaration);
  const problems = [];
  const printed = [];
  const options = { report: (problem) => problems.push(problem), print: (line) => printed.push(line) };
  const patch = g.createPatch(`x = [${declaration.name}]\n${lines}`, options);
  await patch.run({ fast: true });
  patch.close();
  return { problems, printed };
}

describe("a class of a plug-in", () => {
  test.each([
    [{ name: undefined, grid() {} }, "for name, got nothing"],
    [{}, "needs a grid or a create function"],
    [{ grid: 5 }, "a function for grid"],
    [{ grid() {}, aliases: "other" }, "an array for aliases"],
    [{ grid() {}, settings: { level: 5 } }, "for settings.level, got 5"],
    [{ grid() {}, settings: { level: g.setting.number("", 0) }, args: ["levle"] }, "did you mean level?"],
    [{ grid() {}, outlets: -1 }, "for outlets"],
  ])("is refused when it is declared as %j", (fields, words) => {
    const register = () => g.registerObject(g.defineObject(declared(fields)));
    expect(register).toThrow(g.PatchError);
    expect(register).toThrow(words);
    expect(register).toThrow(HERE);
  });

  test.each([
    [{ grid() {} }, "a Grid for the result of its grid function, got nothing"],
    [{ grid: (input) => input.values() }, "got an Int32Array"],
    [{ grid: async (input) => input }, "got a Promise"],
    [{ grid: (input) => input.cast("foo") }, 'for type, got "foo"'],
    [{ grid: (input) => input.no.such }, "Cannot read properties"],
    [{ create: (box) => ({ list: () => box.outlets[0].send("bang") }) }, 'use messageOf(["bang"])'],
    [{ create: (box) => ({ list: () => box.outlets[1].send(1) }) }, "Cannot read properties"],
    [{ create: (box) => ({ list: () => box.clock(() => null.x).delay(1) }) }, "Cannot read properties"],
    [{ create: (box) => ({ list: () => box.clock(() => {}).delay("soon") }) }, "for the delay"],
    [{ create: (box) => ({ list: () => box.onClose(() => null.x) }) }, "Cannot read properties"],
  ])("has its mistake %# reported at its line", async (fields, words) => {
    const { problems, printed } = await outcomeOf(fields);
    expect(problems).toMatchObject([{ severity: "error", message: expect.stringContaining(words) }]);
    expect(problems[0].message).toMatch(HERE);
    expect(printed).toEqual([]);
  });

  test("may answer with a number, quit, and word its own errors", async () => {
    expect((await outcomeOf({ grid: (input) => input.size })).printed).toEqual(["print: 2"]);
    const quitting = await outcomeOf({ grid: (input) => input }, "x -> [msg ; pd quit]\nx <- 1\n[print] <- late");
    expect(quitting).toEqual({ problems: [], printed: [] });
    const refusing = () => {
      throw new g.PatchError("too dark");
    };
    expect((await outcomeOf({ grid: refusing })).problems).toMatchObject([{ message: "too dark" }]);
  });

  test("cannot change a message that it has sent, or its declaration once registered", async () => {
    const atoms = [1, 2];
    const declaration = declared({
      create: (box) => ({
        bang() {
          box.outlets[0].send({ selector: "list", atoms });
          atoms.fill(9);
        },
      }),
    });
    g.registerObject(declaration);
    const { name } = declaration;
    Object.assign(declaration, { create: undefined, outlets: 0 });
    const printed = [];
    const text = `kept = [list append] -> [print]\nx = [${name}] -> kept:1\nx <- bang\nkept <- bang`;
    g.createPatch(text, { print: (line) => printed.push(line) }).start();
    expect(printed).toEqual(["print: 1 2"]);
  });
});

describe("a format of a plug-in", () => {
  const grid = g.Grid.of([1], [1]);

  test.each([
    [{ decode: (input) => void input.byte() }, "for the result of decode, got nothing"],
    [{ decode: (input) => input.no.such }, "Cannot read properties"],
    [{ readFile: () => ({ close() {} }) }, "for read in the result of readFile"],
    [{ readFile: () => ({ read: () => [1], close() {} }) }, "for the result of read, got [1]"],
  ])("has its mistake %# in reading reported at its line", (fields, words) => {
    const { name } = declared();
    g.registerFormat(g.defineFormat({ name, summary: "", holds: "grids", ...fields }));
    const read = () => g.readGrid(join(folderWith({ a: "1" }), "a"), { format: name });
    expect(read).toThrow(words);
    expect(read).toThrow(HERE);
  });

  test.each([() => "text", () => Buffer.from("text"), () => ["text"], () => {}])("writes no file for %s", (encode) => {
    const { name } = declared();
    g.registerFormat({ name, summary: "", encode });
    const path = join(folderWith(), "a");
    expect(() => g.writeGrid(path, grid, { format: name })).toThrow(/the result of encode.*in the plug-in at/);
    expect(existsSync(path)).toBe(false);
  });

  test("that takes no bytes does not give frames for ever", () => {
    const { name } = declared();
    g.registerFormat({ name, summary: "", holds: "grids", frames: "many", decode: () => grid });
    const problems = [];
    const text = `[#in ${name} file ${join(folderWith({ a: "1" }), "a")}] <- bang, bang`;
    g.createPatch(text, { report: ({ message }) => problems.push(message) }).start();
    expect(problems).toEqual([expect.stringContaining("decode takes no bytes")]);
  });
});

describe("with --plugin", () => {
  const plugIn = (body) => `export default ({ defineObject, registerObject }) =>
  registerObject(
    defineObject({
      name: "#mine",
      summary: "Mine.",
      ${body}
    }),
  );`;
  const APPLY = ["apply", "--plugin", "mine.mjs", "-e", "[#mine]", "a.pgm", "b.pgm"];

  test.each([
    ["grid() {},", 1, "got nothing (in the plug-in at mine.mjs:3)"],
    ["grid: (input) => input.op(),", 1, "for the operator, got nothing (in the plug-in at mine.mjs:6)"],
    ["grid: missing,", 2, "cannot load the plug-in mine.mjs:6: missing is not defined"],
  ])("%s names its line", (body, expected, words) => {
    const cwd = folderWith({ "mine.mjs": plugIn(body), "a.pgm": pgm(1) });
    const { status, stderr } = gridpatch(APPLY, { cwd });
    expect(stderr).toContain(words);
    expect(status).toBe(expected);
  });

  test("a class with no example runs, and help says where one is missing", () => {
    const cwd = folderWith({ "mine.mjs": plugIn("grid: (input) => input,"), "a.pgm": pgm(1) });
    expect(gridpatch(APPLY, { cwd })).toMatchObject({ status: 0, stderr: "" });
    expect(gridpatch(["help", "--plugin", "mine.mjs", "#mine"], { cwd })).toMatchObject({
      status: 1,
      stdout: "[#mine]\n\nMine.\n",
      stderr: "gridpatch: the class #mine has no example (in the plug-in at mine.mjs:3)\n",
    });
  });
});
