// Chooses the instructions that compute a stage's term, in the narrowest lanes that its ranges allow. Bytes and 16-bit
// values go to kernels that are written by hand. Each run of wider terms becomes one generated loop.
import type { InstructionSet } from "../../../native/kernels.ts";
import type { Scalar } from "../../numbers/types.ts";
import { axis, EDGES } from "../axis.ts";
import { LANES, type Lane, union } from "../storage.ts";
import { matchMatrix } from "./colour-matrix.ts";
import { entriesOf, firstIndexOf, prefersByteTables, prefersTable, tableBytes } from "./costs.ts";
import {
  type Instruction,
  listOperand,
  type Operand,
  type Param,
  type ScheduledPass,
  type ScheduledStage,
} from "./instructions.ts";
import { INTEGER_RULES, ONE, plainSum } from "./integers.ts";
import { LoopBuilder, MAX_LOOP_PARTS, ONLY_IN_LOOPS, type Placed } from "./loop-builder.ts";
import { functionNumber } from "./memo.ts";
import type { Hoisting, Passes, Task } from "./passes.ts";
import { pickBytes, planPicks } from "./picks.ts";
import { type Stages, tapInPlace } from "./stages.ts";
import { matchSum, type SumCall, sumKernel } from "./sums.ts";
import { BYTE_VALUES } from "./tables.ts";
import {
  assume,
  constant,
  type FormOf,
  isUniform,
  laneFor,
  laneOfSource,
  laneWithin,
  type Memory,
  makeTerm,
  numberIn,
  type Source,
  type Stage,
  type Table,
  type Term,
  uniform,
  VARIES,
} from "./terms.ts";

interface Surroundings {
  readonly stages: Stages;
  readonly simd: InstructionSet;
  readonly hoisting: Hoisting;
  readonly isCareful: boolean;
}

const bytesIn = (lane: Lane): number => LANES[lane].bytes;

/** Kernels that only move values exist for one lane of each size. */
const movingLane = (lane: Lane): string => ({ 1: "u8", 2: "u16", 4: "i32" })[bytesIn(lane)] ?? "i64";

const constantData = (data: ArrayBufferView): Operand => ({ kind: "data", read: () => data, moves: false });

/** The low bits of their results depend only on the low bits of their operands. */
const MODULAR = ["mul", "and", "or", "xor"];

/** Terms of this height and its multiples are computed first, which bounds how deep the scheduler recurses. */
const MAX_RECURSION = 256;

export function schedulePass(task: Task, passes: Passes, simd: InstructionSet, isCareful: boolean): ScheduledPass {
  const { result, lane, stages, isKept } = task;
  const scheduled = new Map<Stage, ScheduledStage>();
  const visit = (stage: Stage, stageLane: Lane): void => {
    const hoisting = passes.hoisting(task, stage.raster);
    const instructions = new StageScheduler(stage, { stages, simd, hoisting, isCareful }).finish(stageLane);
    for (const operand of instructions.flatMap((instruction) => instruction.operands))
      if ("source" in operand && "term" in operand.source && !scheduled.has(operand.source))
        visit(operand.source, laneOfSource(operand.source));
    scheduled.set(stage, { stage, instructions, cellBytes: stage.depth * bytesIn(stageLane) });
  };
  visit(result, lane);
  return {
    stages: [...scheduled.values()],
    lane,
    size: result.raster.rows * result.raster.columns * result.depth,
    isKept,
  };
}

class StageScheduler {
  readonly #stage: Stage;
  readonly #surroundings: Surroundings;
  readonly #loops: LoopBuilder;
  readonly #placed = new Map<Term, Placed[]>();
  readonly #splits = new Map<Term, Placed>();

  constructor(stage: Stage, surroundings: Surroundings) {
    this.#stage = stage;
    this.#surroundings = surroundings;
    const { hoisting, simd, isCareful } = surroundings;
    this.#loops = new LoopBuilder(simd, isCareful, {
      hoisting,
      isInAnotherStage: (term) => this.#holderOf(term) !== undefined,
      placed: (term) => this.#known(term, laneFor(term)),
      place: (term) => this.#place(term, laneFor(term)),
    });
  }

  finish(lane: Lane): Instruction[] {
    const { term, depth, aside, raster } = this.#stage;
    const reached = new Set([term]);
    for (const each of reached)
      if (!this.#isComputedApart(each)) for (const operand of each.operands) reached.add(operand);
    const tall = [...reached].filter(
      ({ height, form }) =>
        height > 0 && height % MAX_RECURSION === 0 && form.kind !== "sample" && form.kind !== "repeat",
    );
    for (const each of tall.sort((a, b) => a.height - b.height)) this.#place(each, laneFor(each));
    const outputs = [{ term, lane, depth, from: this.#operand(term, lane), to: { kind: "output" } as Operand }];
    if (aside) {
      const source = { ...aside.memory, raster, depth: aside.term.depth };
      const from = this.#operand(aside.term, source.lane);
      outputs.push({ term: aside.term, lane: source.lane, depth: source.depth, from, to: { kind: "aside", source } });
    }
    const instructions = this.#loops.finish(raster.columns);
    for (const { from, to, ...values } of outputs) {
      // An instruction may write straight to memory, if nothing else reads its register.
      const [only, ...more] = instructions.filter(({ operands }) => operands.includes(from));
      const isOwn = from.kind === "register" && outputs.filter((each) => each.from === from).length === 1;
      if (isOwn && from.bytesBefore === undefined && only && more.length === 0)
        only.operands[only.operands.indexOf(from)] = to;
      else instructions.push({ kernel: "copy", ...values, operands: [to, from], params: [bytesIn(values.lane)] });
    }
    return instructions;
  }

  /** Whether a term is read from somewhere, and not computed from its operands. */
  #isComputedApart(term: Term): boolean {
    const { hoisting, simd } = this.#surroundings;
    if (this.#placed.has(term) || hoisting.isHoisted(term) || this.#holderOf(term)) return true;
    return prefersTable(term, simd);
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
    this.#loops.addCall({ kernel, term, lane, depth, operands: [operand, ...inputs], params });
    return { operand, lane };
  }

  /** Where a term already is, with as many of its low bits as a lane holds. */
  #known(term: Term, lane: Lane): Placed | undefined {
    const known = this.#placed.get(term) ?? [];
    const enough = Math.min(bytesIn(laneFor(term)), bytesIn(lane));
    return (
      known.find((each) => bytesIn(each.lane) === bytesIn(lane)) ?? known.find((each) => bytesIn(each.lane) >= enough)
    );
  }

  #remember(term: Term, placed: Placed): Placed {
    this.#placed.set(term, [...(this.#placed.get(term) ?? []), placed]);
    return placed;
  }

  #place(term: Term, lane: Lane): Placed {
    return this.#known(term, lane) ?? this.#remember(term, this.#produce(term, lane));
  }

  /** A strip of a term in a lane of its domain: its value if that fits, and otherwise its low bits. */
  #operand(term: Term, lane: Lane): Operand {
    if (isUniform(term)) return { kind: "fill", term, lane };
    const placed = this.#place(term, lane);
    if (bytesIn(placed.lane) === bytesIn(lane)) return placed.operand;
    // Two lanes of one size hold the same bits, and the term's range says how to read them.
    const from = bytesIn(placed.lane) === bytesIn(laneFor(term)) ? laneFor(term) : placed.lane;
    return this.#remember(term, this.#emit(`convert ${from} ${lane}`, term, lane, [placed.operand])).operand;
  }

  /** Computes at least as many low bits of a term as a lane holds, in that lane if this costs nothing more. */
  #produce(term: Term, wanted: Lane): Placed {
    const { form, operands, table } = term;
    const { hoisting, simd } = this.#surroundings;
    const enough = bytesIn(wanted) < bytesIn(laneFor(term)) ? wanted : laneFor(term);
    const holder = this.#holderOf(term);
    if (holder) return this.#produce(tapInPlace(holder, term), enough);
    if (hoisting.isHoisted(term)) return this.#readHoisted(term);
    const hasMatrixKernel = form.kind === "merge" && enough === "u8" && simd.startsWith("avx");
    const matrix = hasMatrixKernel && matchMatrix(term, (inner) => this.#isComputedApart(inner));
    if (matrix)
      return this.#emit("colourMatrix", term, enough, [this.#operand(matrix.source, enough), matrix.rows], [], 1);
    if (this.#loops.wants(term, enough)) return this.#loops.store(term, wanted);
    if (table && prefersTable(term, simd)) return this.#lookUp(term, table, enough);
    const match = matchSum(term, (inner) => this.#isComputedApart(inner));
    if (match) {
      const call = sumKernel(match, term, enough);
      const isWide = /^sum \w+ i32/.test(call.kernel) && match.parts.length <= MAX_LOOP_PARTS;
      return isWide ? this.#loops.store(term, wanted) : this.#sum(call, term);
    }
    switch (form.kind) {
      case "tap":
      case "rowGather":
        return { operand: form, lane: laneOfSource(form.source) };
      case "line":
        return this.#readMemory(form.memory, term, 1);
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
        const inputs: Operand[] = [this.#operand(operands[0], "i32"), { kind: "memory", memory: items }];
        const params = [itemSize * bytesIn(items.lane), items.size / itemSize];
        return this.#emit("gather", term, items.lane, inputs, params, term.depth / itemSize);
      }
      case "list":
        return this.#gatherFromList(term, operands[0], form.values, enough);
      case "recall": {
        const inputs = operands.map((operand) => this.#operand(operand, operand.domain === "int" ? "u8" : "f64"));
        return this.#emit("recall", term, "f64", [...inputs, { kind: "memo" }], [functionNumber(form.function)]);
      }
      case "pick":
        return this.#pick(term, form);
      default:
        throw new Error(`a ${form.kind} term has no kernel`);
    }
  }

  #readMemory(memory: Memory, { depth }: Term, memoryRows: number): Placed {
    const { rows, columns } = this.#stage.raster;
    const source = { ...memory, raster: { rows: memoryRows, columns }, depth };
    return { operand: { kind: "tap", source, rows: axis(rows), shift: 0 }, lane: memory.lane };
  }

  #readHoisted(term: Term): Placed {
    const memory = this.#surroundings.hoisting.memoryOf(term);
    if (!(term.varies & VARIES.COLUMN))
      return this.#emit(`fill ${movingLane(memory.lane)}`, term, memory.lane, [{ kind: "rowValue", memory }]);
    return this.#readMemory(memory, term, term.varies & VARIES.ROW ? this.#stage.raster.rows : 1);
  }

  #sum({ kernel, inputs, inputLane, lane, data, params }: SumCall, term: Term): Placed {
    return this.#emit(kernel, term, lane, [data, ...inputs.map((input) => this.#operand(input, inputLane))], params);
  }

  #merge(term: Term, lane: Lane): Placed {
    const planes = term.operands.map((plane) => this.#operand(plane, lane));
    return this.#emit(`merge ${movingLane(lane)}`, term, lane, planes, [planes.length], 1);
  }

  #primitive(term: Term, { name }: FormOf<"primitive">, enough: Lane): Placed {
    const { operands } = term;
    const isOwnLane = term.domain !== "int" || MODULAR.includes(name);
    const lane = isOwnLane
      ? enough
      : laneWithin([term], () => union(term.range, ...operands.map(({ range }) => range)));
    if (lane === "i32" || (lane !== "i64" && ONLY_IN_LOOPS.includes(name))) return this.#loops.store(term, enough);
    const inputs = operands.map((operand) => this.#operand(operand, lane));
    if (name === "abs" && LANES[lane].range[0] === 0) return { operand: inputs[0], lane };
    return this.#emit(`${name} ${lane}`, term, lane, inputs);
  }

  /** Among the integers, or to and from int64. */
  #convert(term: Term, form: FormOf<"convert">, enough: Lane): Placed {
    const [source] = term.operands;
    const lane = bytesIn(enough) < bytesIn(form.lane) ? enough : form.lane;
    if (source.domain === term.domain) return { operand: this.#operand(source, lane), lane };
    const from = source.domain === "int" ? "i32" : source.domain;
    return this.#emit(`convert ${from} ${form.lane}`, term, form.lane, [this.#operand(source, from)]);
  }

  #gatherFromList(term: Term, index: Term, values: () => ArrayLike<Scalar>, lane: Lane): Placed {
    const inputs = [this.#operand(index, "i32"), listOperand(lane, values, term.updates !== undefined)];
    return this.#emit("gather", term, lane, inputs, [bytesIn(lane), values().length]);
  }

  /** A byte table is indexed by the low byte of its root, less its first index, and gives one byte of the result. */
  #lookUp(term: Term, table: Table, enough: Lane): Placed {
    const { root, span, values } = table;
    const { depth, updates } = term;
    if (enough !== "u8" && !prefersByteTables(term, table, this.#surroundings.simd))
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
    return this.#sum(sumKernel({ parts, bias: lowest, total, shift: constant(0), clamps: false }, term, enough), term);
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
      { kind: "memory", memory: picture },
    ];
    const params = [dims[0], dims[1], depth, EDGES.indexOf(edge), planeBytes];
    return this.#emit(`sample ${picture.lane} ${positionLane} ${lane}`, source, lane, inputs, params, 1);
  }

  #pick(term: Term, { source, columns }: FormOf<"pick">): Placed {
    const lane = laneFor(term);
    const width = pickBytes(this.#surroundings.simd);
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
