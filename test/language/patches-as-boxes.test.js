// Params by name and by message, errors inside a patch, and names that a user's own file takes.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createPatch, defineObject, Grid, loadPatch } from "../../index.ts";
import { classes } from "../../objects/index.ts";
import { EditablePatch } from "../../runtime/editing/editable.ts";
import { ClassRegistry } from "../../runtime/patch/classes.ts";
import { PatchFiles, parsePatch } from "../../runtime/patch/library.ts";
import { folderWith } from "../support/command.js";
import { runText } from "../support/patch.js";

/** What a def prints when it is used with some arguments and sent some messages. */
async function outcome(body, args, sends, { duration = 100, beside = "" } = {}) {
  const text = `def it\n${body}\nend\nx = [it ${args}] -> [print]\n${beside}\n${sends ? `x <- ${sends}` : ""}`;
  const { printed, problems } = await runText(text, { duration });
  return [...printed.map((line) => line.replace("print: ", "")), ...problems];
}

const SHOW = "param a = 1\nparam b = 2\n[inlet] -> [msg $a $b] -> [outlet]";

describe("an argument by name", () => {
  test.each([
    ["b=5", "1 5"],
    ["b=5 a=-0.5", "-0.5 5"],
    ["7 b=word", "7 word"],
    ["b=(3 4)", "1 (3 4)"],
    ['b="two words"', "1 two\\ words"],
  ])("%s", async (args, gives) => expect(await outcome(SHOW, args, "bang")).toEqual([gives]));

  test("is a plain argument where the patch has no such param", async () => {
    expect(await outcome("[inlet] -> [symbol $1] -> [outlet]", "q=1", "bang")).toEqual(["symbol q=1"]);
    const [, warning] = await outcome("param gain = 1\n[inlet] -> [msg $gain] -> [outlet]", "gian=2", "bang");
    expect(warning).toMatch(/warning: .*no param gian; did you mean gain\?/);
  });

  test("cannot be given twice", async () => {
    await expect(outcome(SHOW, "3 a=4", "")).rejects.toThrow("the param a is given twice");
  });
});

describe("a param message", () => {
  const amp = (box) => `param k = 2\n[inlet] -> ${box} -> [outlet]`;

  test.each([
    ["[* $k]", "5", ["10", "15"]],
    ["[# * $k]", "5", ["# 10", "# 15"]],
    ["[expr $f1 * ${k}]", "5", ["10", "15"]],
    ["[msg $k]", "5", ["2", "3"]],
    ["[#shade ${k} / 255]", "1 1 1 # 0", ["1 1 1 # 2", "1 1 1 # 3"]],
    ["[# *, right $k]", "5", ["# 10", "# 15"]],
    ["last = [* 1]\nlast:1 <- $k\nlast", "5", ["10", "15"]],
    ["last = [* 1]\n[loadbang] -> [f $k] -> last:1\nlast", "5", ["10", "15"]],
  ])("reaches %j", async (box, input, gives) => {
    expect(await outcome(amp(box), "", `${input}, param k 3, ${input}`)).toEqual(gives);
  });

  test("reaches defaults that depend on it, patches within, and defs that only see it", async () => {
    const body = `param k = 2\nparam same = $k
      def times\nparam by\n[inlet] -> [* $by] -> [outlet]\nend
      def plus\n[inlet] -> [+ $k] -> [outlet]\nend
      [inlet] -> [times by=$same] -> [plus] -> [outlet]`;
    expect(await outcome(body, "", "10, param k 3, 10")).toEqual(["22", "33"]);
  });

  test("keeps a counter, a stored operand and the last picture", async () => {
    const counter = "param step = 1\n[inlet] -> n = [f] -> [outlet]\nn -> [+ $step] -> n:1";
    expect(await outcome(counter, "", "bang, bang, param step 10, bang, bang")).toEqual(["0", "1", "2", "12"]);
    const stored = "param k = 1\n[inlet] -> sum = [#expr $f1 + $f2 * ${k}] -> [outlet]\n[inlet] -> sum:1";
    expect(await outcome(stored, "", "1, param k 2, 1", { beside: "x:1 <- 100" })).toEqual(["# 101", "# 201"]);
    const trail = amp("[#feedback $k]").replace("= 2", "= 0");
    expect(await outcome(trail, "", "1 1 1 # 200, param k 0.5, 1 1 1 # 0")).toEqual(["1 1 1 # 200", "1 1 1 # 100"]);
  });

  test("keeps a metro in step, in a patch that has no inlet", async () => {
    const body = "param ms = 10\n[loadbang] -> [metro $ms] -> clock = [t b] -> time = [timer]:1\ntime -> [outlet]";
    const beside = "[loadbang] -> [delay 15] -> [msg param ms 30] -> x";
    expect(await outcome(body, "", "", { beside, duration: 85 })).toEqual(["0", "10", "20", "50", "80"]);
  });

  test("that a box refuses changes nothing, and names the user's box", async () => {
    const body = "param k = 2\n[inlet] -> [# * $k] -> [#scale_by $k] -> [outlet]";
    expect(await outcome(body, "", "param k 0, 1 1 1 # 1")).toEqual([
      "2 2 1 # 2 2 2 2",
      expect.stringMatching(/^patch:5:5: \[it\]: \[#scale_by \$k\]: expected one or two numbers of 1 or more/),
    ]);
  });

  test("with a misspelt name is an error, and with another name is the patch's own", async () => {
    expect(await outcome("param gain = 1\n[inlet] -> [outlet]", "", "param gian 2")).toEqual([
      "patch:5:5: [it]: the patch has no param gian; did you mean gain?",
    ]);
    expect(await outcome("param gain = 1\n[inlet] -> [route param] -> [outlet]", "", "param gian 2")).toEqual([
      "gian 2",
    ]);
  });

  test("outlasts an edit of the patch around it", () => {
    const printed = [];
    const text = `def it\n${amp("[* $k]")}\nend\nx = [it] -> [print]`;
    const options = { classes, print: (line) => printed.push(line), report: ({ message }) => printed.push(message) };
    const patch = new EditablePatch(parsePatch(text), options, (work) => work() ?? true);
    patch.send("x", ["param", "k", 3]);
    patch.apply({ source: parsePatch(`${text}\n[f]`), params: {}, files: new PatchFiles() });
    for (const message of [[5], ["param", "k", 4], [5]]) patch.send("x", message);
    expect(printed).toEqual(["print: 15", "print: 20"]);
  });

  test("gives a ready patch the result of the same argument", () => {
    const picture = Grid.of(
      [24, 32, 3],
      Array.from({ length: 97 }, (_, i) => (i * 37) % 256),
    );
    const [byName, byMessage, plain] = [
      "x = [swirl degrees=30]",
      "x = [swirl]\nx <- param degrees 30",
      "x = [swirl]",
    ].map((text) => {
      const patch = createPatch(text);
      let result;
      patch.listen("x", (grid) => (result = grid));
      patch.send("x", picture);
      return result;
    });
    expect([byMessage.equals(byName), plain.equals(byName)]).toEqual([true, false]);
  });
});

test("an error inside a patch names the user's own line, at load and at run time", async () => {
  const folder = folderWith({ "outer.gp": "[inlet] -> [inner $1]", "inner.gp": "[inlet] -> [#scale_by $1]" });
  const file = join(folder, "mine.gp");
  const { problems } = await runText("\nx = [outer 2]\nx <- 5", { file });
  expect(problems).toEqual([expect.stringMatching(/inner\.gp:1:12: .* \(inside \[outer 2\] at .*mine\.gp:2:5\)$/)]);
  expect(() => createPatch("\n[outer 0]", { file })).toThrow(
    /inner\.gp:1:12: .*got 0 \(inside \[outer 0\] at .*mine\.gp:2:1\)$/,
  );
});

test("the library loads a ready patch by its name, and a file on the path before it", () => {
  expect(loadPatch("negative").inlets).toBe(1);
  expect(loadPatch("negative", { path: [folderWith({ "negative.gp": "[inlet]\n[inlet]" })] }).inlets).toBe(2);
});

describe("the name of a class that neither Pure Data nor GridFlow has", () => {
  const ECHO = "[inlet] -> [msg mine $1] -> [outlet]\n";

  test("is the user's, in a file, for every such class", async () => {
    const names = classes.names().filter((name) => !classes.find(name).isInherited && /^[#\w~]+$/.test(name));
    expect(names).toContain("#osc");
    const folder = folderWith(Object.fromEntries(names.map((name) => [`${name}.gp`, ECHO])));
    const text = names.map((name, i) => `x${i} = [${name}] -> [print]\nx${i} <- ${i}`).join("\n");
    const { printed } = await runText(text, { file: join(folder, "main.gp") });
    expect(printed).toEqual(names.map((_, i) => `print: mine ${i}`));
  });

  test("gets atoms as its arguments, and not a formula", async () => {
    const text = 'param n = 4\ndef #warp\n[loadbang] -> [list $1 $2 $3 $4] -> [print]\nend\n[#warp 3 $n (1 2) "a, b"]';
    expect((await runText(text)).printed).toEqual(["print: 3 4 (1 2) a\\,\\ b"]);
  });

  test("is the class within that file, and a class of GridFlow's wins over a file", async () => {
    const folder = folderWith({ "#shade.gp": "[inlet] -> [#shade 1] -> [outlet]", "#dim.gp": ECHO });
    const text = "x = [#shade] -> [print]\nx -> [#dim] -> [print]\nx <- 1 1 1 # 0";
    const { printed } = await runText(text, { file: join(folder, "main.gp") });
    expect(printed).toEqual(["print: 1 1 1 # 255", "print: 3 # 1 1 1"]);
  });

  test("can be a plug-in's, once", () => {
    const registry = new ClassRegistry();
    const named = (name) => defineObject({ name, grid: (x) => x });
    registry.add("Built in", { ...named("#old"), isInherited: true }, named("#new"));
    const mine = named("#new");
    registry.add("Plug-ins", mine);
    expect([registry.find("@new"), registry.isOverridable("#new")]).toEqual([mine, true]);
    for (const name of ["#old", "#new"]) expect(() => registry.add("Plug-ins", named(name))).toThrow("already a class");
  });
});
