// Objects that take a second picture at inlet 1. Each is a formula of #shade or #warp, in which that is $f2.
import { type Box, defineObject, type Grid, type Handlers, isFloat, setting } from "../../runtime/index.ts";
import {
  asPicture,
  checkPicture,
  colour,
  colourCount,
  hasAlpha,
  inHeights,
  length,
} from "../../runtime/picture/index.ts";
import { edge, fromZeroToOne, inOrder } from "../../runtime/picture/settings.ts";
import { shaded, warped } from "../formulas/render.ts";

/** The inlets of a box that combines two pictures. Until the second has come, the first passes unchanged. */
function twoPictures(box: Omit<Box, "settings">, combine: (first: Grid, second: Grid) => Grid): Handlers[] {
  let second: Grid | undefined;
  return [
    { grid: (first) => box.outlets[0].send(second ? combine(first, second) : asPicture(first, box)) },
    {
      grid(given) {
        second = checkPicture(given);
      },
    },
  ];
}

/** Grey that meets colour becomes colour. */
const coloursOf = (...pictures: Grid[]): number => Math.max(...pictures.map(colourCount));

const MODULATE = "y + amount * a2 * ($f2 - 128 / 255); x + amount / aspect * a2 * ($f2 - 128 / 255)";

const modulate = defineObject({
  name: "#modulate",
  summary: "Displaces a picture by the first two channels of a second.",
  details: `The first channel moves it in y and the second in x, and 128 moves nothing. It is \`[#warp ${MODULATE}]\`.`,
  example: { box: "#modulate 2", send: ["1: 1 1 3 # 128 255 0", "1 3 1 # 0 100 200"], gives: "1 3 1 # 100 200 100" },
  ...inOrder(
    { amount: length("The distance from black to white.", 0.1, "heights", -Infinity), edge: edge("mirror") },
    2,
  ),
  picture: "moves",
  create: (box) =>
    twoPictures(box, (first, second) => {
      const { amount, edge } = box.settings;
      return warped(first, MODULATE, { box, variables: { amount: inHeights(amount, first) }, further: [second], edge });
    }),
});

const MODES = {
  mix: "$f2",
  add: "$f1 + $f2",
  multiply: "$f1 * $f2",
  screen: "$f1 + $f2 - $f1 * $f2",
  difference: "abs($f1 - $f2)",
  lighten: "max($f1, $f2)",
  darken: "min($f1, $f2)",
  over: "$f2",
};

type Mode = keyof typeof MODES;

/** Lays the second picture over a first that has alpha, as Porter and Duff do. */
const OVER_ALPHA =
  "front = amount * a2; total = front + a * (1 - front); mix($f1, $f2, front / max(total, 1e-6)); total";
/** Each colour counts as much as its alpha. */
const MIX_ALPHA = "total = mix(a, a2, amount); mix($f1, $f2, total > 0 ? amount * a2 / total : amount); total";

export function blended(first: Grid, second: Grid, mode: Mode, amount: number, box: Pick<Box, "session">): Grid {
  const context = { box, variables: { amount }, further: [second] };
  const colours = coloursOf(first, second);
  if (hasAlpha(first) && (mode === "over" || mode === "mix"))
    return shaded(first, mode === "over" ? OVER_ALPHA : MIX_ALPHA, context, colours);
  const full = mode === "add" && !isFloat(first.type) ? `min(${MODES.add}, 1)` : MODES[mode];
  return shaded(first, `mix($f1, ${full}, amount * a2)`, context, colours);
}

const { settings: BLEND_SETTINGS } = inOrder(
  {
    amount: setting.optional(setting.number("From 0 to 1. Without it, 0.5 for mix and 1 for the rest.", 0.5), "auto"),
    mode: setting.choice("How the two combine.", Object.keys(MODES) as Mode[]),
  },
  2,
);

const blend = defineObject({
  name: "#blend",
  summary: "Blends a second picture into the first.",
  details:
    "mix fades from one to the other. The other modes lay the second over the first, with a strength of its alpha " +
    "times the amount.",
  example: { box: "#blend 0.25", send: ["1: 1 1 1 # 200", "1 1 3 # 0 100 200"], gives: "1 1 3 # 50 125 200" },
  settings: BLEND_SETTINGS,
  args: (args) => (Object.hasOwn(MODES, String(args[0])) ? ["mode", "amount"] : ["amount", "mode"]),
  picture: "keeps",
  create: (box) =>
    twoPictures(box, (first, second) => {
      const { mode, amount = mode === "mix" ? 0.5 : 1 } = box.settings;
      return blended(first, second, mode, fromZeroToOne(amount), box);
    }),
});

const MASK = "$f1 * ((0.299 * r2 + 0.587 * g2 + 0.114 * b2) * a2)";

const mask = defineObject({
  name: "#mask",
  summary: "Multiplies a picture by the brightness of a second.",
  details: `It is \`[#shade ${MASK}]\`.`,
  example: { send: ["1: 1 2 1 # 255 51", "1 2 3 # 50 100 200"], gives: "1 2 3 # 50 100 200 10 20 40" },
  picture: "keeps",
  create: (box) => twoPictures(box, (first, second) => shaded(first, MASK, { box, further: [second] })),
});

const KEY =
  "distance = sqrt((sq-(r, red) + sq-(g, green) + sq-(b, blue)) * (1 / 3)); " +
  "mix(mix($f1, $f2, a2), $f1, smoothstep(tolerance + 1e-5, tolerance + max(softness, 1e-4), distance))";

const key = defineObject({
  name: "#key",
  summary: "Shows a second picture where the first has a certain colour.",
  details: "Distances between colours run from 0 to 1, where 1 is the distance from black to white.",
  example: { send: ["1: 1 1 1 # 9", "1 2 3 # 10 240 10 200 50 50"], gives: "1 2 3 # 9 9 9 200 50 50" },
  ...inOrder(
    {
      colour: colour("The colour that is replaced.", [0, 255, 0, 255]),
      tolerance: setting.number("Colours within this distance are replaced.", 0.25),
      softness: setting.number("Over this further distance, the first picture fades back in.", 0.1),
    },
    2,
  ),
  picture: "keeps",
  create: (box) =>
    twoPictures(box, (first, second) => {
      const { colour, tolerance, softness } = box.settings;
      const [red, green, blue] = colour.map((level) => level / 255);
      const variables = { red, green, blue, tolerance, softness };
      return shaded(first, KEY, { box, variables, further: [second] }, coloursOf(first, second));
    }),
});

export const CLASSES = [modulate, blend, mask, key];
