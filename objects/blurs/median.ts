import { windowMedians } from "../../runtime/engine/ranks.ts";
import { axis, choose, defineObject, fail, Grid, isFloat, select } from "../../runtime/index.ts";
import {
  BARE_DEPTH,
  checkPixels,
  hasAlpha,
  inPixels,
  isOpaque,
  length,
  toLevels,
  weightedByAlpha,
  whiteOf,
  widen,
  withChannelDim,
  withWhiteOf,
} from "../../runtime/picture/index.ts";

const MAX_SIZE = 255;
const MAX_LEVEL = 65535;

function placeOf(window: Float64Array, value: number): number {
  let low = 0;
  for (let high = window.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (window[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** For any values. A sorted window slides along each row, and each value that enters takes the place of one that leaves. */
function sortedMedians(pixels: Grid, size: number): Grid {
  const [rows, columns, channels] = pixels.dims;
  const padding = [rows, columns].map((length) => axis(length + size - 1, { start: -(size >> 1), edge: "clamp" }));
  const values = select(pixels, padding).cast("float64").numbers();
  const stride = (columns + size - 1) * channels;
  const out = new Float64Array(pixels.size);
  const window = new Float64Array(size * size);
  for (let line = 0; line < rows * channels; line++) {
    const y = Math.floor(line / channels);
    const c = line % channels;
    for (let i = 0; i < window.length; i++)
      window[i] = values[(y + (i % size)) * stride + Math.floor(i / size) * channels + c];
    window.sort();
    for (let x = 0; x < columns; x++) {
      out[(y * columns + x) * channels + c] = window[window.length >> 1];
      for (let row = 0; row < size && x + 1 < columns; row++) {
        const leaving = (y + row) * stride + x * channels + c;
        const entering = values[leaving + size * channels];
        let at = placeOf(window, values[leaving]);
        for (; at > 0 && window[at - 1] > entering; at--) window[at] = window[at - 1];
        for (; at + 1 < window.length && window[at + 1] < entering; at++) window[at] = window[at + 1];
        window[at] = entering;
      }
    }
  }
  return Grid.from(pixels.dims, out).cast(pixels.type);
}

/** For any values. The least and the greatest of just over half the window cannot be the median, and give way to the next. */
function selectedMedians(pixels: Grid, size: number): Grid {
  const window = Array.from({ length: size * size }, (_, i) =>
    select(
      pixels,
      [Math.floor(i / size), i % size].map((step, dim) =>
        axis(pixels.dims[dim], { start: step - (size >> 1), edge: "clamp" }),
      ),
    ),
  );
  let kept = window.splice(0, (window.length >> 1) + 1);
  for (const next of window) {
    let [least, greatest] = [next.op("min", kept[0]), next.op("max", kept[0])];
    kept = kept.slice(1).map((each, i, rest) => {
      const above = each.op("max", least);
      const between = above.op("min", greatest);
      // A step that nothing reads would keep the others from streaming.
      if (i + 1 < rest.length) [least, greatest] = [each.op("min", least), above.op("max", greatest)];
      return between;
    });
  }
  return kept[0];
}

const MAX_SELECTED_SIZE = 5;

function anyMedians(pixels: Grid, size: number): Grid {
  // NaN has no place in an order.
  const ordered = (isFloat(pixels.type) ? choose(pixels.op("==", pixels), pixels, 0) : pixels).computedForNow();
  return size <= MAX_SELECTED_SIZE ? selectedMedians(ordered, size) : sortedMedians(ordered, size);
}

function medians(pixels: Grid, size: number): Grid {
  if (isFloat(pixels.type)) return anyMedians(pixels, size);
  const fits = ([low, high]: readonly number[]): boolean => high - low <= MAX_LEVEL;
  const [low, high] = fits(pixels.bounds()) ? pixels.bounds() : pixels.measured().bounds();
  if (pixels.type !== "int32" || !fits([low, high])) return anyMedians(pixels, size);
  const shift = low < 0 || high > MAX_LEVEL ? low : 0;
  const levels = shift === 0 ? pixels : pixels.op("-", shift);
  const found = Grid.from(
    pixels.dims,
    windowMedians(levels.stored(), pixels.dims, size, high - shift > 255 ? MAX_LEVEL + 1 : 256),
    "int32",
  );
  return shift === 0 ? found : found.op("+", shift);
}

function mediansByAlpha(picture: Grid, size: number): Grid {
  if (!picture.white || isFloat(picture.type)) return weightedByAlpha(picture, (values) => medians(values, size));
  // The colours come multiplied by alpha. As levels, their medians are found far sooner.
  const white = whiteOf(picture);
  const top = size > MAX_SELECTED_SIZE ? white : MAX_LEVEL;
  const steps = picture.dims[2] === 2 ? [white, 1] : [white, white, white, 1];
  const units = steps.map((step) => (step * white) / top);
  return weightedByAlpha(picture, (values) =>
    medians(toLevels(values.op("/", units), top), size)
      .cast(values.type)
      .op("*", units),
  );
}

const median = defineObject({
  name: "#median",
  summary: "Gives each pixel the median of a square around it, which removes specks and keeps edges.",
  details: `The side is the nearest odd number of pixels, up to ${MAX_SIZE}. The outermost pixels repeat beyond the edges.`,
  example: { send: "1 5 1 # 10 10 250 20 20", gives: "1 5 1 # 10 10 20 20 20" },
  settings: { size: length("The side of the square.", 3).at(1), depth: BARE_DEPTH },
  args: ["size"],
  picture: "keeps",
  grid(grid, settings, box) {
    const picture = widen(withWhiteOf(checkPixels(grid), box));
    const size = 2 * Math.floor(inPixels(settings.size, picture) / 2) + 1;
    if (size > MAX_SIZE) fail(`a side of ${size} pixels is past the limit of ${MAX_SIZE}`);
    if (size === 1) return picture;
    if (hasAlpha(picture) && !isOpaque(picture)) return mediansByAlpha(picture, size);
    return medians(withChannelDim(picture), size).redim(picture.dims).withWhite(picture.white);
  },
});

export const CLASSES = [median];
