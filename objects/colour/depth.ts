// What lets one patch serve pictures of 8 bits, of 16 and of floats.
import { defineObject, Grid, isFloat, join, setting } from "../../runtime/index.ts";
import { alphaOf, atWhite, colourOf, depthSetting, hasAlpha, whiteAt, whiteOf } from "../../runtime/picture/index.ts";

const depth = defineObject({
  name: "#depth",
  summary: "Converts a picture to 8 bits, 16 bits or floats, whose whites are 255, 65535 and 1.",
  details:
    "Integers are rounded and clipped. With no depth it converts nothing, but turns the bare result of arithmetic " +
    "back into a picture. In floats it then clips only alpha.",
  example: { box: "#depth 8, from float", send: "3 f # 0 0.5 1", gives: "3 # 0 128 255" },
  settings: {
    depth: setting.optional(depthSetting("The new depth."), "same").at(1),
    from: setting
      .optional(depthSetting("The depth of a grid that carries no white, or the number from #white."), "auto")
      .at(2),
  },
  args: ["depth"],
  picture: "ends",
  grid(grid, { depth, from }, { session }) {
    const given = grid.white ?? (from ? whiteAt(from) : whiteOf(grid, { session }));
    const picture = grid.withWhite(given);
    if (depth || !isFloat(grid.type)) return atWhite(picture, depth ? whiteAt(depth) : given);
    return hasAlpha(picture) ? join([colourOf(picture), alphaOf(picture).op("max", 0).op("min", given)], 2) : picture;
  },
});

const white = defineObject({
  name: "#white",
  summary: "Gives the value of white: 255, 65535, or 1 for floats.",
  details:
    "For a picture it gives that picture's white. At load, and for any other message, it gives the white of " +
    "a bare grid. A filter that has this box is handed each file's own depth, even if it does arithmetic.",
  example: { gives: "255" },
  picture: "ends",
  create(box) {
    const send = (given?: unknown): void =>
      box.outlets[0].send(whiteOf(given instanceof Grid ? given : undefined, box));
    box.onLoad(send);
    return { anything: send };
  },
});

const to8Bit = defineObject({
  name: "#to_8bit",
  summary: "Scales a picture's values to 0…255, for boxes that know no other range.",
  details: "It is [#depth 8], but it leaves alone a grid that is on that scale already.",
  example: { send: "0 128 255", gives: "3 # 0 128 255" },
  picture: "ends",
  grid(grid, _, box) {
    const given = whiteOf(grid, box);
    return given === 255 ? grid : atWhite(grid.withWhite(given), 255);
  },
});

const from8Bit = defineObject({
  name: "#from_8bit",
  summary: "Scales values of 0…255 to the depth of the picture that a filter was handed.",
  example: { send: "0 128 255", gives: "3 # 0 128 255" },
  grid(grid, _, box) {
    const wanted = whiteOf(undefined, box);
    return wanted === 255 ? grid : atWhite(grid.withWhite(255), wanted);
  },
});

export const CLASSES = [depth, white, to8Bit, from8Bit];
