// What a loop means: its steps, taken one item at a time.
import { LANE_BYTES, typeOf } from "../../runtime/engine/loops/loop.ts";

const NAMES = { u8: "Uint8", i16: "Int16", u16: "Uint16", i32: "Int32", f32: "Float32", f64: "Float64" };
const FIT = { i32: (a) => a | 0, f32: Math.fround, f64: (a) => a };

export const viewOf = (array) => new DataView(array.buffer, array.byteOffset, array.byteLength);
const get = (view, lane, at) => view[`get${NAMES[lane]}`](at, true);

export function set(view, lane, at, value) {
  if (!Number.isNaN(value)) view[`set${NAMES[lane]}`](at, value, true);
  else if (lane === "f32") view.setUint32(at, 0x7fc00000, true);
  else view.setBigUint64(at, 0x7ff8000000000000n, true);
}

const scratch = new DataView(new ArrayBuffer(8));

function wordsOf(type, value) {
  set(scratch, type, 0, value);
  return [scratch.getInt32(0, true), scratch.getInt32(4, true)];
}

function fromWords(type, words) {
  for (const [i, word] of words.entries()) scratch.setInt32(4 * i, word, true);
  return get(scratch, type, 0);
}

const bitwise = (f) => (a, b, _c, type) => {
  const [x, y] = [wordsOf(type, a), wordsOf(type, b)];
  return fromWords(type, [f(x[0], y[0]), f(x[1], y[1])]);
};

const MEANINGS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b, _c, type) => (type === "i32" ? Math.imul(a, b) : a * b),
  abs: Math.abs,
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
  and: bitwise((a, b) => a & b),
  or: bitwise((a, b) => a | b),
  xor: bitwise((a, b) => a ^ b),
  andNot: bitwise((a, b) => a & ~b),
  less: (a, b) => -(a < b),
  lessOrEqual: (a, b) => -(a <= b),
  equal: (a, b) => -(a === b),
  select: (a, b, c) => (a ? b : c),
  divide: (a, b) => a / b,
  addProduct: (a, b, c) => a + b * c,
  sqrt: Math.sqrt,
  floor: Math.floor,
  trunc: Math.trunc,
  shl: (a, b) => a << b,
  shr: (a, b) => a >> b,
  shrUnsigned: (a, b) => a >>> b,
  convert: (a) => a,
  bits: (a, _b, _c, type) => fromWords(type, wordsOf(type === "i32" ? "f32" : "i32", a)),
  lowWord: (a) => wordsOf("f64", a)[0],
  highWord: (a) => wordsOf("f64", a)[1],
  fromWords: (a, b) => fromWords("f64", [a, b]),
};

/** Writes into `io`, a list of byte arrays. A flag is its first byte. */
export function runReference({ steps }, io, count) {
  const views = io.map(viewOf);
  const ends = new Map();
  const open = [];
  for (const [i, { op }] of steps.entries()) {
    if (op === "repeat") open.push(i);
    if (op === "end") ends.set(open.pop(), i);
  }
  const values = [];
  const fetch = ({ io, lane }, index) => get(views[io], lane, index * LANE_BYTES[lane]);

  /** Gives false if the item has left. */
  function run(from, to, item) {
    for (let i = from; i < to; i++) {
      const step = steps[i];
      const args = step.args?.map((arg) => values[arg]) ?? [];
      const [a, b, c] = args;
      const type = typeOf(step);
      if (step.op in MEANINGS) values[i] = FIT[type](MEANINGS[step.op](a, b, c, type));
      else if (step.op === "constant") values[i] = FIT[type](step.value);
      else if (step.op === "uniform") values[i] = fetch(step, step.at);
      else if (step.op === "index") values[i] = item;
      else if (step.op === "load") values[i] = fetch(step, item * step.channels + step.channel);
      else if (step.op === "gather") values[i] = get(views[step.io], step.lane, a);
      else if (step.op === "variable" || step.op === "read") values[i] = a;
      else if (step.op === "assign") values[step.args[0]] = b;
      else if (step.op === "flag") io[step.io][0] |= a;
      else if (step.op === "until" && a) return false;
      else if (step.op === "store")
        for (const [k, value] of args.entries())
          set(views[step.io], step.lane, (item * args.length + k) * LANE_BYTES[step.lane], value);
      else if (step.op === "repeat") {
        for (values[i] = 0; values[i] < a && run(i + 1, ends.get(i), item); ) values[i]++;
        i = ends.get(i);
      }
    }
    return true;
  }
  for (let item = 0; item < count; item++) run(0, steps.length, item);
}
