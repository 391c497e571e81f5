import {
  type Atom,
  axis,
  broadcast,
  convolve,
  defineObject,
  fail,
  Grid,
  join,
  list,
  reverse,
  selectAlong,
  showNumber,
} from "../../runtime/index.ts";
import {
  BARE_DEPTH,
  checkPixels,
  inPixels,
  isInRange,
  isWithin,
  length,
  meanTypeOf,
  resized,
  weightedIfTranslucent,
  widen,
  withWhiteOf,
} from "../../runtime/picture/index.ts";

/** The weights from −reach to reach. They sum to 1. */
function bell(sigma: number, reach: number): number[] {
  const weights = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-((i - reach) ** 2) / (2 * sigma ** 2)));
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** Symmetric weights as whole 256ths. Each takes up the rounding error of the one before, so that the sum is exact. */
function in256ths(weights: readonly number[]): number[] {
  let owed = 0;
  const side = weights.slice(0, weights.length >> 1).map((weight) => {
    const whole = Math.round(256 * weight + owed);
    owed += 256 * weight - whole;
    return whole;
  });
  return [...side, 256 - 2 * side.reduce((sum, each) => sum + each, 0), ...side.toReversed()];
}

const kernelAlong = (dim: number, weights: readonly number[], { type }: Grid): Grid =>
  Grid.of([1, 1].with(dim, weights.length), weights, type);

function blurredDirectly(values: Grid, sigma: number): Grid {
  const isBytes =
    values.type === "int32" && (values.white ? values.white === 255 : isInRange(values, 255) || isWithin(values, 255));
  const weights = bell(sigma, Math.ceil((isBytes ? 3 : 4) * sigma));
  const pass = (source: Grid, dim: number): Grid =>
    isBytes
      ? convolve(source, kernelAlong(dim, in256ths(weights), source), { edge: "mirror", seed: 128 }).op(">>", 8)
      : convolve(source, kernelAlong(dim, weights, source), { edge: "mirror" });
  return pass(pass(isBytes ? values : values.cast(meanTypeOf(values)), 0), 1);
}

/** Enlarges one dimension linearly. The source has one more entry at each end than the result covers. */
function enlarged(source: Grid, dim: number, factor: number, length: number): Grid {
  const dims = source.dims.with(dim, length);
  const [before, after] = [0, 1].map((step) =>
    selectAlong(source, dim, axis(length, { start: factor / 2 + step * factor, divisor: factor, edge: "clamp" })),
  );
  const shares = Float64Array.from({ length }, (_, i) => (((i + factor / 2) % factor) + 0.5) / factor);
  return after
    .op("-", before)
    .op("*", broadcast(Grid.from([1, 1, 1].with(dim, length), shares).cast(source.type), dims))
    .op("+", before);
}

/** A reduced picture is blurred with a sigma from this up to twice this, which hides that it was reduced. */
const MIN_REDUCED_SIGMA = 2;
const REDUCED_REACH = 14;

/** Shrinks by a power of two, blurs and enlarges again, at a cost that does not grow with the radius. */
function blurredReduced(values: Grid, sigma: number): Grid {
  const factor = 2 ** Math.floor(Math.log2(sigma / MIN_REDUCED_SIGMA));
  const margin = REDUCED_REACH + 1;
  const triangle = Array.from({ length: 2 * factor }, (_, i) => 2 * Math.min(i, 2 * factor - 1 - i) + 1);
  const shrunk = (source: Grid, dim: number): Grid => {
    const count = Math.ceil(source.dims[dim] / factor) + 2 * margin;
    const padding = axis((count + 1) * factor, { start: -(margin + 0.5) * factor, edge: "mirror" });
    const weights = triangle.map((weight) => weight / (2 * factor ** 2));
    const step = dim === 0 ? ([factor, 1] as const) : ([1, factor] as const);
    return convolve(selectAlong(source, dim, padding), kernelAlong(dim, weights, source), { edge: "none", step });
  };
  // Shrinking and enlarging each blur by a variance of a sixth of a reduced pixel.
  const weights = bell(Math.sqrt((sigma / factor) ** 2 - 1 / 3), REDUCED_REACH);
  const pass = (source: Grid, dim: number): Grid =>
    convolve(source, kernelAlong(dim, weights, source), { edge: "none" });
  const small = pass(
    pass(shrunk(shrunk(values.computedForNow().cast(meanTypeOf(values)), 0), 1).computedForNow(), 0),
    1,
  ).computedForNow();
  const [rows, columns] = values.dims;
  return enlarged(enlarged(small, 1, factor, columns), 0, factor, rows);
}

/** From this sigma on, the margins of a reduced picture would outgrow it. */
const MIN_VAST_SIGMA = 64;
/** Each side is reduced until the sigma is this. */
const VAST_SIGMA_REDUCED = 8;

/** Scales down, blurs and scales up. The mirrored picture repeats, so a kernel of any reach wraps around one copy. */
function blurredVastly(values: Grid, sigma: number): Grid {
  const extent = values.dims.slice(0, 2);
  const size = extent.map((length) => Math.ceil((length * VAST_SIGMA_REDUCED) / sigma));
  const pass = (source: Grid, dim: number): Grid => {
    if (size[dim] === 1) return source;
    const weights = bell(Math.sqrt(((sigma * size[dim]) / extent[dim]) ** 2 - 1 / 3), 8 * VAST_SIGMA_REDUCED);
    const period = join([source, reverse(source, dim)], dim).computedForNow();
    return selectAlong(convolve(period, kernelAlong(dim, weights, source)), dim, axis(size[dim]));
  };
  const small = resized(values.cast(meanTypeOf(values)), size).computedForNow();
  return resized(pass(pass(small, 0), 1).computedForNow(), extent);
}

/** A lesser sigma changes no byte. */
const MIN_SIGMA = 0.25;

function blurred(values: Grid, sigma: number): Grid {
  if (sigma < 2 * MIN_REDUCED_SIGMA) return blurredDirectly(values, sigma);
  return sigma < MIN_VAST_SIGMA ? blurredReduced(values, sigma) : blurredVastly(values, sigma);
}

const RADIUS = length("The standard deviation.", "1%", "pixels");

/** A slider may pass through a tiny radius, but a written one was meant to do something. */
function checkWritten(atom: Atom | undefined): void {
  const { amount, isPixels } = RADIUS.kind.parse(atom ?? "") ?? RADIUS.initial;
  if (!isPixels || amount === 0 || amount >= MIN_SIGMA) return;
  const percent = showNumber(Number((100 * amount).toPrecision(6)));
  fail(`a radius of ${amount} pixels blurs nothing; for a share of the height, write ${percent}%`);
}

const gaussian = defineObject({
  name: "#gaussian",
  summary: "Blurs with a Gaussian kernel, at a cost that stops growing with the radius.",
  details: "The picture is mirrored at its edges, and the colour of transparent pixels counts for nothing.",
  example: { box: "#gaussian 1", send: "1 5 1 # 0 0 250 0 0", gives: /^1 5 1 # 2\d 6\d (99|10\d) 6\d 2\d$/ },
  settings: { radius: RADIUS.at(1), depth: BARE_DEPTH },
  args: ["radius"],
  picture: "keeps",
  create(box) {
    checkWritten(box.args[0]);
    return {
      grid(grid) {
        const picture = widen(withWhiteOf(checkPixels(grid), box));
        const sigma = inPixels(box.settings.radius, picture);
        box.outlets[0].send(
          sigma < MIN_SIGMA ? picture : weightedIfTranslucent(picture, (values) => blurred(values, sigma)),
        );
      },
      messages: {
        radius(atoms) {
          if (box.session.isBeforeCords) checkWritten(atoms[0]);
          box.deliver(1, list(atoms));
        },
      },
    };
  },
});

export const CLASSES = [gaussian];
