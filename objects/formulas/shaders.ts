// The two objects that take a formula over a picture: one for colours, and one for places.
import { type Box, defineObject, type Edge, fail, Grid, type Handlers, Untyped } from "../../runtime/index.ts";
import { edge } from "../../runtime/picture/settings.ts";
import { formulaIn } from "./parser.ts";
import { type Context, Shader, shaded, warped } from "./render.ts";

type Render = (picture: Grid, context: Context & { readonly edge: Edge }) => Grid;

/** Inlet 0 takes the picture, and the others store `$f2` and up. */
function inletsFor(box: Box<{ edge: Edge }>, inlets: number, render: Render): Handlers[] {
  const further = Array.from({ length: inlets - 1 }, () => Grid.of([], [0]));
  const cold = further.map(
    (_, index): Handlers => ({
      operand(given) {
        further[index] = given instanceof Untyped ? given.cast(given.dims.length < 3 ? "float64" : "int32") : given;
      },
    }),
  );
  return [
    { grid: (picture) => box.outlets[0].send(render(picture, { box, further, edge: box.settings.edge })) },
    ...cold,
  ];
}

const shade = defineObject({
  name: "#shade",
  summary: "Colours each pixel by a formula, from 0 to 1.",
  details:
    "One formula serves every colour channel. Three, separated by semicolons, give red, green and blue, and a fourth " +
    "gives alpha, which is otherwise kept. $f1 is the input's value in the channel, and $f2… are further inlets, which take a " +
    "number, a list with a number for each channel, or a picture. A picture of floats is neither rounded nor " +
    "clipped, so it can hold a state that is fed back. `help formulas` has the names, functions and loops.",
  example: { box: "#shade x; 1 - r; 0", send: "1 2 3 # 55", gives: "1 2 3 # 64 200 0 191 200 0" },
  usage: "formula",
  args: "any",
  settings: { edge: edge("wrap") },
  picture: "keeps",
  create(box) {
    const shader = new Shader(formulaIn(box.args) || "x; y; 0.5 + 0.5 * sin(t)");
    const inlets = shader.check();
    if (![1, 3, 4].includes(shader.results))
      fail(`expected one formula, or three or four parted by semicolons, got ${shader.results}`);
    return inletsFor(box, inlets, (picture, context) => shaded(picture, shader, context));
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
  picture: "moves",
  create(box) {
    const shader = new Shader(formulaIn(box.args) || "y + 0.02 * sin(20 * x + t); x");
    const inlets = shader.check();
    if (shader.results !== 2) fail(`expected two formulas, Y; X, got ${shader.results}`);
    return inletsFor(box, inlets, (picture, context) => warped(picture, shader, context));
  },
});

export const CLASSES = [shade, warp];
