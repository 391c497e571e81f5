// Chooses the kernels that compute a stage's term, in the narrowest lanes that its ranges allow.
import type { Scalar } from "../../numbers/types.ts";
import { axis, EDGES } from "../axis.ts";
import type { Machine } from "../machine.ts";
import { LANES, type Lane, type Scalars, union } from "../storage.ts";
import { matchMatrix } from "./colour-matrix.ts";
import { type CompoundCall, compoundFor, type Uses } from "./compounds.ts";
import { entriesOf, firstIndexOf, prefersByteTables, prefersTable, tableBytes } from "./costs.ts";
import type { Instruction, Operand, Param } from "./instructions.ts";
import { INTEGER_RULES, ONE, plainSum } from "./integers.ts";
import { functionNumber } from "./memo.ts";
import { pickBytes, planPicks } from "./picks.ts";
import { type Stages, tapInPlace } from "./stages.ts";
import { matchSum, type SumMatch, sumKernel } from "./sums.ts";
import { BYTE_VALUES } from "./tables.ts";
import {
  assume,
  type Buffer,
  constant,
  type FormOf,
  isReal,
  isUniform,
  laneFor,
  laneOfSource,
  laneWithin,
  makeTerm,
  numberIn,
  type Source,
  type Stage,
  type Table,
  type Term,
  uniform,
  VARIES,
} from "./terms.ts";

/** The terms that earlier passes compute: see passes.ts. */
export interface Hoisting {
  isHoisted(term: Term): boolean;
  bufferOf(term: Term): Buffer;
}

export interface Surroundings {
  readonly stages: Stages;
  readonly machine: Machine;
  /** Absent in the pass of a line, which reads lines in place. */
  readonly hoisting: Hoisting | undefined;
}

/** An operand that holds a term, or at least its low bits, in a lane. */
interface Placed {
  readonly operand: Operand;
  readonly lane: Lane;
}

const bytesIn = (lane: Lane): number => LANES[lane].bytes;

/** Kernels that only move values exist for one lane of each size. */
const movingLane = (lane: Lane): string => ({ 1: "u8", 2: "u16", 4: "i32" })[bytesIn(lane)] ?? "i64";

const constantData = (data: ArrayBufferView): Operand => ({ kind: "data", read: () => data, moves: false });

/** The low bits of their results depend only on the low bits of their operands. */
const MODULAR = ["mul", "and", "or", "xor"];
const ONLY_32_BITS = ["quot", "floorDiv", "shl", "shr", "pow", "wrapIndex", "pixelNumber"];
/** How many of their operands are strips. The rest are params. */
const STRIPS: Readonly<Record<string, number>> = { wrapIndex: 1, pixelNumber: 2 };

/** Terms of this height and its multiples are computed first, which bounds how deep the scheduler recurses. */
const MAX_RECURSION = 256;

export const scheduleStage = (stage: Stage, lane: Lane, surroundings: Surroundings): Instruction[] =>
  new StageScheduler(stage, surroundings).finish(lane);

class StageScheduler implements Uses {
  readonly #stage: Stage;
  readonly #surroundings: Surroundings;
  readonly #instructions: Instruction[] = [];
  readonly #placed = new Map<Term, Placed[]>();
  readonly #splits = new Map<Term, Placed>();
  readonly #users: ReadonlyMap<Term, number>;

  constructor(stage: Stage, surroundings: Surroundings) {
    this.#stage = stage;
    this.#surroundings = surroundings;
    const users = new Map([[stage.term, 1]]);
    for (const term of users.keys())
      if (!this.isComputedApart(term))
        for (const operand of new Set(term.operands)) users.set(operand, (users.get(operand) ?? 0) + 1);
    this.#users = users;
  }

  finish(lane: Lane): Instruction[] {
    const { term, depth } = this.#stage;
    const tall = [...this.#users.keys()].filter(
      ({ height, form }) => height > 0 && height % MAX_RECURSION === 0 && form.kind !== "sample",
    );
    for (const each of tall.sort((a, b) => a.height - b.height)) this.#operand(each, laneFor(each));
    const operand = this.#operand(term, lane);
    const last = this.#instructions.at(-1);
    const output: Operand = { kind: "output" };
    if (last?.operands[0] === operand) last.operands[0] = output;
    else
      this.#instructions.push({
        kernel: "copy",
        term,
        lane,
        depth,
        operands: [output, operand],
        params: [bytesIn(lane)],
      });
    return this.#instructions;
  }

  isSingle(term: Term): boolean {
    return isUniform(term) || (this.#isHoisted(term) && (term.varies & VARIES.COLUMN) === 0);
  }

  isComputedApart(term: Term): boolean {
    if (this.#placed.has(term) || this.#isHoisted(term) || this.#holderOf(term)) return true;
    return prefersTable(term, this.#surroundings.machine.simd);
  }

  hasOneUser(term: Term): boolean {
    return this.#users.get(term) === 1;
  }

  #isHoisted(term: Term): boolean {
    return this.#surroundings.hoisting?.isHoisted(term) ?? false;
  }

  /** The other stage that computes a term, if there is one. */
  #holderOf(term: Term): Stage | undefined {
    const holder = term.form.kind === "tap" ? undefined : this.#surroundings.stages.holding(term);
    return holder === this.#stage ? undefined : holder;
  }

  /** `depth` is the number of values that the kernel counts for each column, if that is not the term's. */
  #emit(
    kernel: string,
    term: Term,
    lane: Lane,
    inputs: Operand[],
    params: readonly Param[] = [],
    depth = term.depth,
  ): Placed {
    const operand: Operand = { kind: "register", register: { cellBytes: term.depth * bytesIn(lane) } };
    this.#instructions.push({ kernel, term, lane, depth, operands: [operand, ...inputs], params });
    return { operand, lane };
  }

  /** A strip of a term in a lane of its domain: its value if that fits, and otherwise its low bits. */
  #operand(term: Term, lane: Lane): Operand {
    if (isUniform(term)) return { kind: "fill", term, lane };
    const known = this.#placed.get(term) ?? [];
    const exact = laneFor(term);
    const isSame = (placed: Placed): boolean => bytesIn(placed.lane) === bytesIn(lane);
    const isEnough = (placed: Placed): boolean => bytesIn(placed.lane) >= Math.min(bytesIn(exact), bytesIn(lane));
    let placed = known.find(isSame) ?? known.find(isEnough);
    if (!placed) {
      // Floats are cut to int32 first, so a narrower lane would only be a detour.
      const isCut = term.form.kind === "convert" && isReal(term.operands[0]) && lane === "i32";
      placed = this.#produce(term, isCut || bytesIn(lane) < bytesIn(exact) ? lane : exact);
      known.push(placed);
      this.#placed.set(term, known);
    }
    if (isSame(placed)) return placed.operand;
    // Two lanes of one size hold the same bits, and the term's range says how to read them.
    const from = bytesIn(placed.lane) === bytesIn(exact) ? exact : placed.lane;
    const converted = this.#emit(`convert ${from} ${lane}`, term, lane, [placed.operand]);
    known.push(converted);
    return converted.operand;
  }

  #single(term: Term): Operand {
    if (isUniform(term)) return { kind: "single", term, lane: laneFor(term) };
    return { kind: "rowValue", buffer: (this.#surroundings.hoisting as Hoisting).bufferOf(term) };
  }

  /** Computes at least as many low bits of a term as `enough` holds. */
  #produce(term: Term, enough: Lane): Placed {
    const { form, operands, table } = term;
    const holder = this.#holderOf(term);
    if (holder) return this.#produce(tapInPlace(holder, term), enough);
    if (this.#isHoisted(term)) return this.#readHoisted(term);
    if (table && prefersTable(term, this.#surroundings.machine.simd)) return this.#lookUp(term, table, enough);
    const sum = matchSum(term, (inner) => this.isComputedApart(inner));
    if (sum) return this.#sum(sum, term, enough);
    const compound = compoundFor(term, enough, this, this.#surroundings.machine);
    if (compound) return this.#compound(term, compound);
    switch (form.kind) {
      case "tap":
      case "rowGather":
        return { operand: form, lane: laneOfSource(form.source) };
      case "line":
        return this.#readBuffer(form.buffer, term, 1);
      case "primitive":
        return this.#primitive(term, form, enough);
      case "convert":
        return this.#convert(term, form, enough);
      case "plane":
        return this.#plane(operands[0], form.index);
      case "merge":
        return this.#merge(term, enough);
      case "gather": {
        const { items, itemSize } = form;
        const inputs: Operand[] = [this.#operand(operands[0], "i32"), { kind: "buffer", buffer: items }];
        const params = [itemSize * bytesIn(items.lane), items.size / itemSize];
        return this.#emit("gather", term, items.lane, inputs, params, term.depth / itemSize);
      }
      case "list":
        return this.#gatherFromList(term, operands[0], form.values, enough);
      case "recall": {
        const inputs: Operand[] = [...operands.map((operand) => this.#operand(operand, "f64")), { kind: "memo" }];
        return this.#emit("recall", term, "f64", inputs, [functionNumber(form.function), form.trustedFromBit]);
      }
      case "pick":
        return this.#pick(term, form);
      default:
        throw new Error(`a ${form.kind} term has no kernel`);
    }
  }

  #readBuffer(buffer: Buffer, { depth }: Term, bufferRows: number): Placed {
    const { rows, columns } = this.#stage.raster;
    const source = { ...buffer, raster: { rows: bufferRows, columns }, depth };
    return { operand: { kind: "tap", source, rows: axis(rows), shift: 0 }, lane: buffer.lane };
  }

  #readHoisted(term: Term): Placed {
    const buffer = (this.#surroundings.hoisting as Hoisting).bufferOf(term);
    if (this.isSingle(term))
      return this.#emit(`fill ${movingLane(buffer.lane)}`, term, buffer.lane, [this.#single(term)]);
    return this.#readBuffer(buffer, term, term.varies & VARIES.ROW ? this.#stage.raster.rows : 1);
  }

  #sum(sum: SumMatch, term: Term, enough: Lane): Placed {
    const { kernel, inputs, inputLane, lane, data, params } = sumKernel(sum, term, enough);
    return this.#emit(kernel, term, lane, [data, ...inputs.map((input) => this.#operand(input, inputLane))], params);
  }

  #compound(term: Term, { kernel, inputs, steps, lane }: CompoundCall): Placed {
    const operands = inputs.map(({ term: input, isSingle }) =>
      isSingle ? this.#single(input) : this.#operand(input, laneFor(input)),
    );
    return this.#emit(kernel, term, lane, operands, [steps]);
  }

  #merge(term: Term, lane: Lane): Placed {
    const hasMatrixKernel = this.#surroundings.machine.simd.startsWith("avx");
    const matrix = hasMatrixKernel && lane === "u8" && matchMatrix(term, (inner) => this.isComputedApart(inner));
    if (matrix) return this.#emit("colourMatrix", term, lane, [this.#operand(matrix.source, lane), matrix.rows], [], 1);
    const planes = term.operands.map((plane) => this.#operand(plane, lane));
    return this.#emit(`merge ${movingLane(lane)}`, term, lane, planes, [planes.length], 1);
  }

  #primitive(term: Term, { name }: FormOf<"primitive">, enough: Lane): Placed {
    const { operands } = term;
    let lane = enough;
    if (term.domain === "int" && !MODULAR.includes(name))
      lane = ONLY_32_BITS.includes(name)
        ? "i32"
        : laneWithin([term], () => union(term.range, ...operands.map(({ range }) => range)));
    const strips = STRIPS[name] ?? operands.length;
    const inputs = operands.slice(0, strips).map((operand) => this.#operand(operand, lane));
    if (name === "abs" && LANES[lane].range[0] === 0) return { operand: inputs[0], lane };
    const params = operands.slice(strips).map((operand) => () => numberIn(operand));
    return this.#emit(`${name} ${lane}`, term, lane, inputs, params);
  }

  #convert(term: Term, form: FormOf<"convert">, enough: Lane): Placed {
    const [source] = term.operands;
    const lane = bytesIn(enough) < bytesIn(form.lane) ? enough : form.lane;
    if (source.domain === term.domain) return { operand: this.#operand(source, lane), lane };
    const from = source.domain === "int" ? "i32" : source.domain;
    const to = isReal(source) ? lane : form.lane;
    return this.#emit(`convert ${from} ${to}`, term, to, [this.#operand(source, from)]);
  }

  #gatherFromList(term: Term, index: Term, values: () => ArrayLike<Scalar>, lane: Lane): Placed {
    const list: Scalars & ArrayBufferView = new LANES[lane].array(values().length);
    const read = (): ArrayBufferView => {
      const given = values();
      for (let i = 0; i < list.length; i++) list[i] = given[i];
      return list;
    };
    const inputs: Operand[] = [this.#operand(index, "i32"), { kind: "data", read, moves: term.updates !== undefined }];
    return this.#emit("gather", term, lane, inputs, [bytesIn(lane), list.length]);
  }

  /** A byte table is indexed by the low byte of its root, less its first index, and gives one byte of the result. */
  #lookUp(term: Term, table: Table, enough: Lane): Placed {
    const { root, span, values } = table;
    const { depth, updates } = term;
    if (enough !== "u8" && !prefersByteTables(term, table, this.#surroundings.machine.simd))
      return this.#gatherFromList(term, INTEGER_RULES.sub(root, constant(span[0])), values, enough);
    const first = firstIndexOf(table);
    const index = this.#operand(first === 0 ? root : INTEGER_RULES.sub(root, constant(first)), "u8");
    const byteTable = (result: Term, byteOf: (value: number) => number): Placed => {
      const bytes = new Uint8Array(BYTE_VALUES);
      const read = (): Uint8Array => {
        const all = values();
        for (let i = 0; i < all.length; i++) bytes[(span[0] - first + i) & 255] = byteOf(all[i]);
        return bytes;
      };
      const data: Operand = { kind: "data", read, moves: updates !== undefined };
      return this.#emit("table", result, "u8", [index, data], [entriesOf(table)]);
    };
    if (enough === "u8") return byteTable(term, (value) => value);
    const count = tableBytes(term);
    assume([term], () => tableBytes(term) <= count);
    const lowest = uniform("int", () => term.range[0], updates);
    const parts = Array.from({ length: count }, (_, byte) => {
      const form = { kind: "tabulated" } as const;
      const digit = makeTerm({ form, domain: "int", depth, varies: VARIES.DATA, bounds: () => LANES.u8.range });
      this.#placed.set(digit, [byteTable(digit, (value) => (value - numberIn(lowest)) >>> (8 * byte))]);
      return { term: digit, weight: byte === 0 ? ONE : constant(1 << (8 * byte)) };
    });
    const total = plainSum(parts, lowest);
    return this.#sum({ parts, bias: lowest, total, shift: constant(0), clamps: false }, term, enough);
  }

  #plane(source: Term, index: number): Placed {
    const lane = laneFor(source);
    const split = this.#splits.get(source) ?? this.#split(source, lane);
    this.#splits.set(source, split);
    const { register } = split.operand as Extract<Operand, { kind: "register" }>;
    return { operand: { kind: "register", register, bytesBefore: index * bytesIn(lane) }, lane };
  }

  /** Fills one register with all the planes of a term. */
  #split(source: Term, lane: Lane): Placed {
    const { form, depth, operands } = source;
    const planeBytes = (columns: number): number => columns * bytesIn(lane);
    if (form.kind !== "sample")
      return this.#emit(
        `split ${movingLane(lane)}`,
        source,
        lane,
        [this.#operand(source, lane)],
        [depth, planeBytes],
        1,
      );
    const { picture, dims, edge } = form;
    const positionLane = laneFor(operands[0]);
    const inputs: Operand[] = [
      ...operands.map((each) => this.#operand(each, positionLane)),
      { kind: "buffer", buffer: picture },
    ];
    const params = [dims[0], dims[1], depth, EDGES.indexOf(edge), planeBytes];
    return this.#emit(`sample ${picture.lane} ${positionLane} ${lane}`, source, lane, inputs, params, 1);
  }

  #pick(term: Term, { source, columns }: FormOf<"pick">): Placed {
    const lane = laneFor(term);
    const width = pickBytes(this.#surroundings.machine.simd);
    const cellBytes = term.depth * bytesIn(lane);
    // A stage has slack for the shuffle's window, which a short row of a buffer lacks.
    const isReadable =
      laneOfSource(source) === lane && ("term" in source || source.raster.columns * cellBytes >= 2 * width);
    const row: Source = isReadable
      ? source
      : { term: tapInPlace(source, term), raster: source.raster, depth: source.depth };
    const { offsets, indices } = planPicks(columns, source.raster.columns, cellBytes, width);
    const inputs: Operand[] = [{ kind: "row", source: row }, constantData(offsets), constantData(indices)];
    return this.#emit("pick", term, lane, inputs, [offsets.length / 2, columns.length * cellBytes]);
  }
}
