// Random formulas with functions, loops and reads give the same bits on every instruction set.
import fc from "fast-check";
import { afterEach, expect, test } from "vitest";
import { configureEngine, engineStatus, options } from "../../runtime/engine/machine.ts";
import { advance, observed } from "../support/patch.js";
import { speckled } from "./support.js";

const DEFAULTS = { ...options, simd: undefined };
afterEach(() => configureEngine(DEFAULTS));

const UNARY = ["sin", "fract", "ease", "round", "sign", "abs", "sqrt", "-"];
const BINARY = ["+", "-", "*", "/", "<", "&&"];

function expressions(names, calls) {
  const { any } = fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3, depthSize: "large" },
      fc.constantFrom(...names, "x", "v", "$f1", "g", "c", "t", "0.3", "2"),
      fc.tuple(fc.constantFrom(...UNARY), tie("any")).map(([name, a]) => `${name}(${a})`),
      fc.tuple(tie("any"), fc.constantFrom(...BINARY), tie("any")).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(fc.constantFrom(...calls), tie("any"), tie("any")).map(([name, a, b]) => `${name}(${a}, ${b})`),
      fc.tuple(tie("any"), tie("any"), tie("any")).map((args) => `pick(${args})`),
    ),
  }));
  return any;
}

const CALLS = ["min", "step", "pixel", "pixel2", "noise"];
const inLoop = expressions(["p", "q", "i"], [...CALLS, "f"]);

function loops(depth) {
  const statement = fc.oneof(
    fc.tuple(fc.constantFrom("p =", "q +=", "until 1 <"), inLoop).map((parts) => parts.join(" ")),
    ...(depth > 0 ? [{ arbitrary: loops(depth - 1), weight: 1 }] : []),
  );
  return fc
    .tuple(fc.constantFrom("3", "5", "2 * t"), fc.array(statement, { minLength: 1, maxLength: 3 }), inLoop)
    .map(([count, body, last]) => `repeat ${count} { ${body.join("; ")}; p += ${last} }`);
}

const boxes = fc
  .tuple(expressions(["p", "q"], CALLS), loops(1), fc.constantFrom("wrap", "clamp", "mirror", "zero"))
  .map(([body, loop, edge]) => `#shade f(p, q) = ${body}; p = u; q = r; ${loop}; fract(p + q), edge ${edge}`);

const PICTURES = [
  speckled([2, 21, 3]).withWhite(255),
  speckled([2, 21, 2], 65535).withWhite(65535),
  speckled([2, 21, 1]).cast("float32").op("/", 255).withWhite(1).computed(),
];

/** The first frame is planned with constants, and the later ones with settings that move. */
function framesOf(box, picture, engine) {
  configureEngine({ smallestDeferred: 2, ...engine });
  const { patch, problems } = observed(`x = [${box}]`);
  const frames = [];
  patch.listen("x", (frame) => frames.push([...frame.numbers()]));
  patch.start();
  if (box.includes("pixel2")) patch.send("x:1", speckled([4, 5, 3]));
  for (const wait of [700, 600, 500]) {
    advance(patch, wait);
    patch.send("x", picture);
  }
  expect(problems).toEqual([]);
  return frames;
}

test("every instruction set computes a formula as the evaluator does", () => {
  const { instructionSets } = engineStatus();
  expect(instructionSets.length).toBeGreaterThan(1);
  fc.assert(
    fc.property(boxes, fc.constantFrom(...PICTURES), (box, picture) => {
      const wanted = framesOf(box, picture, { native: false });
      for (const simd of instructionSets) expect(framesOf(box, picture, { native: true, simd }), simd).toEqual(wanted);
    }),
    { numRuns: Number(process.env.RUNS ?? 10), endOnFailure: true },
  );
});
