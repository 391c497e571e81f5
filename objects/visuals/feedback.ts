import { type Box, broadcast, choose, defineObject, Grid, inner, isFloat, setting } from "../../runtime/index.ts";
import {
  alphaOf,
  angle,
  asPicture,
  broughtTo,
  colourCount,
  colourOf,
  hasAlpha,
  likePicture,
  scaledTo,
  whiteOf,
  withAlphaOf,
  withChannels,
} from "../../runtime/picture/index.ts";
import { edge, fromZeroToOne, inOrder } from "../../runtime/picture/settings.ts";
import { blended } from "./mixers.ts";
import { transformed } from "./warps.ts";

/** Turns colours around the axis of the greys: a third of a turn takes red to green. */
function hueTurned(picture: Grid, angle: number): Grid {
  if (angle === 0 || colourCount(picture) === 1) return picture;
  const weight = (thirds: number): number =>
    Math.round((4096 * (1 + 2 * Math.cos((angle * Math.PI) / 18000 - (thirds * 2 * Math.PI) / 3))) / 3);
  const ahead = weight(1);
  const behind = weight(2);
  const same = 4096 - ahead - behind;
  const matrix = Grid.of([3, 3], [same, ahead, behind, behind, same, ahead, ahead, behind, same], picture.type);
  const turned = inner(colourOf(picture), matrix, { seed: isFloat(picture.type) ? 0 : 2048 }).op(">>", 12);
  return withAlphaOf(picture, likePicture(turned, picture));
}

/** Where rounding has left a mixture at the old level, it goes one level toward the fresh one, or a ghost would stay. */
function nudged(mixture: Grid, old: Grid, fresh: Grid, white: number): Grid {
  // The mask changes no value, but keeps the sum in a narrow lane.
  const next = old.op("+", old.op("<", fresh)).op("-", fresh.op("<", old)).op("&", white);
  return choose(mixture.op("==", old), next, mixture);
}

/** From `fresh` toward `old` by `share` 256ths. */
function mixed(fresh: Grid, old: Grid, share: number, box: Pick<Box, "session">): Grid {
  if (share === 256) return old;
  if (isFloat(fresh.type)) return blended(fresh, old, "mix", share / 256, box);
  const white = whiteOf(fresh);
  if (hasAlpha(fresh)) {
    const isSeen = broadcast(alphaOf(fresh), [...fresh.dims.slice(0, 2), colourCount(fresh)]);
    const goal = withAlphaOf(fresh, choose(isSeen, colourOf(fresh), colourOf(old)));
    return nudged(blended(fresh, old, "mix", share / 256, box), old, goal, white);
  }
  const sum = fresh.op("*", 256 - share).op("+", old.op("*", share));
  return nudged(sum.op("+", 128).op(">>", 8), old, fresh, white);
}

/** Each takes the picture and the last output, which has been faded by the amount. */
const TRAILS: Readonly<Record<string, (fresh: Grid, faded: Grid) => Grid>> = {
  lighten: (fresh, faded) => fresh.op("max", faded),
  add: (fresh, faded) => fresh.op("+", faded),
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
    angle: angle("How far it is turned clockwise."),
    hue: angle("How far its hue is turned."),
    mode: setting.choice("How the two combine.", ["mix", ...Object.keys(TRAILS)]),
    edge: edge("mirror"),
  }),
  messages: { clear: "Forgets the last output." },
  picture: "keeps",
  create(box) {
    let last: Grid | undefined;
    const fedBack = (fresh: Grid, previous: Grid): Grid => {
      const { amount, zoom, angle, hue, mode } = box.settings;
      const fitted = withChannels(scaledTo(fresh.dims, broughtTo(previous, fresh)), fresh.dims[2]);
      const moved = zoom === 1 && angle === 0 ? fitted : transformed(fitted, box.settings, box);
      const old = hueTurned(moved, hue);
      const exact = 256 * fromZeroToOne(amount);
      // An amount just short of 1 must still fade.
      const share = isFloat(fresh.type) ? exact : Math.min(Math.round(exact), exact < 256 ? 255 : 256);
      if (mode === "mix") return mixed(fresh, old, share, box);
      return withAlphaOf(fresh, TRAILS[mode](colourOf(fresh), colourOf(old).op("*", share).op(">>", 8)));
    };
    return {
      grid(picture) {
        const fresh = asPicture(picture, box);
        last = (last ? likePicture(fedBack(fresh, last), fresh) : fresh).computedForNow();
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
