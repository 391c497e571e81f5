// The boxes that read and write an array.
import {
  type Atom,
  type Box,
  defineObject,
  fail,
  Grid,
  lookup,
  type Operand,
  shortestFloat32,
  textOf,
  widened,
} from "../../runtime/index.ts";
import { keeping } from "../messages/arguments.ts";
import { arrayNamed, type FloatArray } from "./float-array.ts";

const USER = { usage: "name", args: "any", messages: { "set name": "Picks another array." } } as const;

const RAMP = "[table ramp 4, 0 10 20 40 80]";

/** The array that a box names, which is looked for at each use, and the message that names another. */
function chosenBy({ args, session }: Box) {
  let name = textOf(args[0] ?? "");
  const set = ([given = ""]: readonly Atom[]): void => {
    name = textOf(given);
  };
  return { array: (): FloatArray => arrayNamed(session, name), messages: { set } };
}

/** A value as a message: the shortest decimal, so that 0.1 comes back as it was written. */
const asNumber = (value: number): number => (Number.isInteger(value) ? value : shortestFloat32(value));

const tabread = defineObject({
  name: "tabread",
  summary: "Gives the value of an array at an index, which is cut to an integer and kept within it.",
  example: { box: "tabread ramp", beside: RAMP, send: ["1.9", "99"], gives: ["20", "80"] },
  ...USER,
  create(box) {
    const { array, messages } = chosenBy(box);
    const float = (index: number): void => {
      const source = array();
      box.outlets[0].send(asNumber(source.values[source.clamp(index)]));
    };
    return { float, messages };
  },
});

function cubic(values: ArrayLike<number>, index: number): number {
  if (values.length < 4) return 0;
  if (!(index > 1)) return values[1];
  if (index >= values.length - 2) return values[values.length - 2];
  const i = Math.floor(index);
  const f = index - i;
  const [a, b, c, d] = [-1, 0, 1, 2].map((offset) => values[i + offset]);
  return b + f * (c - b - ((1 - f) * ((d - a - 3 * (c - b)) * f + d + 2 * a - 3 * b)) / 6);
}

const tabread4 = defineObject({
  name: "tabread4",
  summary: "Gives the cubic through the four values of an array around an index, which is kept within 1…size − 2.",
  example: { box: "tabread4 ramp", beside: RAMP, send: "1.5", gives: "28.125" },
  ...USER,
  create(box) {
    const { array, messages } = chosenBy(box);
    return { float: (index) => box.outlets[0].send(asNumber(Math.fround(cubic(array().values, index)))), messages };
  },
});

const tabwrite = defineObject({
  name: "tabwrite",
  summary: "Writes a number to an array, at the index at inlet 1.",
  example: {
    box: "tabwrite ramp",
    beside: `${RAMP}\nread = [tabread ramp] -> [print]\nx <- 7 2\nread <- 2`,
    gives: "> print: 7",
  },
  ...USER,
  outlets: 0,
  create(box) {
    const { array, messages } = chosenBy(box);
    const index = [0];
    const float = (value: number): void => {
      const target = array();
      target.writable()[target.clamp(index[0])] = value;
    };
    return [{ float, messages }, keeping(index, 0)];
  },
});

/** Indices of any type as int32, cut and kept within an array. */
function clamped(indices: Operand, { values }: FloatArray): Grid {
  const isInteger = indices instanceof Grid && widened(indices.type) === "int32";
  return indices
    .cast(isInteger ? "int32" : "float64")
    .op("min", values.length - 1)
    .op("max", 0)
    .cast("int32");
}

const gridRead = defineObject({
  name: "#tabread",
  summary: "For a grid of indices, gives the values of an array, as float32 of the same dims.",
  example: { box: "#tabread ramp", beside: RAMP, send: "2 2 # 0 2 -1 9", gives: "2 2 f # 10 40 10 80" },
  ...USER,
  create(box) {
    const { array, messages } = chosenBy(box);
    const operand = (indices: Operand): void => {
      const source = array();
      const column = clamped(indices, source).redim([indices.size, 1]);
      box.outlets[0].send(lookup(source.toGrid(), column).redim(indices.dims));
    };
    return { operand, messages };
  },
});

const gridWrite = defineObject({
  name: "#tabwrite",
  summary: "Writes values to an array, repeated as needed, at the grid of indices at inlet 1.",
  example: {
    box: "#tabwrite ramp",
    beside: `${RAMP}\nread = [#tabread ramp] -> [print]\nx:1 <- 0 1 3\nx <- 1 2\nread <- 0 1 2 3`,
    gives: "> print: 4 f # 1 2 40 1",
  },
  ...USER,
  outlets: 0,
  create(box) {
    const { array, messages } = chosenBy(box);
    let indices: Operand | undefined;
    const write = (given: Operand): void => {
      const target = array();
      const places = clamped(indices ?? fail("expected indices at inlet 1 first"), target).numbers();
      const numbers = given.cast("float32").redim([places.length]).numbers();
      const values = target.writable();
      for (let i = 0; i < places.length; i++) values[places[i]] = numbers[i];
    };
    const keep = (given: Operand): void => {
      indices = given;
    };
    return [{ operand: write, messages }, { operand: keep }];
  },
});

export const CLASSES = [tabread, tabread4, tabwrite, gridRead, gridWrite];
