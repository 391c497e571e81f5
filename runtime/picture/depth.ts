// The photographer's tools take 8 or 16 bits. A grid does not say which it has, so a box finds out.
import { type Box, type Grid, type Handlers, setting } from "../index.ts";
import { Setting } from "../patch/settings.ts";
import { checkPicture, isInRange, toLevels, whiteOf } from "./frames.ts";
import { isWithin } from "./picture.ts";

const { kind } = setting.integer("", 8);

export const DEPTH = setting.optional(
  new Setting<number>(
    { ...kind, expects: "8, 16 or auto", parse: (given) => [8, 16].find((bits) => bits === kind.parse(given)) },
    "Bits in a sample. With auto it is 16 under --depth 16, and from the first picture with a value of 2048 or more.",
    8,
  ),
  "auto",
);

/** Sums and sharpening take 8-bit values past 255, but not this far. */
const MAX_OVERSHOOT = 2047;

/** The inlet of a tool, which gets each picture as int32 from 0 to `white`. */
export function atAnyDepth(
  box: Box<{ depth: number | undefined }>,
  tool: (picture: Grid, white: number) => Grid,
): Handlers {
  let hasSeenDeep = false;
  const whiteFor = (picture: Grid): number => {
    if (box.settings.depth !== undefined) return 2 ** box.settings.depth - 1;
    if (whiteOf(box) > 255 || hasSeenDeep) return 65535;
    if (isInRange(picture, 255) || isInRange(picture.computed(), 255)) return 255;
    hasSeenDeep = !isWithin(toLevels(picture, 65535), MAX_OVERSHOOT);
    return hasSeenDeep ? 65535 : 255;
  };
  return {
    grid(picture) {
      const white = whiteFor(checkPicture(picture));
      box.outlets[0].send(tool(toLevels(picture, white), white));
    },
  };
}
