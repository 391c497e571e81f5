// Makes loops at random, and runs one by itself on a machine.
import { FLAG_BYTES, LANE_BYTES, PRIMITIVES, typeOf } from "../../runtime/engine/loops/loop.ts";
import { set, viewOf } from "./reference.js";

const TYPES = ["i32", "f32", "f64"];
const LANES = Object.keys(LANE_BYTES);
const ODD = {
  integer: [0, 1, -1, 31, 32, 255, 256, 32767, -32768, 2 ** 31 - 1, -(2 ** 31), 2 ** 24 + 1],
  float: [0, -0, 1, -1, 0.5, -0.5, 2.5, 2 ** 23 - 0.5, 1e30, -1e300, 1e-42, 5e-324, Infinity, -Infinity, Number.NaN],
};
const TABLE_BYTES = 256;

/** `int(n)` gives a whole number below n. An operand has the `bytes` of its buffer, and a `stride` if it moves. */
export function randomLoop(int, { size, count }) {
  const pick = (list) => list[int(list.length)];
  const number = (lane) => {
    if (lane[0] !== "f") return int(3) ? int(2 ** (1 + int(20))) - int(100) : pick(ODD.integer);
    return int(8) ? (int(2e6) - 1e6) / 7 ** int(8) : pick(ODD.float);
  };
  const steps = [];
  const operands = [];
  const step = (fields) => steps.push(fields) - 1;
  const op = (name, type, ...args) => step({ op: name, type, args });
  const constant = (type, value) => step({ op: "constant", type, value });
  const operand = (lane, length, fields) => {
    const bytes = new Uint8Array(length * LANE_BYTES[lane]);
    const view = viewOf(bytes);
    for (let i = 0; i < length; i++) set(view, lane, i * LANE_BYTES[lane], number(lane));
    return operands.push({ bytes, stride: 0, ...fields }) - 1;
  };

  let inReach = [];
  let variables = [];
  /** Mostly a recent value, and often enough an old one for registers to run out. */
  const value = (type) => {
    const all = inReach.filter((each) => typeOf(steps[each]) === type);
    return int(10) === 0 || all.length === 0 ? constant(type, number(type)) : pick(int(2) ? all.slice(-3) : all);
  };
  const comparison = (name, type = pick(TYPES)) => op(name, "i32", value(type), value(type));
  const mask = () => {
    const one = () => comparison(pick(["less", "lessOrEqual", "equal"]));
    return int(3) ? one() : op(pick(["and", "or", "andNot"]), "i32", one(), one());
  };
  /** The bits of a NaN are arbitrary, and so is the integer of a float that does not fit. */
  const notNaN = (type, a = value(type)) => op("select", type, op("equal", "i32", a, a), a, constant(type, 7));
  const fitting = (type) => op("min", type, op("max", type, value(type), constant(type, -2e9)), constant(type, 2e9));

  function primitive(name, type = pick(TYPES), float = pick(["f32", "f64"])) {
    if (/less|equal/.test(name)) return comparison(name);
    if (/^(and|or|xor)/.test(name)) return op(name, type, notNaN(type), notNaN(type));
    if (name.startsWith("sh")) return op(name, "i32", value("i32"), int(2) ? value("i32") : constant("i32", int(34)));
    if (name.endsWith("Word")) return op(name, "i32", notNaN("f64"));
    if (["sqrt", "floor", "trunc"].includes(name)) return op(name, float, value(float));
    if (name === "divide") return op(name, float, value(float), value(float));
    if (name === "addProduct") {
      const short = () => op("convert", float, op("shr", "i32", value("i32"), constant("i32", 20)));
      return op(name, float, value(float), short(), int(2) ? short() : constant(float, -0.375));
    }
    if (name === "abs") return op(name, type, value(type));
    if (name === "select") return op(name, type, mask(), value(type), value(type));
    if (name === "convert") return op(name, type, type === "i32" ? fitting(float) : value(pick(TYPES)));
    if (name === "bits") return int(2) ? op(name, "f32", value("i32")) : op(name, "i32", notNaN("f32"));
    if (name === "fromWords") return op(name, "f64", value("i32"), value("i32"));
    return op(name, type, value(type), value(type));
  }

  function load(lane = pick(LANES), channels = pick([1, 1, 2, 3, 3, 4, 5, 7])) {
    const io = operand(lane, count * channels, { stride: channels * LANE_BYTES[lane] });
    for (let n = 1 + int(channels); n > 0; n--)
      inReach.push(step({ op: "load", io, lane, channels, channel: int(channels) }));
  }

  function store(lane = pick(LANES), channels = pick([1, 1, 2, 3, 3, 4, 5])) {
    const io = operand(lane, count * channels, { stride: channels * LANE_BYTES[lane], isOutput: true });
    step({ op: "store", io, lane, args: Array.from({ length: channels }, () => value(typeOf({ lane }))) });
  }

  function gather(lane = pick(LANES)) {
    const last = constant("i32", TABLE_BYTES - 1);
    const offset = int(8) ? op("and", "i32", value("i32"), last) : last;
    return step({ op: "gather", io: operand(lane, TABLE_BYTES / LANE_BYTES[lane] + 1), lane, args: [offset] });
  }

  const assign = (variable) => step({ op: "assign", args: [variable, value(steps[variable].type)] });
  const read = (variable) => inReach.push(op("read", steps[variable].type, variable));

  function repeat(depth) {
    const own = Array.from({ length: 1 + int(3) }, () => pick(TYPES)).map((type) => op("variable", type, value(type)));
    const outside = [inReach, variables];
    const times = int(2)
      ? constant("i32", int(5))
      : op("and", "i32", step({ op: "uniform", io: operand("u8", 1), lane: "u8", at: 0 }), constant("i32", 3));
    inReach = [...inReach, step({ op: "repeat", args: [times] })];
    variables = [...variables, ...own];
    own.forEach(read);
    body(2 + int(12), depth + 1);
    own.forEach(assign);
    step({ op: "end" });
    [inReach, variables] = outside;
    own.filter(() => int(4)).forEach(read);
  }

  function body(length, depth) {
    for (let n = 0; n < length; n++) {
      const kind = int(depth > 0 ? 30 : 60);
      const lane = pick(LANES);
      if (kind === 0) load();
      else if (kind === 1) inReach.push(step({ op: "uniform", io: operand(lane, 4), lane, at: int(4) }));
      else if (kind === 2) inReach.push(step({ op: "index" }));
      else if (kind === 3) inReach.push(gather());
      else if (kind === 4 && depth < 2) repeat(depth);
      else if (kind === 5) {
        const io = operands.push({ bytes: new Uint8Array(FLAG_BYTES), stride: 0, isOutput: true, isFlag: true }) - 1;
        step({ op: "flag", io, args: [op("and", "i32", mask(), comparison("equal"))] });
      } else if (kind > 12) inReach.push(primitive(pick(PRIMITIVES)));
      else if (depth === 0) store();
      else if (kind < 9) step({ op: "until", args: [mask()] });
      else (kind < 11 ? assign : read)(pick(variables));
    }
  }

  for (const lane of ["f32", "f64", pick(LANES)]) load(lane);
  body(size, 0);
  for (const lane of TYPES) store(lane);
  return { loop: { steps, items: pick([count, count, 1, 4096]) }, operands };
}

/** Runs a program of one instruction, in the layout of native/src/program.h. Several rows are shared among threads. */
export function runKernel(machine, { params }, operands, count, { strip = count, rows = 1 } = {}) {
  const listOf = (items) => [items.length, ...items.flat()];
  const [FIRST_TAP, FIRST_BUFFER] = [2, 2];
  const taps = listOf(operands.map(({ rowBytes = 0 }, i) => [FIRST_BUFFER + i, rowBytes, 0]));
  const addresses = listOf(operands.map(({ stride = 0 }, i) => [FIRST_TAP + i, 0, stride]));
  const instruction = [machine.stripKernel("loop"), 1, ...addresses, ...listOf(params)];
  const program = Int32Array.from([0, 0, 1, rows, count, 0, strip, 1, 0, ...taps, 1, ...instruction]);
  const updated = operands.flatMap(({ isOutput }, i) => (isOutput ? [FIRST_BUFFER + i] : []));
  const rowNumbers = Int32Array.from({ length: rows }, (_, row) => row);
  machine.stream(program, [new Uint8Array(1), rowNumbers, ...operands.map(({ bytes }) => bytes)], Infinity, updated);
}

/** Whole numbers below n, from a seed. */
export function randomInts(seed) {
  let state = seed;
  return (n) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * n);
  };
}
