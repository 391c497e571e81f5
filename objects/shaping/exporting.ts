// Grids back to messages.

import {
  atomsIn,
  BANG,
  defineObject,
  fail,
  Grid,
  LIMITS,
  listFor,
  literalOf,
  plural,
  setting,
  showDims,
  symbol,
  TYPES,
} from "../../runtime/index.ts";
import { decodeUnmarked } from "../../runtime/text.ts";

const unpack = defineObject({
  name: "#unpack",
  summary: "Sends each value of a grid from an outlet of its own, from left to right.",
  example: { box: "#unpack 2", send: "4 5", gives: ["4", "1: 5"] },
  settings: {
    n: setting.integer("How many values.", 2, { least: 1 }),
    order: setting.choice("Which outlet fires first.", ["left", "right"]),
  },
  args: ["n"],
  outlets: ({ n }) => n,
  picture: "ends",
  create: ({ outlets, settings }) => ({
    grid(grid) {
      if (grid.size !== outlets.length)
        fail(`expected ${plural(outlets.length, "value")}, got ${grid.size}, in dims ${showDims(grid.dims)}`);
      const values = [...grid.numbers().entries()];
      for (const [index, value] of settings.order === "left" ? values : values.reverse()) outlets[index].send(value);
    },
  }),
});

const toFloat = defineObject({
  name: "#to_float",
  aliases: ["#to_f", "#export"],
  summary: "Sends each value as a number.",
  example: { send: "2 2 # 1 2 3 4", gives: ["1", "2", "3", "4"] },
  picture: "ends",
  create: ({ outlets: [outlet] }) => ({
    grid(grid) {
      const values = grid.numbers();
      for (let i = 0; i < values.length; i++) outlet.send(values[i]);
    },
  }),
});

const toList = defineObject({
  name: "#to_list",
  aliases: ["#to_l", "#export_list"],
  summary: "Sends all the values as one list.",
  example: { send: "2 2 # 1 2 3 4", gives: "1 2 3 4" },
  picture: "ends",
  create(box) {
    const list = listFor(box);
    return { grid: (grid) => box.outlets[0].send(list(atomsIn(grid))) };
  },
});

const toSymbol = defineObject({
  name: "#to_symbol",
  aliases: ["#to_s", "#export_symbol"],
  summary: "Reads the values as the UTF-8 bytes of a symbol.",
  example: { send: "71 114 105 100", gives: "symbol Grid" },
  create: ({ outlets }) => ({
    grid(grid) {
      if (grid.size > LIMITS.messageAtoms)
        fail(`${grid.size} bytes are past the limit of ${LIMITS.messageAtoms} in a symbol`);
      outlets[0].send(symbol(decodeUnmarked(Uint8Array.from(grid.cast("uint8").numbers()))));
    },
  }),
});

const toLiteral = defineObject({
  name: "#to_literal",
  summary: "Sends the list that spells a grid.",
  example: { send: "2 uint8 # 7", gives: "2 b # 7 7" },
  picture: "ends",
  create: ({ outlets }) => ({ grid: (grid) => outlets[0].send({ selector: "list", atoms: literalOf(grid) }) }),
});

const dim = defineObject({
  name: "#dim",
  summary: "Gives the dims of a grid, as a grid.",
  example: { send: "240 320 3 #", gives: "3 # 240 320 3" },
  picture: "ends",
  grid: ({ dims }) => Grid.of([dims.length], dims),
});

const typeObject = defineObject({
  name: "#type",
  summary: "Gives the long name of a grid's type.",
  example: { send: "2 f # 1", gives: "symbol float32" },
  settings: { abbr: setting.flag("1 gives the type's letter.") },
  picture: "ends",
  create: ({ outlets, settings }) => ({
    grid: ({ type }) => outlets[0].send(symbol(settings.abbr ? TYPES[type].letter : type)),
  }),
});

const finished = defineObject({
  name: "#finished",
  summary: "Bangs once the outlet that made a grid has served all its receivers.",
  example: {
    beside: "made = [#cast]\nmade -> x\nmade -> [print first]\nmade <- 1 2",
    gives: ["> first: 2 # 1 2", "bang"],
  },
  picture: "ends",
  create: ({ outlets, session }) => ({
    operand(grid) {
      const bang = (): void => outlets[0].send(BANG);
      const delivery = session.deliveries.findLast((each) => each.grid === grid);
      if (delivery) delivery.afterwards.push(bang);
      else bang();
    },
  }),
});

export const CLASSES = [unpack, toFloat, toList, toSymbol, toLiteral, dim, typeObject, finished];
