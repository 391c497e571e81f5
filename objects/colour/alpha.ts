// Removing alpha, and weighting by it for general boxes such as #convolve, which know nothing of it.
import {
  broadcast,
  channel,
  choose,
  convolve,
  defineObject,
  Grid,
  join,
  lastLength,
  setting,
  slice,
} from "../../runtime/index.ts";
import {
  asPicture,
  asPremultiplied,
  channelsOf,
  colour,
  flattened,
  isOpaque,
  lastOf,
  narrowed,
  rounded,
  WHITE,
  type WhiteSource,
  whiteOf,
  widen,
} from "../../runtime/picture/index.ts";

const flatten = defineObject({
  name: "#flatten",
  summary: "Lays a picture over a colour, and gives it without alpha.",
  example: { box: "#flatten blue", send: "1 1 4 # 200 0 0 51", gives: "1 1 3 # 40 0 204" },
  settings: { colour: colour("What shows through.", WHITE).at(1).also("color", "background") },
  args: ["colour…"],
  picture: "keeps",
  grid: (picture, settings, box) => flattened(asPicture(picture, box), settings.colour),
});

function isTranslucent(picture: Grid, box: WhiteSource): boolean {
  channelsOf(picture, "a picture", 1, 2, 3, 4);
  return picture.size > 0 && !isOpaque(picture.withWhite(whiteOf(picture, box)));
}

/** The colour as floats, and the alpha repeated for each of its channels. */
function partsOf(picture: Grid): { colour: Grid; alpha: Grid } {
  const floats = picture.cast(picture.type === "float64" ? "float64" : "float32");
  const colour = slice(floats, -1, 0, lastLength(picture.dims) - 1);
  return { colour, alpha: broadcast(channel(floats, -1), colour.dims) };
}

const TYPE = setting.optional(setting.gridType("The type of the result."), "that of the picture");

const premultiply = defineObject({
  name: "#premultiply",
  summary: "Multiplies the colour by alpha, ahead of a general box that mixes neighbouring pixels.",
  details:
    "colour·alpha / white, rounded in integers. With f, faint pixels keep their exact colour: " +
    "[#premultiply f] -> [#convolve] -> [#unpremultiply i]. Picture boxes need neither. An opaque picture passes as it is.",
  example: { send: "1 1 4 # 200 100 0 128", gives: "1 1 4 # 100 50 0 128" },
  settings: { type: TYPE },
  args: ["type"],
  picture: "keeps",
  grid(picture, { type = picture.type }, box) {
    if (!isTranslucent(picture, box)) return picture;
    const { colour, alpha } = partsOf(picture);
    const weighted = join([colour.op("*", alpha).op("/", whiteOf(picture, box)), channel(alpha, 0)], 2);
    return asPremultiplied(rounded(weighted, type).withWhite(picture.white));
  },
});

const unpremultiply = defineObject({
  name: "#unpremultiply",
  summary: "Divides the colour by alpha, to undo #premultiply.",
  details:
    "colour·white / alpha, rounded in integers and clipped to 0…white. Where alpha is 0 the colour is 0. " +
    "A picture without alpha passes as it is.",
  example: { send: "1 1 4 # 100 50 0 128", gives: "1 1 4 # 199 100 0 128" },
  settings: { type: TYPE },
  args: ["type"],
  picture: "keeps",
  grid(picture, { type = picture.type }, box) {
    if (lastOf(picture, "channels", 1, 2, 3, 4) % 2 === 1) return picture;
    const white = whiteOf(picture, box);
    const { colour, alpha } = partsOf(picture);
    const straight = choose(alpha.op(">", 0), colour.op("*", white).op("/", alpha), colour.op("put", 0));
    const joined = join([straight, channel(alpha, 0)], -1);
    return rounded(joined.op("max", 0).op("min", white), type).withWhite(picture.white);
  },
});

const bleed = defineObject({
  name: "#bleed",
  summary: "Gives transparent pixels the colour of their neighbours, so that a 3 by 3 kernel finds no edge there.",
  details:
    "A pixel that is more transparent than its 3 by 3 neighbourhood is mixed with that neighbourhood's colour, " +
    "weighted by alpha. Alpha stays as it is.",
  example: { send: "1 3 2 # 200 255 0 0 0 0", gives: "1 3 2 # 200 255 200 0 0 0" },
  picture: "keeps",
  grid(picture, _, box) {
    if (!isTranslucent(picture, box)) return picture;
    const { colour, alpha } = partsOf(picture);
    const sumAround = (x: Grid): Grid => convolve(x, Grid.constant([3, 3], [1], x.type), { edge: "clamp" });
    const total = sumAround(alpha);
    const theirs = sumAround(colour.op("*", alpha)).op("/", total);
    const ownShare = alpha.op("*", 9).op("/", total);
    const mixed = colour.op("-", theirs).op("*", ownShare).op("+", theirs);
    const bled = choose(alpha.op("*", 9).op("<", total), mixed, colour);
    return join([narrowed(rounded(bled, widen(picture).type), picture.type), channel(picture, -1)], 2);
  },
});

export const CLASSES = [flatten, premultiply, unpremultiply, bleed];
