import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as grains from "../../formats/grains/index.ts";
import * as g from "../../index.ts";
import { folderWith } from "../support/command.js";

const x = g.Grid.of([30, 30], [1, 2, 3]);
const passThrough = () => g.createPatch("[inlet] -> [outlet]");

test.each([
  [() => x.cast("foo"), 'for type, got "foo"'],
  [() => x.cast("flaot32"), "did you mean float32?"],
  [() => x.op(), "for the operator, got nothing"],
  [() => g.Grid.constant([1], "a", "int32"), 'for numbers, got "a"'],
  [() => x.op("+", null), "for the operand, got null"],
  [() => x.op("+", [1, "a"]), 'for the operand[1], got "a"'],
  [() => x.redim(4), "for dims, got 4"],
  [() => x.equals([1]), "a Grid for other"],
  [() => new g.Grid([2], [1, 2]), "Grid.of or Grid.from"],
  [() => g.Grid.of([2]), "for numbers, got nothing"],
  [() => g.Grid.of([1, 2], [[1, 2]]), "for numbers[0], got [1, 2]"],
  [() => g.Grid.from([2], [1, 2]), "a typed array for values"],
  [() => g.Grid.fromNdarray([1]), "an ndarray for array"],
  [() => g.fold(x), "for op, got nothing"],
  [() => g.join([], 0), "at least one Grid for parts"],
  [() => g.reverse(x), "for dim, got nothing"],
  [() => g.sort(x, "index"), "for wanted"],
  [() => g.select(x, [{ start: 1 }]), "axis() for axes[0]"],
  [() => g.select(x, [g.axis(1), g.axis(1), g.axis(1)]), "3 axes for a grid of 2 dimensions"],
  [() => g.axis(3, { edge: "nope" }), 'for edge, got "nope"'],
  [() => g.convolve(x, x, { edge: "nope" }), 'for edge, got "nope"'],
  [() => g.convolve(x, x, { edges: "clamp" }), "did you mean edge?"],
  [() => g.convolve(x, x, { edge: "none", step: [0, 1] }), "for step"],
  [() => g.convolve(x, [[1]]), "a Grid for kernel"],
  [() => g.createPatch("", { path: "folder" }), "an array for path"],
  [() => g.createPatch("param a", { params: { a: {} } }), "for the param a, got an object"],
  [() => g.loadPatch(), "for path, got nothing"],
  [() => passThrough().send(0, "bang"), 'for message, got "bang"; try ["bang"]'],
  [() => passThrough().send(0, [1, undefined]), "for message, got nothing"],
  [() => passThrough().send(1), "for message, got nothing"],
  [() => passThrough().listen(0), "a function for listener"],
  [() => passThrough().run({ duration: NaN }), "for duration, got NaN"],
  [() => g.writeGrid("a.png", [1]), "a Grid for grid"],
  [() => g.readGrid("a.png", { depth: 12 }), "float or auto for depth"],
  [() => g.configureEngine({ threads: 0 }), "for threads, got 0"],
])("%s is refused by name", async (mistake, words) => {
  const error = await (async () => mistake())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(g.PatchError);
  expect(error).toMatchObject({ code: "INVALID_ARG", message: expect.stringContaining(words) });
});

const ODD_VALUES = [undefined, null, "foo", -1, 1.5, NaN, 1n, true, [], [[1]], [null], {}, () => {}, x, new Date()];

/** The arguments with one of them, or one key of one, replaced by each odd value. */
const spoiled = (args) =>
  args.flatMap((arg, i) =>
    ODD_VALUES.flatMap((odd) => [
      args.with(i, odd),
      ...(arg.constructor === Object ? Object.keys(arg).map((key) => args.with(i, { ...arg, [key]: odd })) : []),
    ]),
  );

test("no function of the library throws anything but a PatchError", () => {
  const file = join(folderWith(), "a.grid");
  const small = g.Grid.of([2, 2], [1]);
  const calls = {
    axis: [3, { start: 0, step: 1, divisor: 1, edge: "wrap" }],
    broadcast: [x, [40, 40]],
    channel: [x, 0],
    choose: [x, 1, 2],
    convolve: [x, small, { edge: "none", step: [1, 1], op: "*", fold: "+", seed: 0 }],
    createPatch: ["param a = 1\n[+ $a]", { params: { a: 1 }, path: [], seed: 1, print() {}, report() {}, file: "a" }],
    fold: [x, "+", 0],
    inner: [small, small, { op: "*" }],
    join: [[x, x], 0],
    list: [[1]],
    loadPatch: ["negative", {}],
    lookup: [x, small],
    messageOf: [[1]],
    outer: [small, "+", small],
    reverse: [x, 0],
    scan: [x, "+", 0],
    select: [x, [g.axis(2)]],
    showMessage: [{ selector: "a", atoms: [1] }],
    slice: [x, 0, 0, 20],
    sort: [x, "values"],
    symbol: ["a"],
    transpose: [x, 0, 1],
    writeGrid: [file, x, { format: "grid", depth: 8, settings: {} }],
    readGrid: [file, { format: "grid", depth: 8, settings: {} }],
  };
  const leaks = [];
  for (const [name, args] of Object.entries(calls)) {
    const call = Reflect.get(g, name);
    call(...args);
    for (const given of spoiled(args).filter(([path]) => name !== "writeGrid" || path !== "foo"))
      try {
        call(...given)?.values?.();
      } catch (error) {
        if (!(error instanceof g.PatchError)) leaks.push(`${name}: ${error.message}`);
      }
  }
  expect(leaks).toEqual([]);
});

test("what JavaScript reads as a number is still taken", () => {
  expect([...g.Grid.of([3], ["7", true, 2n]).op("+", "1").values()]).toEqual([8, 2, 3]);
  expect([...g.select(g.Grid.of([2], [5, 6]), [g.axis(4, { step: 0.5 })]).values()]).toEqual([5, 5, 6, 6]);
});

describe("a caller that changes what it passed", () => {
  function heard(text, options) {
    const lines = [];
    const patch = g.createPatch(text, options);
    patch.listen(0, (message) => lines.push(g.showMessage(message)));
    return { patch, lines };
  }

  test("changes no message that a box has kept", () => {
    const { patch, lines } = heard("x = [list append] -> [outlet]");
    const atoms = [1, [2, 3]];
    const message = { selector: "list", atoms: [4, 5] };
    patch.send("x:1", atoms);
    atoms[1].push(9);
    atoms[0] = 9;
    patch.send("x", ["bang"]);
    patch.send("x:1", message);
    message.atoms.fill(9);
    patch.send("x", ["bang"]);
    expect(lines).toEqual(["1 (2 3)", "4 5"]);
  });

  test("changes no param", () => {
    const params = { a: [1, 2] };
    const { patch, lines } = heard("param a\n[inlet] -> [msg 0 $a] -> [outlet]", { params });
    params.a.fill(9);
    patch.send(0, g.BANG);
    expect(lines.join()).toMatch(/^0 \(?1 2\)?$/);
  });

  test("or what its listener was given, changes no box", () => {
    const { patch, lines } = heard("[inlet] -> x = [list store 3 1 2] -> [outlet]");
    patch.listen(0, ({ atoms }) => atoms.sort());
    patch.send(0, g.BANG);
    patch.send(0, g.BANG);
    expect(lines).toEqual(["3 1 2", "3 1 2"]);
  });

  test("changes no grid that is still to be computed", () => {
    const along = g.axis(30, { start: 1 });
    const dims = [30, 30];
    const operand = [1, 2];
    const result = g.select(g.Grid.of(dims, [1, 2, 3]).op("+", operand), [undefined, along]);
    const expected = g.slice(x.op("+", [1, 2]), 1, 1, 30);
    along.start = 2;
    dims.fill(1);
    operand.fill(9);
    expect(result.equals(expected)).toBe(true);
  });
});

test("a listener that throws is named with its line", () => {
  const problems = [];
  const patch = g.createPatch("[inlet] -> [outlet]", { report: (problem) => problems.push(problem) });
  patch.listen(0, (message) => message.no.such);
  patch.send(0, 1);
  const message = expect.stringMatching(/in the listener at test\/faults\/library\.test\.js:\d+\)$/);
  expect(problems).toMatchObject([{ severity: "error", message }]);
});

describe("gridpatch/grains", () => {
  const grain = new grains.VideoGrain({ format: "U8_444", width: 2, height: 2 });

  test.each([
    [() => new grains.VideoGrain(), "for the grain's fields, got nothing"],
    [() => new grains.AudioGrain(), "for the grain's fields, got nothing"],
    [() => new grains.EmptyGrain({ timelabels: "a" }), "an array for timelabels"],
    [() => new grains.CodedVideoGrain({ format: "H264", unitOffsets: 4 }), "an array for unitOffsets"],
    [() => grains.VideoGrain.fromGrid([1], { format: "RGB" }), "a Grid for picture"],
    [() => new grains.Timestamp(1.5), "for nanoseconds, got 1.5"],
    [() => grains.dumpGsf(), "for content, got nothing"],
    [() => new grains.GsfReader(grains.dumpGsf([grain]), { data: "nope" }), 'for data, got "nope"'],
    [() => grains.readGsfStream("a.gsf").next(), "bytes for each piece"],
    [() => grains.compareSequences(grain, [grain]), "for a, got a VideoGrain"],
    [() => grains.compareGrains(grain, grain, { excludes: ["data"] }), "did you mean exclude?"],
    [() => grains.psnr(grain), "for b, got nothing"],
    [() => new grains.FlowReader(), "for domain, got nothing"],
  ])("%s is refused by name", async (mistake, words) => {
    const error = await (async () => mistake())().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(g.PatchError);
    expect(error.message).toContain(words);
  });

  test("tags that change while a file is written do not spoil it", () => {
    const path = join(folderWith(), "a.gsf");
    const tags = [["take", "1"]];
    const writer = new grains.GsfWriter(path, { tags });
    writer.write(grain);
    tags[0][1] = "a much longer value";
    writer.close();
    expect(grains.loadGsf(path)).toMatchObject({ tags: [["take", "1"]], grains: [{ width: 2 }] });
  });
});
