// GridFlow's objects that treat every value alike, in a grid of any shape. Their formulas are on the scale of 255.
import {
  channel,
  defineObject,
  fail,
  type Grid,
  join,
  LIMITS,
  lastLength,
  lookup,
  setting,
  showDims,
} from "../../runtime/index.ts";
import { clipped, onTones } from "../../runtime/picture/index.ts";
import { operate } from "../computing/arithmetic.ts";

const contrast = defineObject({
  name: "#contrast",
  summary: "Stretches the range from white, and then from black.",
  details: "(255 − ((255 − x)·whiteness >> 8))·contrast >> 8, clipped to 0…255.",
  example: { box: "#contrast 256 512", send: "0 100 200", gives: "3 # 0 200 255" },
  settings: {
    whiteness: setting.number("Less than 256 pales the picture.", 256).at(1).also("iwhiteness"),
    contrast: setting.number("More than 256 brightens it.", 256).at(2),
  },
  args: ["whiteness", "contrast"],
  picture: "keeps",
  grid: (input, { whiteness, contrast }, box) =>
    onTones(input, box, (x) => clipped(x.op("inv+", 255).op("*>>8", whiteness).op("inv+", 255).op("*>>8", contrast))),
});

const posterize = defineObject({
  name: "#posterize",
  summary: "Reduces each value to a few levels.",
  example: { box: "#posterize 3", send: "10 128 250", gives: "3 # 0 127 255" },
  settings: { levels: setting.integer("Fewer than 2 count as 2.", 2).at(1) },
  args: ["levels"],
  picture: "keeps",
  grid(input, settings, box) {
    const levels = Math.max(2, settings.levels);
    return onTones(input, box, (x) =>
      x
        .op("*>>8", levels)
        .op("floor")
        .op("*", 255)
        .op("/", levels - 1),
    );
  },
});

const solarize = defineObject({
  name: "#solarize",
  summary: "Mirrors the bright half of the range.",
  example: { send: "0 127 255", gives: "3 # 0 254 0" },
  picture: "keeps",
  grid(input, _, box) {
    const mirrored = (x: Grid): Grid => x.op("<<", 1).op("abs-", 255).op("inv+", 255);
    return onTones(input, box, (x) => mirrored(x.op("&", 255)), mirrored);
  },
});

const gamma = defineObject({
  name: "#gamma",
  summary: "Applies a gamma curve.",
  example: { box: "#gamma 512", send: "0 64 255", gives: "3 # 0 128 255" },
  settings: { g: setting.number("256 changes nothing, and more brightens.", 256).at(1) },
  args: ["g"],
  picture: "keeps",
  grid(input, { g }, box) {
    const unrounded = (x: Grid): Grid =>
      g > 0
        ? x
            .op("max", 0)
            .op("/", 256)
            .op("**", 256 / g)
            .op("*", 256)
            .op("min", 255)
        : x.like(0);
    return onTones(input, box, (x) => x.op("gamma", g), unrounded);
  },
});

const spread = defineObject({
  name: "#spread",
  summary: "Adds noise: rand(n) − (n >> 1).",
  example: { box: "#spread 3", send: "10 20", gives: /^2 # (9|10|11) (19|20|21)$/ },
  settings: { n: setting.integer("The width of the noise.", 5).at(1) },
  args: ["n"],
  grid: (input, { n }, box) =>
    onTones(input, box, (x) => x.op("+", operate(x.like(n), "rand", x, box)).op("-", n >> 1)),
});

const applyColormap = defineObject({
  name: "#apply_colormap_channelwise",
  summary: "Looks each channel up in its own column of a map.",
  example: { send: ["1: 2 2 # 10 20 30 40", "1 2 2 # 0 1 1 0"], gives: "1 2 2 # 10 40 30 20" },
  settings: { map: setting.operand("A grid of [levels, channels].").at(1) },
  args: ["map…"],
  create: (box) => ({
    operand(input) {
      const [x, map] = box.typed(input, box.settings.map ?? fail("expected a map at inlet 1 first"));
      const channels = lastLength(x.dims);
      if (map.dims.length !== 2 || map.dims[1] !== channels || channels === 0 || channels > LIMITS.ports)
        fail(`for dims ${showDims(x.dims)}, expected a map of [levels, ${channels}], got ${showDims(map.dims)}`);
      const levels = x.cast("int32");
      const planes = Array.from({ length: channels }, (_, c) => lookup(channel(x.operand(map), c), channel(levels, c)));
      box.outlets[0].send(join(planes, -1));
    },
  }),
});

export const CLASSES = [contrast, posterize, solarize, gamma, spread, applyColormap];
