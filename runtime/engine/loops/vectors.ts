// Operations on whole vectors, which any target can encode one by one. Each is made only once.
import type { LoopLane, Type } from "./loop.ts";
import { byteOrder, FRAME, POOL, type Target, type WORD_ORDERS } from "./target.ts";

/** The memory that an operation reads or writes. */
export interface Access {
  readonly base: number;
  readonly offset: number;
  readonly lane?: LoopLane;
  /** For each block of a vector, and from one block to the next. */
  readonly bytes?: number;
  readonly gap?: number;
}

/** The life of a value from one use to the next. */
export interface Span {
  readonly value: Op;
  readonly first: number;
  last: number;
  uses: number;
  /** Its first register, or -1 if the value waits in memory. */
  register: number;
  readonly previous: Span | undefined;
  next: Span | undefined;
}

let nextId = 0;

/** One operation, and the value that it gives. That value is several vectors side by side, unless it is shared. */
export class Op {
  readonly id = nextId++;
  readonly name: string;
  readonly args: Op[];
  /** Whether it is the same for all items, so that one vector holds it. */
  isShared = true;
  /** Whether it is also the same throughout a call. */
  isFixed = true;
  immediate = 0;
  access: Access | undefined = undefined;
  /** The variable that takes the result. */
  into: Op | undefined = undefined;

  // allocate.ts fills in the rest.
  first = -1;
  last = -1;
  isNeeded = false;
  isVariable = false;
  /** The span in hand. A constant has none. */
  span: Span | undefined = undefined;
  /** Whether it is written to the frame. */
  hasSlot = false;
  base = FRAME;
  offset = 0;

  constructor(name: string, args: Op[]) {
    this.name = name;
    this.args = args;
    for (let i = 0; i < args.length; i++) {
      this.isShared &&= args[i].isShared;
      this.isFixed &&= args[i].isFixed;
    }
  }
}

/** In a permutation: a byte that must be 0, and one that does not matter. */
export const ZERO = -1;
export const ANY = -2;

const ARRAYS = { i32: Int32Array, f32: Float32Array, f64: Float64Array } as const;

export class Vectors {
  /** What runs once for each call, and what runs in each round. */
  readonly prologue: Op[] = [];
  readonly body: Op[] = [];
  readonly pool: Uint8Array[] = [];
  poolBytes = 0;
  readonly #target: Target;
  readonly #known = new Map<string, Op>();
  /** For each open block, the keys of the values that end with it. */
  readonly #scopes: string[][] = [[]];

  constructor(target: Target) {
    this.#target = target;
  }

  /** An operation that depends on nothing but its arguments. */
  pure(name: string, args: Op[], immediate = 0): Op {
    let key = `${name} ${immediate}`;
    for (let i = 0; i < args.length; i++) key += ` ${args[i].id}`;
    const known = this.#known.get(key);
    if (known) return known;
    const op = new Op(name, args);
    op.immediate = immediate;
    return this.#add(key, op);
  }

  /** Reads memory that the loop does not write. The argument of a load is the gather whose values it reads. */
  fetch(name: "load" | "broadcast" | "gather", access: Access, args: Op[] = []): Op {
    const key = `${name} ${access.base} ${access.offset} ${access.lane} ${args[0]?.id}`;
    const known = this.#known.get(key);
    if (known) return known;
    const op = new Op(name, args);
    op.access = access;
    // With an argument it varies as that does. The cursors in the frame move with each round.
    if (args.length === 0) {
      op.isShared = name === "broadcast";
      op.isFixed = op.isShared && access.base !== FRAME;
    }
    return this.#add(key, op);
  }

  #add(key: string, op: Op): Op {
    this.#known.set(key, op);
    if (op.isFixed) this.prologue.push(op);
    else {
      this.body.push(op);
      this.#scopes[this.#scopes.length - 1].push(key);
    }
    return op;
  }

  /** An operation that must stay where it is. */
  ordered(name: string, args: Op[], details?: Partial<Op>): Op {
    const op = Object.assign(new Op(name, args), details);
    op.isFixed = false;
    this.body.push(op);
    return op;
  }

  begin(): void {
    this.ordered("begin", []);
    this.#scopes.push([]);
  }

  end(repeats: boolean): void {
    this.ordered("end", [], { immediate: Number(repeats) });
    for (const key of this.#scopes.pop() ?? []) this.#known.delete(key);
  }

  #pooled(key: string, make: () => ArrayBufferView): Op {
    const known = this.#known.get(key);
    if (known) return known;
    const op = new Op("constant", []);
    const bytes = new Uint8Array(make().buffer);
    op.base = POOL;
    op.offset = this.poolBytes;
    this.pool.push(bytes);
    this.poolBytes += bytes.length;
    this.#known.set(key, op);
    return op;
  }

  constant(type: Type, value: number): Op {
    const array = ARRAYS[type];
    const key = `${type} ${Object.is(value, -0) ? "-0" : value}`;
    return this.#pooled(key, () => new array(this.#target.vectorBytes / array.BYTES_PER_ELEMENT).fill(value));
  }

  /** The number of each item within a round. */
  laneNumbers(): Op {
    const { vectorBytes, copies } = this.#target;
    const op = this.#pooled("lanes", () => new Int32Array((copies[0] * vectorBytes) / 4).map((_, i) => i));
    op.isShared = op.isFixed = false;
    return op;
  }

  /** The same bytes in each block. */
  pattern(bytes: readonly number[]): Op {
    return this.#pooled(bytes.join(), () => {
      const vector = new Uint8Array(this.#target.vectorBytes);
      for (let at = 0; at < vector.length; at += bytes.length) vector.set(bytes, at);
      return vector;
    });
  }

  words(name: keyof typeof WORD_ORDERS, a: Op, b: Op): Op {
    if (this.#target.has(name)) return this.pure(name, [a, b]);
    return this.permute((source) => (source ? b : a), byteOrder(name, this.#target.blockBytes));
  }

  /** Byte i of each block is byte `order[i]` of the same block of the sources, laid end to end. */
  permute(source: (number: number) => Op, order: readonly number[]): Op {
    const size = this.#target.blockBytes;
    const sourceOf = order.map((from) => (from < 0 ? from : Math.floor(from / size)));
    const used = [...new Set(sourceOf)].filter((number) => number >= 0);
    if (used.length === 1 && order.every((from, i) => from === ANY || from === used[0] * size + i))
      return source(used[0]);
    if (!this.#target.has("shuffle"))
      return used
        .map((number) => {
          const pattern = this.pattern(order.map((from, i) => (sourceOf[i] === number ? from % size : 0x80)));
          return this.pure("lookup", [source(number), pattern]);
        })
        .reduce((a, b) => this.pure("or", [a, b]));
    // A shuffle takes two sources and cannot write zeros, so each further source is merged into the result so far.
    if (used.length === 1 || order.includes(ZERO)) used.push(ZERO);
    let result = source(used[0]);
    for (let turn = 1; turn < used.length; turn++) {
      const pattern = order.map((from, i) => {
        if (sourceOf[i] === used[turn]) return size + (from & (size - 1));
        return turn === 1 ? from & (size - 1) : i;
      });
      const next = used[turn] === ZERO ? this.constant("i32", 0) : source(used[turn]);
      result = this.pure("shuffle", [result, this.pattern(pattern), next]);
    }
    return result;
  }
}
