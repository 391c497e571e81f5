import { windowMedians } from "../../runtime/engine/ranks.ts";
import { defineObject, fail, Grid } from "../../runtime/index.ts";
import { atAnyDepth, DEPTH } from "../../runtime/picture/depth.ts";
import { inOrder, inPixels, length } from "../../runtime/picture/settings.ts";

const MAX_SIZE = 255;

const median = defineObject({
  name: "#median",
  summary: "Gives each pixel the median of a square around it, which removes specks and keeps edges.",
  details: `The side is the nearest odd number of pixels, up to ${MAX_SIZE}. The outermost pixels repeat beyond the edges.`,
  example: { send: "1 5 1 # 10 10 250 20 20", gives: "1 5 1 # 10 10 20 20 20" },
  settings: { ...inOrder({ size: length("The side of the square.", 3) }).settings, depth: DEPTH },
  args: ["size"],
  create: (box) =>
    atAnyDepth(box, (picture, white) => {
      const size = 2 * Math.floor(inPixels(box.settings.size, picture) / 2) + 1;
      if (size > MAX_SIZE) fail(`a side of ${size} pixels is past the limit of ${MAX_SIZE}`);
      if (size === 1) return picture;
      return Grid.from(picture.dims, windowMedians(picture.stored(), picture.dims, size, white + 1), "int32");
    }),
});

export const CLASSES = [median];
