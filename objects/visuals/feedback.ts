import { choose, defineObject, Grid, inner, setting } from "../../runtime/index.ts";
import {
  checkPicture,
  colourCount,
  colourOf,
  inRange,
  scaledTo,
  toLevels,
  whiteOf,
  withAlphaOf,
  withChannels,
} from "../../runtime/picture/frames.ts";
import { edge, fromZeroToOne, inOrder } from "../../runtime/picture/settings.ts";
import { transformed } from "./warps.ts";

/** Turns colours around the axis of the greys: a third of a turn takes red to green. */
function hueTurned(picture: Grid, angle: number, white: number): Grid {
  if (angle === 0 || colourCount(picture) === 1) return picture;
  const weight = (thirds: number): number =>
    Math.round((4096 * (1 + 2 * Math.cos((angle * Math.PI) / 18000 - (thirds * 2 * Math.PI) / 3))) / 3);
  const ahead = weight(1);
  const behind = weight(2);
  const same = 4096 - ahead - behind;
  const matrix = Grid.of([3, 3], [same, ahead, behind, behind, same, ahead, ahead, behind, same]);
  return withAlphaOf(picture, toLevels(inner(colourOf(picture), matrix, { seed: 2048 }).op(">>", 12), white), white);
}

/** From `fresh` toward `old` by `share` 256ths. It is at least one level off `old`, or rounding would leave a ghost. */
function mixed(fresh: Grid, old: Grid, share: number, white: number): Grid {
  if (share === 256) return old;
  const rounded = fresh
    .op("*", 256 - share)
    .op("+", old.op("*", share))
    .op("+", 128)
    .op(">>", 8);
  // The mask changes no value, but keeps the sum in a narrow lane.
  const nudged = old.op("+", old.op("<", fresh)).op("-", fresh.op("<", old)).op("&", white);
  return choose(rounded.op("==", old), nudged, rounded);
}

/** Each takes the picture and the last output, which has been faded by the amount. */
const TRAILS: Readonly<Record<string, (fresh: Grid, faded: Grid, white: number) => Grid>> = {
  lighten: (fresh, faded) => fresh.op("max", faded),
  add: (fresh, faded, white) => fresh.op("+", faded).op("min", white),
  difference: (fresh, faded) => fresh.op("abs-", faded),
};

const feedback = defineObject({
  name: "#feedback",
  summary: "Mixes a picture with the box's own last output, zoomed, turned and shifted in hue.",
  details:
    "The first picture passes unchanged. With a mode other than mix the picture keeps its full strength, and only " +
    "the last output is faded by the amount, which leaves trails.",
  example: {
    box: "#feedback 0.5",
    send: ["1 1 1 # 200", "1 1 1 # 0", "1 1 1 # 0"],
    gives: ["1 1 1 # 200", "1 1 1 # 100", "1 1 1 # 50"],
  },
  ...inOrder({
    amount: setting.number("The share of the last output, from 0 to 1.", 0.8),
    zoom: setting.number("How much the last output is enlarged.", 1),
    angle: setting.number("How far it is turned clockwise, in hundredths of a degree.", 0),
    hue: setting.number("How far its hue is turned, in hundredths of a degree.", 0),
    mode: setting.choice("How the two combine.", ["mix", ...Object.keys(TRAILS)]),
    edge: edge("mirror"),
  }),
  messages: { clear: "Forgets the last output." },
  create(box) {
    let last: Grid | undefined;
    const fedBack = (fresh: Grid, previous: Grid, white: number): Grid => {
      const { amount, zoom, angle, hue, mode } = box.settings;
      const fitted = withChannels(scaledTo(fresh, previous), fresh.dims[2], white);
      const moved = zoom === 1 && angle === 0 ? fitted : transformed(fitted, box.settings, box);
      const old = hueTurned(moved, hue, white);
      const share = Math.round(256 * fromZeroToOne(amount));
      if (mode === "mix") return mixed(fresh, old, share, white);
      return withAlphaOf(fresh, TRAILS[mode](colourOf(fresh), colourOf(old).op("*", share).op(">>", 8), white), white);
    };
    return {
      grid(picture) {
        const white = whiteOf(box);
        const fresh = toLevels(checkPicture(picture), white);
        // The clip changes no value, but keeps the result in bytes.
        last = inRange((last ? toLevels(fedBack(fresh, last, white), white) : fresh).computed(), white);
        box.outlets[0].send(last);
      },
      messages: {
        clear() {
          last = undefined;
        },
      },
    };
  },
});

export const CLASSES = [feedback];
