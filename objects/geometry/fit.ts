import { axis, defineObject, type Grid, select, setting } from "../../runtime/index.ts";
import { atAnyDepth, DEPTH } from "../../runtime/picture/depth.ts";
import { inRange, weightedByAlpha } from "../../runtime/picture/frames.ts";
import { resized } from "../../runtime/picture/resize.ts";
import { inOrder } from "../../runtime/picture/settings.ts";

/** The middle of a picture, or the picture in the middle of zeros. */
function centred(picture: Grid, size: readonly number[]): Grid {
  return select(
    picture,
    size.map((length, dim) => axis(length, { start: Math.trunc((picture.dims[dim] - length) / 2) + 0, edge: "zero" })),
  );
}

const fit = defineObject({
  name: "#fit",
  summary: "Scales a picture smoothly to fit a size.",
  details:
    "contain keeps the aspect ratio and makes the picture as large as fits inside the size. pad does the same, and " +
    "fills the rest with black, or with transparency if there is alpha. cover fills the size and cuts off what sticks " +
    "out. stretch gives up the aspect ratio.",
  example: { box: "#fit (1 1) cover", send: "1 3 1 # 10 20 30", gives: "1 1 1 # 20" },
  usage: "(h w) [contain|cover|stretch|pad]",
  settings: {
    ...inOrder({
      size: setting.pair("(h w) in pixels. A 0 leaves that side free.", [720, 1280], { least: 0 }),
      mode: setting.choice("How to fit.", ["contain", "cover", "stretch", "pad"]),
      enlarge: setting.flag("With 0, contain and pad leave a smaller picture at its size.", true),
    }).settings,
    depth: DEPTH,
  },
  args: (args) => (typeof args[1] === "number" ? ["size…"] : ["size", "mode"]),
  create: (box) =>
    atAnyDepth(box, (picture, white) => {
      const { size, mode, enlarge } = box.settings;
      const extent = picture.dims.slice(0, 2);
      const scaled = (source: Grid, to: readonly number[]): Grid =>
        to.every((length, dim) => length === source.dims[dim])
          ? inRange(source, white)
          : weightedByAlpha(source, white, (values) => resized(values, to));
      const times = (lengths: readonly number[], scale: number): number[] =>
        lengths.map((length) => Math.max(1, Math.round(length * scale)));
      const scales = size.map((length, dim) => length / extent[dim]).filter((scale) => scale > 0);
      if (scales.length === 0) return picture;
      if (scales.length === 2 && mode === "stretch") return scaled(picture, size);
      if (scales.length === 2 && mode === "cover")
        return scaled(centred(picture, times(size, 1 / Math.max(...scales))), size);
      const inside = scaled(picture, times(extent, Math.min(...scales, enlarge ? Infinity : 1)));
      return mode === "pad" && scales.length === 2 ? inRange(centred(inside, size), white) : inside;
    }),
});

export const CLASSES = [fit];
