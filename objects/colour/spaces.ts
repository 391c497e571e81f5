import { broadcast, channel, defineObject, Grid, inner, join, setting, slice } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { angle, clipped, inTypeOf, inWide, lastOf, onScaleOf255, whiteOf } from "../../runtime/picture/index.ts";
import { spreadOver } from "../computing/repeating.ts";
import { rotated } from "../geometry/positions.ts";

const asRgb = (colour: Grid): Grid => broadcast(colour, colour.dims.with(-1, 3));

/** The colour of a grey or RGB picture as RGB, and its alpha channel if it has one. */
function split(picture: Grid): [rgb: Grid, ...alpha: Grid[]] {
  const channels = lastOf(picture, "channels", 1, 2, 3, 4);
  const rgb = asRgb(slice(picture, -1, 0, channels < 3 ? 1 : 3));
  return channels % 2 === 0 ? [rgb, channel(picture, channels - 1)] : [rgb];
}

/** Applies a formula to the colour of a picture, and passes its alpha through. */
function onColour(picture: Grid, formula: (rgb: Grid) => Grid): Grid {
  const [rgb, ...alpha] = split(picture);
  return join([inWide(rgb, formula), ...alpha], -1).withWhite(picture.white);
}

/** Colours times a matrix of 256ths, given with a row for each channel of the input. */
function mixed(colours: Grid, weights: readonly number[], seed = 128): Grid {
  return inner(colours, Grid.constant([3, weights.length / 3], weights, colours.type), { seed }).op(">>", 8);
}

const CHROMA_ZERO = [0, 128, 128];

const greyOf = (rgb: Grid, seed?: number): Grid => mixed(rgb, [77, 151, 28], seed);
const yuvOf = (rgb: Grid): Grid => mixed(rgb, [76, -44, 128, 150, -85, -108, 29, 128, -21]).op("+", CHROMA_ZERO);
const rgbOf = (yuv: Grid): Grid => mixed(yuv.op("-", CHROMA_ZERO), [256, 256, 256, 0, -88, 454, 358, -183, 0]);

const rgbToGreyscale = defineObject({
  name: "#rgb_to_greyscale",
  summary: "Gives the brightness, as one channel.",
  details: "(77r + 151g + 28b + 128) >> 8. An alpha channel passes through.",
  example: { send: "1 2 3 # 255 0 0 0 255 0", gives: "1 2 1 # 77 150" },
  picture: "keeps",
  grid: (picture, _, box) => onColour(picture, (rgb) => greyOf(rgb, whiteOf(picture, box) === 1 ? 0 : 128)),
});

const greyscaleToRgb = defineObject({
  name: "#greyscale_to_rgb",
  summary: "Repeats a grey channel three times.",
  example: { send: "1 2 1 # 5 6", gives: "1 2 3 # 5 5 5 6 6 6" },
  picture: "keeps",
  grid: (picture) => join(split(picture), -1),
});

const rgbToRgba = defineObject({
  name: "#rgb_to_rgba",
  summary: "Adds an opaque alpha channel.",
  example: { send: "1 1 3 # 1 2 3", gives: "1 1 4 # 1 2 3 255" },
  picture: "keeps",
  grid(picture, _, box) {
    const [rgb, alpha = Grid.of(picture.dims.with(-1, 1), [whiteOf(picture, box)], picture.type)] = split(picture);
    return join([rgb, alpha], -1);
  },
});

const rgbaToRgb = defineObject({
  name: "#rgba_to_rgb",
  summary: "Drops the alpha channel.",
  example: { send: "1 1 4 # 1 2 3 4", gives: "1 1 3 # 1 2 3" },
  picture: "keeps",
  grid: (picture) => split(picture)[0],
});

const rgbToYuv = defineObject({
  name: "#rgb_to_yuv",
  summary: "Converts RGB to brightness and two colour differences around 128.",
  example: { send: "255 0 0", gives: "3 # 76 84 256" },
  grid: (picture) => onColour(picture, yuvOf),
});

const yuvToRgb = defineObject({
  name: "#yuv_to_rgb",
  summary: "Converts YUV to RGB, which is not clipped in signed types.",
  example: { send: "76 84 255", gives: "3 # 254 0 -2" },
  grid(picture) {
    // A grey picture is its own brightness, and has no colour differences.
    return lastOf(picture, "channels", 1, 2, 3, 4) < 3 ? join(split(picture), -1) : onColour(picture, rgbOf);
  },
});

/** Red, green and blue as YUV around 0. */
const primaries = memoizeLast(() => yuvOf(Grid.of([3, 3], [256, 0, 0, 0])).op("-", 128));

const hueshift = defineObject({
  name: "#hueshift",
  summary: "Turns every colour around the axis of greys.",
  example: { box: "#hueshift 18000", send: "200 100 100", gives: "3 # 59 158 160" },
  settings: { angle: angle("How far.").at(1) },
  args: ["angle"],
  picture: "keeps",
  grid(picture, { angle }) {
    const matrix = rgbOf(rotated(primaries(), angle, 1, 2).op("+", 128));
    return onColour(picture, (rgb) => mixed(rgb, [...matrix.numbers()], 0));
  },
});

const saturation = defineObject({
  name: "#saturation",
  summary: "Moves colours toward grey, or away from it.",
  details: "(x·s + grey·(255 − s)) >> 8, clipped to 0…255.",
  example: { box: "#saturation 0", send: "255 0 0", gives: "3 # 76 76 76" },
  settings: { s: setting.repeating("0 gives grey, and more than 255 exaggerates.", 255).at(1) },
  args: ["s"],
  picture: "keeps",
  grid(picture, { s }, box) {
    const saturated =
      (seed: number) =>
      (rgb: Grid): Grid => {
        const weight = spreadOver(box, inTypeOf(rgb, s), rgb);
        const rest = typeof weight === "number" ? 255 - weight : weight.op("inv+", 255);
        return clipped(
          rgb
            .op("*", weight)
            .op("+", asRgb(greyOf(rgb, seed)).op("*", rest))
            .op(">>", 8),
        );
      };
    return onColour(picture, (rgb) => onScaleOf255(rgb, box, saturated(128), saturated(0)));
  },
});

const checkers = defineObject({
  name: "#checkers",
  summary: "Gives a chessboard of 8-pixel squares for positions.",
  example: { send: "2 2 # 0 0 0 8", gives: "2 3 # 128 128 128 191 191 191" },
  grid(positions) {
    lastOf(positions, "coordinates", 2);
    const squares = positions.op("floor").cast("int32").op(">>", 3);
    const isOdd = channel(squares, 0).op("^", channel(squares, 1)).op("&", 1);
    return asRgb(isOdd.op("*", 63).op("+", 128)).cast(positions.type);
  },
});

export const CLASSES = [
  rgbToGreyscale,
  greyscaleToRgb,
  rgbToRgba,
  rgbaToRgb,
  rgbToYuv,
  yuvToRgb,
  hueshift,
  saturation,
  checkers,
];
