// The two objects that take a formula: one for colours, and one for places.
import { type Box, defineObject, fail, Grid, type Handlers, textOf, Untyped } from "../../runtime/index.ts";
import { edge } from "../../runtime/picture/settings.ts";
import { Program } from "./program.ts";
import { type Context, shaded, warped } from "./render.ts";

function programOf({ args }: Pick<Box, "args">, fallback: string): Program {
  return new Program(args.map(textOf).join(" ").trim() || fallback);
}

/** Inlet 0 takes the picture, and the others store `$f2` and up. */
function inletsFor(box: Box, program: Program, render: (picture: Grid, context: Context) => Grid): Handlers[] {
  const further = Array.from({ length: program.inlets - 1 }, () => Grid.of([], [0]));
  const cold = further.map(
    (_, index): Handlers => ({
      operand(given) {
        further[index] = given instanceof Untyped ? given.cast(given.dims.length < 3 ? "float64" : "int32") : given;
      },
    }),
  );
  return [{ grid: (picture) => box.outlets[0].send(render(picture, { box, further })) }, ...cold];
}

const shade = defineObject({
  name: "#shade",
  summary: "Colours each pixel by a formula, from 0 to 1.",
  details:
    "One formula serves every colour channel, three parted by ; give red, green and blue, and a fourth gives alpha, " +
    "which is otherwise kept. `name = formula;` before them defines a name. It has all of #expr, in float32, and: " +
    "x and y (0 to 1 across and down, at the pixel's centre), u and v (the same from the middle, in heights), aspect, " +
    "rows, columns, c (the channel), t (seconds), pi, the input's r g b a and $f1 from 0 to 1, further inlets $f2… " +
    "(a number, a list with a number for each channel, or a picture, whose channels at inlet 1 are r2 g2 b2 a2), and " +
    "mix, clamp, fract, mod, step, smoothstep, " +
    "noise(x, y, z) and cells(x, y, z).",
  example: { box: "#shade x; 1 - r; 0", send: "1 2 3 # 55", gives: "1 2 3 # 64 200 0 191 200 0" },
  usage: "formula",
  args: "any",
  create(box) {
    const program = programOf(box, "x; y; 0.5 + 0.5 * sin(t)");
    if (![1, 3, 4].includes(program.results))
      fail(`expected one formula, or three or four parted by semicolons, got ${program.results}`);
    return inletsFor(box, program, (picture, context) => shaded(picture, program, context));
  },
});

const warp = defineObject({
  name: "#warp",
  summary: "Samples the picture, bilinearly, at the places that two formulas give.",
  details: "The formulas are those of #shade, and give y and then x, from 0 to 1. So `y; x` changes nothing.",
  example: { box: "#warp y; 1 - x", send: "1 3 1 # 10 20 30", gives: "1 3 1 # 30 20 10" },
  usage: "Y; X",
  args: "any",
  settings: { edge: edge("wrap") },
  create(box) {
    const program = programOf(box, "y + 0.02 * sin(20 * x + t); x");
    if (program.results !== 2) fail(`expected two formulas, Y; X, got ${program.results}`);
    return inletsFor(box, program, (picture, context) => warped(picture, program, context, box.settings.edge));
  },
});

export const CLASSES = [shade, warp];
