// Pictures out of nothing. Each object is a formula of #shade, in which its settings are variables.
import { defineObject, type ObjectClass, setting } from "../../runtime/index.ts";
import type { Setting } from "../../runtime/patch/settings.ts";
import { inOrder } from "../../runtime/picture/settings.ts";
import { generated } from "../formulas/render.ts";

interface Generator extends Pick<ObjectClass, "name" | "summary" | "example"> {
  readonly settings: Record<string, Setting<number>>;
  readonly formula: string;
}

function generator({ settings, formula, ...help }: Generator): ObjectClass {
  return defineObject({
    ...help,
    details: `It uses only the dims of its input, and is \`[#shade ${formula}]\`.`,
    ...inOrder(settings),
    grid: (picture, variables, box) => generated(picture, formula, { box, variables }),
  });
}

const osc = generator({
  name: "#osc",
  summary: "Moving stripes, with the channels out of phase.",
  example: { box: "#osc 0.25", send: "1 4 1 # 0", gives: "1 4 1 # 37 37 218 218" },
  settings: {
    frequency: setting.number("Stripes in one height of the picture.", 10),
    speed: setting.number("Stripes that pass in a second.", 0.5),
    spread: setting.number("How far each channel is ahead of the last, in stripes.", 0.15),
  },
  formula: "0.5 + 0.5 * sin(2 * pi * (frequency * u + fract(speed * t + spread * c)))",
});

const noise = generator({
  name: "#noise",
  summary: "Smooth noise that changes with time, and differs in each channel.",
  example: { box: "#noise 1", send: "1 4 1 # 0", gives: /^1 4 1 # \d+ \d+ \d+ \d+$/ },
  settings: {
    scale: setting.number("Features in one height of the picture.", 4),
    speed: setting.number("How many times a second it changes wholly.", 0.3),
  },
  formula: "noise(scale * u + 0.37 * c, scale * v + 0.61 * c, speed * t + 17.3 * c + 0.4)",
});

const cells = generator({
  name: "#cells",
  summary: "A Voronoi pattern: bright at some wandering points, and dark where their cells meet.",
  example: { box: "#cells 1", send: "1 4 1 # 0", gives: /^1 4 1 # \d+ \d+ \d+ \d+$/ },
  settings: {
    scale: setting.number("Cells in one height of the picture.", 5),
    speed: setting.number("How many times a second each point goes round.", 0.1),
  },
  formula: "1 - cells(scale * u, scale * v, speed * t)",
});

const shape = generator({
  name: "#shape",
  summary: "A white regular polygon on black, standing on one side.",
  example: { box: "#shape 4 0.3 0", send: "3 3 1 # 0", gives: /^3 3 1 # \d+ \d+ \d+ \d+ 255 / },
  settings: {
    sides: setting.number("Fewer than 3 give a circle.", 3),
    radius: setting.number("From the middle to each side, in heights.", 0.2),
    softness: setting.number("The width of the edge, in heights. It is never less than a pixel.", 0),
  },
  formula:
    "wedge = 2 * pi / sides; turn = atan2(u, v); " +
    "d = sqrt(u * u + v * v) * (sides < 3 ? 1 : cos(turn - wedge * floor(turn * (1 / wedge) + 0.5))); " +
    "half = max(softness, 1 / rows) / 2; smoothstep(radius + half, radius - half, d)",
});

const gradient = generator({
  name: "#gradient",
  summary: "A ramp of colours: red grows across, green grows down, and blue comes and goes.",
  example: { send: "1 2 3 # 0", gives: "1 2 3 # 64 128 128 191 128 128" },
  settings: { speed: setting.number("How many times a second the blue comes and goes.", 0.1) },
  formula: "c == 0 ? x : c == 1 ? y : 0.5 + 0.5 * sin(2 * pi * speed * t)",
});

export const CLASSES = [osc, noise, cells, shape, gradient];
