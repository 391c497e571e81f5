import { expect } from "vitest";
import { workspaceOf } from "../../cli/live/workspace.ts";
import { Draft } from "../../live/session/draft.ts";
import { LiveSession } from "../../live/session/live-session.ts";
import { Prompt } from "../../live/session/prompt.ts";
import { advance } from "../support/patch.js";

/** Waits for a value to meet an expectation, for as long as a loaded machine may need. */
export const soon = (read) => expect.poll(read, { timeout: 60_000, interval: 20 });

/** A started live session in this process, whose clocks move only when they are told to. It keeps no versions unless given a store. */
export function liveWith(text = "", params = {}, { versions, ...options } = {}) {
  const said = [];
  const say = (tone, line) => tone !== "note" && said.push(line);
  const guard = (work) => {
    work();
    return true;
  };
  const workspace = { ...workspaceOf({ path: [] }), versions };
  const start = options.name ? {} : { name: "show.gp", text };
  const session = new LiveSession({ workspace, seed: 1, params, guard, say, ...start, ...options });
  const { live } = session;
  const prompt = new Prompt(session, { say, draw() {} });
  /** Each of these gives what was said meanwhile. */
  const heard =
    (action) =>
    (...args) => {
      said.length = 0;
      action(...args);
      return [...said];
    };
  live.patch.start();
  return {
    session,
    live,
    heard,
    type: heard((...lines) => lines.forEach((line) => void prompt.enter(line))),
    save: heard((saved) => live.replace(Draft.ofText(saved, "show.gp"))),
    wait: heard((milliseconds) => advance(live.patch, milliseconds)),
  };
}

/** A glider on 8 by 8 cells. It comes home every 32 generations, and `age` counts them. */
export const LIFE = `tick = [metro 20]
world = [#store (8 8 # 0 1 0 0 0 0 0 0  0 0 1 0 0 0 0 0  1 1 1 ${"0 ".repeat(44)}0)]
rule = [#convolve (3 3 # 2 2 2 2 1 2 2 2 2)]
tick -> world -> rule -> [# abs- 6] -> alive = [# <= 1] -> world:1
alive -> [t b] -> age = [f] -> [+ 1] -> age:1
tick <- 1
`;

/** The cells after some generations, by the rules alone. */
export function lifeAfter(generations) {
  let cells = Array.from({ length: 64 }, (_, i) => Number([1, 10, 16, 17, 18].includes(i)));
  for (let n = 0; n < generations % 32; n++)
    cells = cells.map((cell, i, all) => {
      const around = [7, 0, 1].flatMap((dy) => [7, 0, 1].map((dx) => all[(((i >> 3) + dy) % 8) * 8 + ((i + dx) % 8)]));
      const neighbours = around.reduce((sum, each) => sum + each) - cell;
      return Number(neighbours === 3 || (neighbours === 2 && cell === 1));
    });
  return cells;
}

export const OLD_PATCH = `#N canvas 0 0 500 400 10;
#X obj 30 40 hsl 101 15 0 100 0 0 empty level gain 0 -8 0 10 -262144 -1 -1 0 1;
#X obj 30 90 print level;
#X msg 200 40 \\; level 75;
#X text 200 150 An <old> patch;
#X obj 300 200 osc~ 440;
#X obj 300 240 osc~ 220;
#X obj 300 280 dac~;
#N canvas 0 0 200 200 inside 0;
#X obj 20 20 tgl 15 0 empty empty empty 17 7 0 10 -262144 -1 -1 0 1;
#X obj 20 60 print inner;
#X connect 0 0 1 0;
#X restore 30 200 pd inside;
#X connect 0 0 1 0;
#X connect 4 0 6 0;
`;
