// Objects that give a part of a picture.
import { axis, defineObject, fail, fold, type Grid, isFloat, select, setting, showDims } from "../../runtime/index.ts";
import {
  alphaOf,
  checkPixels,
  hasAlpha,
  inPixels,
  lengths,
  whiteOf,
  wholePixels,
  widen,
  withChannelDim,
} from "../../runtime/picture/index.ts";

type Span = readonly [start: number, end: number];

const part = (picture: Grid, spans: readonly Span[]): Grid =>
  widen(
    select(
      picture,
      spans.map(([start, end]) => axis(end - start, { start })),
    ),
  );

const crop = defineObject({
  name: "#crop",
  summary: "Cuts out a rectangle, or as much of it as lies inside the picture.",
  example: { box: "#crop (0 1) (1 5)", send: "2 3 1 # 1 2 3 4 5 6", gives: "1 2 1 # 2 3" },
  usage: "(y x) (h w)",
  settings: {
    at: lengths("(y x) of its top left corner, in pixels or with % of the height.", [0, 0], "pixels", -Infinity).at(1),
    size: lengths("(h w), likewise. A 0 reaches to the edge.", [0, 0], "pixels").at(2),
  },
  args: ["at", "size"],
  picture: "moves",
  grid(picture, { at, size }) {
    const { dims } = checkPixels(picture);
    const corner = at.map((each) => Math.round(inPixels(each, picture)));
    const spans = corner.map((start, dim): Span => {
      const length = wholePixels(size[dim], picture) || Infinity;
      return [Math.max(0, start), Math.min(dims[dim], start + length)];
    });
    if (spans.some(([start, end]) => start >= end))
      fail(`the rectangle at (${corner.join(" ")}) lies outside the picture, of dims ${showDims(dims)}`);
    return part(picture, spans);
  },
});

/** A byte for each pixel, which is 1 where some channel is further than the tolerance from the top left corner's. */
function contentOf(picture: Grid, tolerance: number, white: number): Uint8Array {
  const pixels = withChannelDim(widen(picture)).computed();
  const corner = select(pixels, [axis(1), axis(1)]).computed();
  // Transparent pixels are alike, whatever colour they hold.
  const isClear = hasAlpha(pixels) && alphaOf(corner).numbers()[0] === 0;
  const distances = isClear ? alphaOf(pixels) : pixels.op("abs-", corner);
  const limit = (tolerance * white) / 255;
  const differs = fold(distances, "max").op(">", isFloat(pixels.type) ? limit : Math.floor(limit));
  return differs.cast("uint8").stored() as Uint8Array;
}

/** The rows and the columns that hold a 1. Each row is searched only beyond the columns that are known to. */
function boundsOf(content: Uint8Array, columns: number): Span[] | undefined {
  const first = content.indexOf(1);
  if (first < 0) return undefined;
  const top = Math.floor(first / columns);
  const bottom = Math.floor(content.lastIndexOf(1) / columns) + 1;
  let left = first % columns;
  let right = left + 1;
  for (let start = top * columns; start < bottom * columns; start += columns) {
    const before = content.subarray(start, start + left).indexOf(1);
    if (before >= 0) left = before;
    right += content.subarray(start + right, start + columns).lastIndexOf(1) + 1;
  }
  return [
    [top, bottom],
    [left, right],
  ];
}

const trim = defineObject({
  name: "#trim",
  summary: "Cuts off a border that has the colour of the top left corner.",
  details: "A picture that is all border passes whole.",
  example: { send: "3 3 1 # 9 9 9 9 1 2 9 9 9", gives: "1 2 1 # 1 2" },
  settings: {
    tolerance: setting.number("How far each channel of the border may differ, on the scale of 255.", 0).at(1),
  },
  args: ["tolerance"],
  picture: "moves",
  grid(picture, { tolerance }, box) {
    const content = contentOf(checkPixels(picture), tolerance, whiteOf(picture, box));
    return part(picture, boundsOf(content, picture.dims[1]) ?? []);
  },
});

export const CLASSES = [crop, trim];
