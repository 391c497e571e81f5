// The planner's choices, as `--explain` prints them. A lost one would change no result, only the speed.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { configureEngine, createPatch, Grid } from "../../index.ts";
import { explainer } from "../../runtime/engine/stream/explain.ts";
import { STILL_FRAMES } from "../../runtime/engine/stream/plan-cache.ts";
import { sample } from "../../runtime/index.ts";
import { folderWith, gridpatch, ROOT, SAMPLE } from "../support/command.js";

let rows = 24;

beforeAll(() => configureEngine({ simd: "baseline" }));

afterEach(() => {
  explainer.current = undefined;
});

/** A filter whose `play` gives the plans that some frames cause. Its picture has a size that no earlier plan was for. */
function filterOf(text) {
  const picture = Grid.from(
    [++rows, 64, 3],
    Uint8Array.from({ length: rows * 192 }, (_, i) => i * 37),
    "int32",
  );
  const patch = createPatch(text, { report: (problem) => expect.fail(problem.message) });
  patch.listen(0, (grid) => grid.computed());
  const play = (settings) => {
    const plans = [];
    explainer.current = (lines) => plans.push(lines.join("\n"));
    for (const setting of settings) {
      if (setting !== undefined) patch.send(1, setting);
      patch.send(0, picture);
    }
    return plans;
  };
  return { play };
}

const planOf = (chain) => filterOf(`[inlet] -> ${chain} -> [outlet]`).play([undefined]).join("\n");
const kernelsIn = (plan) => [...plan.matchAll(/ \/\/ ([^:\n]*)/g)].map(([, kernel]) => kernel);
const count = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

describe("integers", () => {
  test.each([
    ["[# inv+ 255]", "u8 0…255 = -1*in1[y, x] + 255  // sum u8 u8 u8"],
    ["[# * 3] -> [# + 7]", "i16 7…772 = 3*in2[y, x] + 7"],
    ["[# * 70000]", "i32 0…17850000 = 70000*in1[y, x], stored"],
    ["[# * 300] -> [# >> 8] -> [#clip]", "// shortSum u8 i32 u8"],
  ])("%s is one kernel, in the narrowest lane", (chain, line) => {
    const plan = planOf(chain);
    expect([kernelsIn(plan).length, plan]).toEqual([1, expect.stringContaining(line)]);
  });

  test("a clip that cannot act is dropped, and a division is no division", () => {
    expect(planOf("[# >> 1] -> [#clip]")).not.toMatch(/min|max/);
    expect(planOf("[# * 3] -> [# / 7]")).not.toMatch(/quot/);
  });

  test("a costly function of one byte is a table", () => {
    expect(kernelsIn(planOf("[#gamma 400] -> [# *>>8 300] -> [#clip]"))).toEqual(["table"]);
  });

  test("a table of a sum starts at the sum's least value", () => {
    const life = "[# > 127] -> [#convolve (3 3 # 2 2 2 2 1 2 2 2 2), seed -6] -> [# abs] -> [# gamma 700]";
    expect(planOf(life)).toContain("u8 0…17");
  });

  test("a mean of blocks is divided in its sum, so that bytes are picked", () => {
    expect(kernelsIn(planOf("[#downscale_by 2 smoothly]"))).toEqual(["sum u8 i16 u8", "pick"]);
  });

  test("a value for each pixel goes to all its channels within one plan", () => {
    const plans = filterOf("[inlet] -> [#fold max] -> [# * 3] -> [#outer * (1 2 3)] -> [outlet]").play([undefined]);
    expect(plans).toEqual([expect.stringContaining("merge")]);
  });

  test("a kernel of rank one is two sums of five, and not one of 25", () => {
    const weights = [1, 4, 6, 4, 1].flatMap((a) => [1, 4, 6, 4, 1].map((b) => a * b)).join(" ");
    const sums = planOf(`[#convolve (5 5 # ${weights})] -> [# >> 8]`).match(/.*\/\/ sum.*/g);
    expect(sums.map((line) => line.match(/\[y/g).length)).toEqual([5, 5]);
  });
});

describe("floats", () => {
  test("splitting, products, a sine, a clip, the casts and merging are one loop", () => {
    const plan = planOf(
      "[#cast f] -> [#inner (3 3 # 0.3 0.6 0.1 0.2)] -> [# sin] -> [# * 300] -> [#clip] -> [#cast i]",
    );
    expect([kernelsIn(plan), plan]).toEqual([["loop"], expect.stringMatching(/u8 0…255 = merge\(.*, stored/)]);
  });

  test("a repeat, and the pixels that it reads, are in the loop", () => {
    const plan = planOf("[#shade s = 0; repeat 9 { s = s + pixel(y + s, x); until s > 2 }; s]");
    expect([kernelsIn(plan.split("  result")[1]), plan]).toEqual([
      ["loop"],
      expect.stringMatching(/repeat 9 \{.*until/),
    ]);
  });

  test("a huge angle has a recipe planned once more, and then never again", () => {
    const { play } = filterOf("[inlet] -> x = [#shade sin(r * g * $f2)] -> [outlet]\n[inlet] -> x:1");
    play([1, 2, 3, 4]);
    expect([play([5, -700, 4000]).length, play([1e6]).length, play([6, 1e9, -7]).length]).toEqual([0, 1, 0]);
  });

  test("a setting past 2 ** 32 has a recipe planned once more, and then never again", () => {
    const { play } = filterOf("[inlet] -> x = [#shade sin(r * g * $f2)] -> [outlet]\n[inlet] -> x:1");
    play([1, 2, 3, 4, 1e6]);
    expect([play([6, 1e30, -7]).length, play([8, -1e35, 1e20, 9]).length]).toEqual([1, 0]);
  });

  test("a sine of what is known to be small has no test for huge angles", () => {
    const operationsIn = (phase) => {
      const { play } = filterOf(`[inlet] -> x = [#shade sin(r * g * ${phase})] -> [outlet]\n[inlet] -> x:1`);
      return Number(/loop: (\d+) operations/.exec(play([1, 2]).at(-1))[1]);
    };
    expect(operationsIn("sin($f2)")).toBeLessThan(operationsIn("$f2"));
  });

  test("what depends on the column alone is computed for one row", () => {
    const plan = planOf(`[b] -> [#for (0 0) (${rows + 1} 64)] -> [#cast f] -> [# sin] -> [#fold +]`);
    const [before, result] = plan.split("  result");
    expect([before, kernelsIn(result)]).toEqual([expect.stringMatching(/\[1 64 1\][\s\S]*= sin\(/), ["loop"]]);
  });

  test("a costly term of positions is kept once a recipe comes again", () => {
    const { play } = filterOf("[inlet] -> [#shade $f1 * sin(20 * hypot(u, v))] -> [outlet]");
    const [first, second, ...more] = play([undefined, undefined, undefined, undefined]);
    const kept = /kept between frames\n +stage\d+ \[\d\d+ 64 1\]/;
    expect([kept.test(first), kept.test(second), more]).toEqual([false, true, []]);
  });
});

describe("a setting that moves", () => {
  const MOVING = join(ROOT, "test/bench/moving");

  test.each(["crossfade", "hue", "levels", "tonemap", "spin", "kaleidoscope", "trails"])(
    "causes no planning in %s after the first frames",
    (name) => {
      const text = readFileSync(join(MOVING, `${name}.gp`), "utf8").replace("(1080 1920 3 #)", `(${rows + 1} 64 3 #)`);
      const { play } = filterOf(text);
      expect(play(count(0, 10)).length).toBeGreaterThan(0);
      expect(play(count(10, 70))).toEqual([]);
    },
  );

  test("gets a wider lane when it needs one, and is a constant again once it has stood still", () => {
    const { play } = filterOf("[inlet] -> gain = [# *] -> [outlet]\n[inlet] -> gain:1");
    expect(play([2, 3, 4, 100]).map((plan) => /t1: (\w+)/.exec(plan)[1])).toEqual(["i16", "i16"]);
    expect(play([1000, 1001])).toEqual([expect.stringContaining("i32 0…255000 = {1000}*")]);
    expect(play(Array(STILL_FRAMES + 2).fill(1))).toEqual([expect.not.stringMatching(/moving|\*/)]);
  });
});

test("a frame that is written and then stored is computed once, from its second time on", () => {
  const picture = Grid.from([7, 640], new Uint8Array(7 * 640), "int32");
  const wasHeldBeforeStoring = () => {
    const frame = picture.op("+", 3).op(">>", 1);
    frame.cast("uint8").valuesIn((length) => new Uint8Array(length));
    const wasHeld = frame.node.held !== undefined;
    frame.computed();
    return wasHeld;
  };
  expect([1, 2, 3].map(wasHeldBeforeStoring)).toEqual([false, true, true]);
});

test("a frame of floats that is written and then stored takes one pass, from its second time on", () => {
  const picture = Grid.from([7, 641], new Float32Array(7 * 641).fill(9));
  const plansOfFrame = () => {
    const plans = [];
    explainer.current = (lines) => plans.push(lines.join("\n"));
    const frame = picture.op("*", 0.5);
    const bytes = frame
      .op("+", 1)
      .cast("uint8")
      .valuesIn((length) => new Uint8Array(length));
    expect([bytes.at(-1), frame.values().at(-1)]).toEqual([5, 4.5]);
    return plans.map((plan) => plan.match(/stored/g).length);
  };
  expect([1, 2, 3].map(plansOfFrame)).toEqual([[1, 1], [2], []]);
});

test("a stored frame of floats may be made from the very bytes that are written", () => {
  const picture = Grid.from([7, 642], new Float32Array(7 * 642).fill(150));
  const levelsOfFrame = () => {
    const frame = picture.op("*", 2).cast("int32").cast("uint8").cast("float32");
    const bytes = frame.cast("uint8").valuesIn((length) => new Uint8Array(length));
    return [...new Set([...bytes, ...frame.values()])];
  };
  expect([1, 2, 3].map(levelsOfFrame)).toEqual([[44], [44], [44]]);
});

describe("a picture that a warp reads", () => {
  /** Each test has a width of its own, since the engine learns from earlier frames of the same shape. */
  function frameOf(columns, level) {
    const picture = Grid.from([40, columns, 1], new Uint8Array(40 * columns).fill(level), "int32").op("+", 1);
    const places = Grid.from([40, columns, 2], new Float32Array(80 * columns).fill(2.5));
    return { picture, warped: sample(picture, places) };
  }
  const levelsIn = (values) => [...new Set(values)];

  test("is not kept, and has its values when it is asked for after later frames", () => {
    const frames = [10, 20, 30].map((level) => frameOf(101, level));
    expect(frames.map(({ warped }) => levelsIn(warped.values()))).toEqual([[11], [21], [31]]);
    expect(frames.map(({ picture }) => picture.node.held)).toEqual([undefined, undefined, undefined]);
    expect(frames.map(({ picture }) => levelsIn(picture.values()))).toEqual([[11], [21], [31]]);
  });

  test("is computed once, from its second time on, if it is stored too", () => {
    const wasHeldBeforeStoring = (level) => {
      const { picture, warped } = frameOf(102, level);
      warped.computed();
      const wasHeld = picture.node.held !== undefined;
      picture.computed();
      return wasHeld;
    };
    expect([1, 2, 3].map(wasHeldBeforeStoring)).toEqual([false, true, true]);
  });

  test.each([
    ["its values", 103, (picture) => picture.stored()],
    ["a reshaped copy", 104, (picture) => picture.redim([picture.size]).stored()],
  ])("keeps its memory if a caller takes %s during the pass", (_, columns, read) => {
    const { picture, warped } = frameOf(columns, 10);
    let values;
    warped.valuesIn((length) => {
      values = read(picture);
      return new Int32Array(length);
    });
    frameOf(columns, 20).warped.computed();
    expect(levelsIn(values)).toEqual([11]);
  });
});

test("--explain shows that swirl runs wholly on native kernels", () => {
  const { status, stderr } = gridpatch(["apply", "swirl", SAMPLE, "out.png", "--explain"], { cwd: folderWith() });
  expect([status, stderr]).toEqual([0, expect.stringContaining("// sample u8 f32 u8")]);
  expect(stderr).not.toContain("in JavaScript");
});
