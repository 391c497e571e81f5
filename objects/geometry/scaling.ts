// GridFlow's objects that scale a picture.
import { axis, type Box, convolve, defineObject, fail, Grid, select, setting, showDims } from "../../runtime/index.ts";
import { Setting } from "../../runtime/patch/settings.ts";
import { extentOf, inWide, mixing, redrawOf, resized, scaledTo } from "../../runtime/picture/index.ts";

const FACTOR = setting.pair("A number, or (y x).", [2, 2], { least: 1 }).at(1).also("scale");

/** Like `FACTOR`, but it keeps fractions, and points to another box for a factor between 0 and 1. */
function factorFor(pointer: (fraction: number) => string): typeof FACTOR {
  const { kind, help, initial, inlet, aliases } = FACTOR;
  const expects = "one or two numbers of 1 or more";
  const parse: typeof kind.parse = (given) => {
    const fraction = [given].flat().find((value) => typeof value === "number" && value > 0 && value < 1);
    if (typeof fraction === "number") fail(`expected ${expects} for factor, got ${fraction}; ${pointer(fraction)}`);
    const whole = kind.parse(given);
    const exact = whole && setting.operand("").kind.parse(given)?.cast("float64").numbers();
    return exact ? [exact[0], exact[1] ?? exact[0]] : whole;
  };
  return new Setting({ ...kind, expects, parse }, help, initial, inlet, aliases);
}

const ANY_FACTOR = "[#scale_to (rows columns) smoothly] or [#fit (rows columns)]";

/** The box that divides by a fraction's inverse, if that is whole. */
const inverse = (name: string, fraction: number): string =>
  Number.isInteger(1 / fraction) ? `[${name} ${1 / fraction}], ${ANY_FACTOR}` : ANY_FACTOR;

/** GridFlow cuts a fraction. */
const factorOf = ({ settings: { factor }, enclosure }: Box<{ factor: setting.Pair }>): setting.Pair =>
  enclosure.hasOldMessages ? [Math.trunc(factor[0]), Math.trunc(factor[1])] : factor;

/** The picture at these rows and columns, by the nearest pixel or smoothly. */
function atSize(picture: Grid, wanted: readonly number[], smoothly: boolean, box: Box<object>): Grid {
  if (extentOf(picture).includes(0)) fail(`cannot scale an empty picture, of dims ${showDims(picture.dims)}`);
  if (smoothly) return redrawOf(picture) ? scaledTo(wanted, picture) : mixing(picture, box, (x) => resized(x, wanted));
  return select(
    picture,
    wanted.map((length, dim) => axis(length, { step: picture.dims[dim], divisor: length })),
  );
}

const scaleBy = defineObject({
  name: "#scale_by",
  summary: "Enlarges a picture by repeating its pixels.",
  details: "With a factor that is not whole, each side is rounded. A .pd file cuts the factor instead.",
  example: { box: "#scale_by (1 2)", send: "1 2 1 # 5 6", gives: "1 4 1 # 5 5 6 6" },
  settings: { factor: factorFor((fraction) => `to shrink, use ${inverse("#downscale_by", fraction)}`) },
  args: ["factor…"],
  picture: "scales",
  grid(x, _, box) {
    const factor = factorOf(box);
    if (!factor.every(Number.isInteger)) {
      const size = extentOf(x).map((length, dim) => Math.round(length * factor[dim]));
      return atSize(x, size, false, box);
    }
    return select(
      x,
      extentOf(x).map((length, dim) => axis(length * factor[dim], { divisor: factor[dim] })),
    );
  },
});

/** A larger block is summed down and then across. */
const MAX_WHOLE_BLOCK = 64;

const downscaleBy = defineObject({
  name: "#downscale_by",
  summary: "Shrinks a picture to one pixel for each whole block.",
  details: "With a factor that is not whole it scales as #scale_to does. A .pd file cuts the factor instead.",
  example: { box: "#downscale_by 2 smoothly", send: "2 2 1 # 10 20 30 40", gives: "1 1 1 # 25" },
  settings: {
    factor: factorFor((fraction) => `to scale by that much, use ${inverse("#downscale_by", fraction)}`),
    smoothly: setting.flag("Takes the mean of each block, not its top left pixel."),
  },
  args: (args) => (args[0] === "smoothly" ? ["smoothly"] : ["factor", "smoothly"]),
  picture: "scales",
  grid(picture, { smoothly }, box) {
    const factor = factorOf(box);
    if (!factor.every(Number.isInteger)) {
      const size = extentOf(picture).map((length, dim) => Math.max(1, Math.round(length / factor[dim])));
      return atSize(picture, size, smoothly, box);
    }
    const corners = extentOf(picture).map((length, dim) =>
      axis(Math.floor(length / factor[dim]), { step: factor[dim] }),
    );
    if (!smoothly || corners.some(({ length }) => length === 0)) return select(picture, corners);
    const summed = (x: Grid, step: readonly [number, number]): Grid =>
      convolve(x, Grid.constant(step, [1], x.type), { edge: "none", step });
    const area = factor[0] * factor[1];
    const blockSums = (x: Grid): Grid =>
      area <= MAX_WHOLE_BLOCK ? summed(x, factor) : summed(summed(x, [factor[0], 1]), [1, factor[1]]);
    return mixing(picture, box, (values) => inWide(values, (x) => blockSums(x).op("/", area)));
  },
});

const scaleTo = defineObject({
  name: "#scale_to",
  summary: "Scales a picture to a size.",
  example: { box: "#scale_to (0 4)", send: "1 2 1 # 5 6", gives: "2 4 1 # 5 5 6 6 5 5 6 6" },
  settings: {
    size: setting.pair("(h w). A 0 keeps the aspect ratio.", [0, 0], { least: 0 }).at(1),
    smoothly: setting.flag("Resamples with a triangle filter, not with the nearest pixel."),
  },
  args: (args) => (args.at(-1) === "smoothly" ? (args.length === 1 ? ["smoothly"] : ["size", "smoothly"]) : ["size…"]),
  picture: "scales",
  grid(picture, { size, smoothly }, box) {
    const extent = extentOf(picture);
    const scaleOf = (dim: number): number => size[dim] / extent[dim] || 1;
    const wanted = extent.map((length, dim) => size[dim] || Math.max(1, Math.round(length * scaleOf(1 - dim))));
    return atSize(picture, wanted, smoothly, box);
  },
});

export const CLASSES = [scaleBy, downscaleBy, scaleTo];
