// Turns the steps of a loop into operations on vectors. An f64 becomes two vectors, channels become permutations,
// and whatever a target lacks is built from what it has.
import { LANE_BYTES, type Loop, type LoopLane, type Primitive, type Step, type Type, typeOf } from "./loop.ts";
import { CURSOR_BYTES, FRAME, type Target } from "./target.ts";
import { type Access, ANY, type Op, Vectors, ZERO } from "./vectors.ts";

/** How an address moves from item to item. */
export interface Cursor {
  readonly itemBytes: number;
  readonly isOutput: boolean;
}

export interface Lowered {
  readonly vectors: Vectors;
  /** One for each `io`. */
  readonly cursors: readonly Cursor[];
}

/** One vector, or two for an f64: the first half of each block's items, and the second. */
type Parts = Op[];

type StepOf<Name> = Extract<Step, { op: Name }>;

interface Repeat {
  readonly start: number;
  /** Absent if it runs once. */
  readonly turn: Op | undefined;
  /** The mask of the items that have not left it, unless none can. */
  readonly going: Op | undefined;
}

const BITWISE = new Set(["and", "or", "xor", "andNot"]);
const STILL: Cursor = { itemBytes: 0, isOutput: false };

/** The bytes of the one NaN that is stored, and of a mask for all but the sign. */
const NAN = { f32: [0, 0, 0xc0, 0x7f], f64: [0, 0, 0, 0, 0, 0, 0xf8, 0x7f] };
const MAGNITUDE = { f32: [255, 255, 255, 127], f64: [255, 255, 255, 255, 255, 255, 255, 127] };

export const lower = (loop: Loop, target: Target): Lowered => new Lowering(loop.steps, target).run();

/** In place of a `repeat`. */
const OUTSIDE = -1;

interface Outline {
  /** How many times each step is named. */
  readonly uses: Int32Array;
  /** The `repeat` around each step. */
  readonly parents: readonly number[];
  readonly hasUntil: ReadonlySet<number>;
  /** The `end` of each `repeat`, and the last `read` of each variable whose value is used. */
  readonly ends: ReadonlyMap<number, number>;
}

function outline(steps: readonly Step[]): Outline {
  const uses = new Int32Array(steps.length);
  for (const step of steps) if ("args" in step) for (let k = 0; k < step.args.length; k++) uses[step.args[k]]++;
  const found = { uses, parents: [] as number[], hasUntil: new Set<number>(), ends: new Map<number, number>() };
  if (!steps.some(({ op }) => op === "repeat")) return found;
  let parent = OUTSIDE;
  for (const [i, step] of steps.entries()) {
    found.parents.push(parent);
    if (step.op === "repeat") parent = i;
    else if (step.op === "until") found.hasUntil.add(parent);
    else if (step.op === "read" && uses[i] > 0) found.ends.set(step.args[0], i);
    else if (step.op === "end") {
      found.ends.set(parent, i);
      parent = found.parents[parent];
    }
  }
  return found;
}

class Lowering {
  readonly #steps: readonly Step[];
  readonly #target: Target;
  readonly #vectors: Vectors;
  readonly #values: Parts[] = [];
  readonly #cursors: Cursor[] = [];
  readonly #open: Repeat[] = [];
  /** The masks of f64 comparisons, before they were narrowed. */
  readonly #wideMasks = new Map<Op, Parts>();
  readonly #outline: Outline;

  constructor(steps: readonly Step[], target: Target) {
    this.#steps = steps;
    this.#target = target;
    this.#vectors = new Vectors(target);
    this.#outline = outline(steps);
    for (const step of steps) if ("io" in step) while (this.#cursors.length <= step.io) this.#cursors.push(STILL);
  }

  run(): Lowered {
    for (let i = 0; i < this.#steps.length; i++) this.#values.push(this.#step(this.#steps[i], i) ?? []);
    return { vectors: this.#vectors, cursors: this.#cursors };
  }

  #step(step: Step, index: number): Parts | undefined {
    const v = this.#vectors;
    const a = "args" in step ? this.#values[step.args[0]] : [];
    const both = (op: Op): Parts => (typeOf(step) === "f64" ? [op, op] : [op]);
    switch (step.op) {
      case "constant":
        return both(v.constant(step.type, step.value));
      case "uniform":
        return both(v.fetch("broadcast", { base: step.io, offset: step.at * LANE_BYTES[step.lane], lane: step.lane }));
      case "index":
        return [this.#index()];
      case "load":
        this.#cursors[step.io] = { itemBytes: step.channels * LANE_BYTES[step.lane], isOutput: false };
        return this.#load(step.io, step.lane, step.channels, step.channel, []);
      case "gather": {
        // The offsets are read from the frame, where a constant is not.
        const offsets = a[0].name === "constant" ? v.pure("move", a) : a[0];
        const gathered = v.fetch("gather", { base: step.io, offset: 0, lane: step.lane }, [offsets]);
        return step.lane === "f64" ? this.#load(FRAME, "f64", 1, 0, [gathered]) : [gathered];
      }
      case "store":
        return void this.#store(step);
      case "flag":
        return void this.#flag(step.io, a[0]);
      case "variable":
        return a.map((start) => v.ordered("move", [start], { isShared: false }));
      case "read":
        return a.map((variable) => v.ordered("read", [variable]));
      case "assign":
        return void this.#assign(step);
      case "repeat":
        return [this.#repeat(step, index)];
      case "until": {
        const going = this.#going() as Op;
        v.ordered("andNot", [going, a[0]], { into: going });
        return void v.ordered("exitUnless", [going]);
      }
      case "end": {
        const turn = this.#open.pop()?.turn;
        if (turn) v.ordered("add i32", [turn, v.constant("i32", 1)], { into: turn });
        return void v.end(turn !== undefined);
      }
      default:
        return this.#primitive(step.op, step.type, step.args);
    }
  }

  #primitive(name: Primitive, type: Type, args: readonly number[]): Parts {
    const v = this.#vectors;
    const first = this.#steps[args[0]];
    const from = typeOf(first);
    const a = this.#values[args[0]];
    const b = this.#values[args[1]];
    switch (name) {
      case "bits":
        return a;
      case "lowWord":
      case "highWord":
        return [v.words(name === "lowWord" ? "evens" : "odds", a[0], a[1])];
      case "fromWords":
        return this.#zip(a[0], b[0]);
      case "convert":
        return this.#convert(a, from, type);
      case "abs":
        if (type === "i32") return [v.pure("abs i32", a)];
        return a.map((part) => v.pure("and", [part, v.pattern(MAGNITUDE[type])]));
      case "shl":
      case "shr":
      case "shrUnsigned": {
        const count = this.#steps[args[1]];
        if (count.op !== "constant") return [this.#shift(name, a[0], b[0])];
        // NEON cannot shift right by 0.
        return count.value & 31 ? [v.pure(`${name} by`, a, count.value & 31)] : a;
      }
      case "less":
      case "lessOrEqual":
      case "equal": {
        const masks = a.map((part, i) => this.#binary(name, from, part, b[i]));
        if (from !== "f64") return masks;
        const narrowed = v.words("evens", masks[0], masks[1]);
        this.#wideMasks.set(narrowed, masks);
        return [narrowed];
      }
      case "addProduct":
        return a.map((part, i) => this.#addProduct(type, part, b[i], this.#values[args[2]][i]));
      case "select":
        return this.#masksFor(a[0], b).map((mask, i) =>
          this.#select(mask, b[i], this.#values[args[2]][i], this.#outline.uses[args[0]] === 1),
        );
      default:
        return a.map((part, i) => (b ? this.#binary(name, type, part, b[i]) : v.pure(`${name} ${type}`, [part])));
    }
  }

  #binary(name: Primitive, type: Type, a: Op, b: Op): Op {
    const v = this.#vectors;
    const typed = BITWISE.has(name) ? name : `${name} ${type}`;
    if (this.#target.has(typed)) return v.pure(typed, [a, b]);
    if (name === "lessOrEqual") return v.pure("xor", [this.#binary("less", type, b, a), v.constant("i32", -1)]);
    if (name === "min") return this.#select(this.#binary("less", type, a, b), a, b);
    if (name === "max") return this.#select(this.#binary("less", type, b, a), a, b);
    throw new Error(`a loop has no primitive "${typed}"`);
  }

  #addProduct(type: Type, a: Op, b: Op, c: Op): Op {
    const fused = `addProduct ${type}`;
    if (this.#target.has(fused)) return this.#vectors.pure(fused, [a, b, c]);
    return this.#binary("add", type, a, this.#binary("mul", type, b, c));
  }

  #select(mask: Op, yes: Op, no: Op, isOnlyUse = true): Op {
    const fused = `select ${mask.name}`;
    if (isOnlyUse && !mask.isShared && this.#target.has(fused))
      return this.#vectors.pure(fused, [...mask.args, yes, no]);
    return this.#vectors.pure("select", [mask, yes, no]);
  }

  #zip(a: Op, b: Op): Parts {
    return [this.#vectors.words("zipLow", a, b), this.#vectors.words("zipHigh", a, b)];
  }

  #masksFor(mask: Op, value: Parts): Parts {
    return value.length === 1 ? [mask] : (this.#wideMasks.get(mask) ?? this.#zip(mask, mask));
  }

  #convert(a: Parts, from: Type, to: Type): Parts {
    const v = this.#vectors;
    if (from === to) return a;
    const convert = (part: Op): Op => v.pure(`convert ${from} ${to}`, [part]);
    // An instruction converts the low half of each block to f64, or f64 to that half.
    if (to === "f64") return [convert(a[0]), convert(v.words("highHalves", a[0], a[0]))];
    return [from === "f64" ? v.words("lowHalves", convert(a[0]), convert(a[1])) : convert(a[0])];
  }

  #shift(name: Primitive, a: Op, count: Op): Op {
    const v = this.#vectors;
    const bits = (mask: number): Op => v.pure("and", [count, v.constant("i32", mask)]);
    if (this.#target.has(name)) return v.pure(name, [a, bits(31)]);
    const isClear = (bit: number): Op => v.pure("equal i32", [bits(bit), v.constant("i32", 0)]);
    return [1, 2, 4, 8, 16].reduce((x, bit) => this.#select(isClear(bit), x, v.pure(`${name} by`, [x], bit)), a);
  }

  /** A short row is padded with its last item, so the index must not count past that. */
  #index(): Op {
    const v = this.#vectors;
    const [first, last] = [0, 1].map((i) =>
      v.fetch("broadcast", { base: FRAME, offset: (this.#cursors.length + i) * CURSOR_BYTES, lane: "i32" }),
    );
    return v.pure("min i32", [v.pure("add i32", [first, v.laneNumbers()]), last]);
  }

  /** The items of one block take up several blocks' worth of memory, or less than one. This is chunk `number`. */
  #chunk(base: number, itemBytes: number, number: number): Required<Omit<Access, "lane">> {
    const size = this.#target.blockBytes;
    const gap = (size / 4) * itemBytes;
    return { base, offset: number * size, bytes: Math.min(size, gap - number * size), gap };
  }

  #load(base: number, lane: LoopLane, channels: number, channel: number, within: Op[]): Parts {
    const v = this.#vectors;
    const size = this.#target.blockBytes;
    const bytes = LANE_BYTES[lane];
    const width = Math.max(4, bytes);
    // A signed value goes to the top of its word, and is shifted down.
    const padding = lane === "i16" ? 2 : 0;
    const chunk = (number: number): Op => v.fetch("load", this.#chunk(base, channels * bytes, number), [...within]);
    return (lane === "f64" ? [0, size] : [0]).map((start) => {
      const order: number[] = [];
      for (let i = start; i < start + size; i++) {
        const byte = (i % width) - padding;
        order.push(byte < 0 ? ANY : byte < bytes ? (Math.floor(i / width) * channels + channel) * bytes + byte : ZERO);
      }
      const part = v.permute(chunk, order);
      return padding ? v.pure("shr by", [part], 16) : part;
    });
  }

  #store({ io, lane, args }: StepOf<"store">): void {
    const v = this.#vectors;
    const size = this.#target.blockBytes;
    const bytes = LANE_BYTES[lane];
    const width = Math.max(4, bytes);
    const itemBytes = args.length * bytes;
    this.#cursors[io] = { itemBytes, isOutput: true };
    const parts = args
      .flatMap((arg) => this.#values[arg])
      .map((part) =>
        lane === "f32" || lane === "f64"
          ? this.#select(this.#binary("equal", lane, part, part), part, v.pattern(NAN[lane]))
          : part,
      );
    for (let number = 0; number < itemBytes / 4; number++) {
      const access = this.#chunk(io, itemBytes, number);
      const order: number[] = [];
      for (let at = access.offset; at < access.offset + size; at++) {
        const channel = Math.floor((at % itemBytes) / bytes);
        const inChannel = Math.floor(at / itemBytes) * width + (at % bytes);
        order.push(at < access.gap ? (channel * size * width) / 4 + inChannel : ANY);
      }
      v.ordered("store", [v.permute((source) => parts[source], order)], { access, isShared: false });
    }
  }

  #going(): Op | undefined {
    return this.#open.at(-1)?.going;
  }

  #flag(io: number, mask: Op): void {
    const v = this.#vectors;
    const going = this.#going();
    const raised = going ? v.ordered("and", [mask, going]) : mask;
    v.begin();
    v.ordered("exitUnless", [raised]);
    const access = { base: io, offset: 0, bytes: this.#target.blockBytes / 4, gap: 0 };
    v.ordered("store", [v.constant("i32", -1)], { access });
    v.end(false);
  }

  #repeat({ args }: StepOf<"repeat">, start: number): Op {
    const v = this.#vectors;
    const times = this.#steps[args[0]];
    const zero = v.constant("i32", 0);
    const turn = times.op === "constant" && times.value === 1 ? undefined : v.ordered("move", [zero]);
    let going = this.#going();
    if (this.#outline.hasUntil.has(start))
      going = v.ordered("move", [going ?? v.constant("i32", -1)], { isShared: false });
    this.#open.push({ start, turn, going });
    v.begin();
    if (!turn) return zero;
    const now = v.ordered("read", [turn]);
    v.ordered("exitUnless", [v.pure("less i32", [now, this.#values[args[0]][0]])]);
    return now;
  }

  #assign({ args: [variable, value] }: StepOf<"assign">): void {
    const v = this.#vectors;
    const { start = OUTSIDE, going } = this.#open.at(-1) ?? {};
    const { parents, ends } = this.#outline;
    // An item that has left may go on changing a variable that nothing reads afterwards.
    const isPrivate = parents[variable] === parents[start] && (ends.get(variable) ?? 0) < (ends.get(start) ?? 0);
    const parts = this.#values[value];
    const masks = going && !isPrivate && this.#masksFor(parts.length > 1 ? v.ordered("read", [going]) : going, parts);
    for (const [i, into] of this.#values[variable].entries())
      v.ordered(masks ? "select" : "move", masks ? [masks[i], parts[i], into] : [parts[i]], { into, isShared: false });
  }
}
