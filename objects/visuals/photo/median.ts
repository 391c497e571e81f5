import { windowMedians } from "../../../runtime/engine/ranks.ts";
import { axis, defineObject, fail, Grid, selectAlong } from "../../../runtime/index.ts";
import { inRange } from "../frames.ts";
import { inOrder, inPixels, length } from "../settings.ts";
import { atAnyDepth, DEPTH } from "./depth.ts";

/** A wire of a sorting network. It is built when it is first read, so comparisons that no result needs cost nothing. */
type Wire = () => Grid;

function wire(build: () => Grid): Wire {
  let grid: Grid | undefined;
  return () => {
    grid ??= build();
    return grid;
  };
}

const compared = (a: Wire, b: Wire): Wire[] => ["min", "max"].map((op) => wire(() => a().op(op, b())));

/** Batcher's odd-even merge of two sorted lists. */
function merged(a: readonly Wire[], b: readonly Wire[]): Wire[] {
  if (a.length === 0 || b.length === 0) return [...a, ...b];
  if (a.length === 1 && b.length === 1) return compared(a[0], b[0]);
  const [[first, ...evens], odds] = [0, 1].map((parity) =>
    merged(
      a.filter((_, i) => i % 2 === parity),
      b.filter((_, i) => i % 2 === parity),
    ),
  );
  const pairs = Math.min(evens.length, odds.length);
  const middle = odds.slice(0, pairs).flatMap((odd, i) => compared(odd, evens[i]));
  return [first, ...middle, ...odds.slice(pairs), ...evens.slice(pairs)];
}

function sorted(wires: readonly Wire[]): Wire[] {
  const half = wires.length >> 1;
  return half === 0 ? [...wires] : merged(sorted(wires.slice(0, half)), sorted(wires.slice(half)));
}

/**
 * Sorts each column of the window, which neighbouring windows share, and then each row. The median then lies near the
 * diagonal: a value with more than half the window above and to the left of it, or below and to the right, cannot be it.
 */
function byNetwork(picture: Grid, size: number): Grid {
  const shifts = (source: Wire, dim: number): Wire[] =>
    Array.from({ length: size }, (_, i) =>
      wire(() => selectAlong(source(), dim, axis(picture.dims[dim], { start: i - (size >> 1), edge: "clamp" }))),
    );
  const half = (size * size + 1) / 2;
  const mayBeMedian = (i: number, j: number): boolean => (i + 1) * (j + 1) <= half && (size - i) * (size - j) <= half;
  const candidates = sorted(shifts(() => picture, 0))
    .map((rank, i) => sorted(shifts(rank, 1)).filter((_, j) => mayBeMedian(i, j)))
    .reduce(merged);
  return candidates[candidates.length >> 1]();
}

/** Above this size a sliding histogram is the faster. */
const LARGEST_NETWORK = 5;
const LARGEST_SIZE = 255;

const median = defineObject({
  name: "#median",
  summary: "Gives each pixel the median of a square around it, which removes specks and keeps edges.",
  details: `The side is the nearest odd number of pixels, up to ${LARGEST_SIZE}. The outermost pixels repeat beyond the edges.`,
  example: { send: "1 5 1 # 10 10 250 20 20", gives: "1 5 1 # 10 10 20 20 20" },
  settings: { ...inOrder({ size: length("The side of the square.", 3) }).settings, depth: DEPTH },
  args: ["size"],
  create: (box) =>
    atAnyDepth(box, (picture, white) => {
      const size = 2 * Math.floor(inPixels(box.settings.size, picture) / 2) + 1;
      if (size > LARGEST_SIZE) fail(`a side of ${size} pixels is past the limit of ${LARGEST_SIZE}`);
      if (size === 1) return picture;
      if (size <= LARGEST_NETWORK) return inRange(byNetwork(picture.computed(), size), white);
      return Grid.from(picture.dims, windowMedians(picture.stored(), picture.dims, size, white + 1), "int32");
    }),
});

export const CLASSES = [median];
