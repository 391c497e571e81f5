// Pictures out of nothing. Each object is a formula of #shade, in which its settings are variables.
import { defineObject, type ObjectClass, setting } from "../../runtime/index.ts";
import type { Setting } from "../../runtime/patch/settings.ts";
import { inHeights, type Length, length } from "../../runtime/picture/index.ts";
import { inOrder } from "../../runtime/picture/settings.ts";
import { generated } from "../formulas/render.ts";

interface Generator extends Pick<ObjectClass, "name" | "summary" | "example"> {
  readonly settings: Record<string, Setting<number | Length>>;
  readonly formula: string;
}

/** The sum of a speed over time, so that a change of speed goes on from where the motion is. */
function odometer(): (speed: number, time: number) => number {
  let last = { speed: 0, time: Infinity, lead: 0 };
  return (speed, time) => {
    // Time starts again with each file of a batch.
    last = { speed, time, lead: time < last.time ? 0 : last.lead + (last.speed - speed) * time };
    return speed * time + last.lead;
  };
}

function generator({ settings, formula, ...help }: Generator): ObjectClass {
  return defineObject({
    ...help,
    details: `It uses only the dims of its input, and is \`[#shade ${formula}]\`.`,
    ...inOrder(settings),
    picture: "keeps",
    create(box) {
      const travelled = odometer();
      return {
        grid(picture) {
          const variables: Record<string, number> = {};
          for (const [name, value] of Object.entries(box.settings))
            variables[name] = typeof value === "number" ? value : inHeights(value, picture);
          variables.t = travelled(variables.speed ?? 0, box.session.timeline.now / 1000);
          variables.speed = 1;
          box.outlets[0].send(generated(picture, formula, { box, variables }));
        },
      };
    },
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
    speed: setting.number("How many times a second it changes completely.", 0.3),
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
    radius: length("From the middle to each side.", 0.2, "heights", -Infinity),
    softness: length("The width of the edge, which is never less than a pixel.", 0, "heights", -Infinity),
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
