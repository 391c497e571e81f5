// Chooses the kernels that compute each stage's term, in the narrowest lanes that its ranges allow.
import type { InstructionSet } from "../../../native/addon.ts";
import { arrayOf, contains, LANES, type Lane, narrowestLane, union } from "../storage.ts";
import { entriesOf, prefersTable, tableBytes } from "./costs.ts";
import type { Instruction, Operand, ScheduledStage } from "./instructions.ts";
import { pickBytes, planPicks } from "./picks.ts";
import { type Stages, tapInPlace } from "./stages.ts";
import { matchSum, sumKernel } from "./sums.ts";
import { BYTE_VALUES } from "./tables.ts";
import { domainOf, type Form, laneFor, laneOfSource, type Source, type Stage, type Table, type Term } from "./terms.ts";

/** An operand that holds a term, or at least its low bits, in a lane. */
interface Placed {
  readonly operand: Operand;
  readonly lane: Lane;
}

type FormOf<Kind> = Extract<Form, { kind: Kind }>;

const bytesIn = (lane: Lane): number => LANES[lane].bytes;

/** Kernels that only move values exist for one lane of each size. */
const movingLane = (lane: Lane): string => ({ 1: "u8", 2: "u16", 4: "i32" })[bytesIn(lane)] ?? "f64";

/** The low bits of their results depend only on the low bits of their operands. */
const MODULAR = ["mul", "and", "or", "xor"];
const ONLY_32_BITS = ["quot", "floorDiv", "shl", "shr"];

/** Every stage that the result needs, each after those that it reads. */
export function scheduleStages(result: Stage, lane: Lane, stages: Stages, simd: InstructionSet): ScheduledStage[] {
  const scheduled = new Map<Stage, ScheduledStage>();
  const visit = (stage: Stage, stageLane: Lane): void => {
    const instructions = new StageScheduler(stage, stages, simd).finish(stageLane);
    for (const operand of instructions.flatMap((instruction) => instruction.operands))
      if ("source" in operand && "term" in operand.source && !scheduled.has(operand.source))
        visit(operand.source, laneOfSource(operand.source));
    scheduled.set(stage, { stage, instructions, cellBytes: stage.depth * bytesIn(stageLane) });
  };
  visit(result, lane);
  return [...scheduled.values()];
}

class StageScheduler {
  readonly #stage: Stage;
  readonly #stages: Stages;
  readonly #simd: InstructionSet;
  readonly #instructions: Instruction[] = [];
  readonly #placed = new Map<Term, Placed[]>();
  readonly #splits = new Map<Term, Placed>();

  constructor(stage: Stage, stages: Stages, simd: InstructionSet) {
    this.#stage = stage;
    this.#stages = stages;
    this.#simd = simd;
  }

  finish(lane: Lane): Instruction[] {
    const { term, depth } = this.#stage;
    const operand = this.#operand(term, lane);
    const last = this.#instructions.at(-1);
    if (last?.operands[0] === operand) last.operands[0] = { kind: "output" };
    else
      this.#instructions.push({
        kernel: `convert ${lane} ${lane}`,
        depth,
        operands: [{ kind: "output" }, operand],
        params: [],
      });
    return this.#instructions;
  }

  #emit(
    kernel: string,
    lane: Lane,
    depth: number,
    inputs: Operand[],
    params: Instruction["params"] = [],
    cellDepth = depth,
  ): Placed {
    const operand: Operand = { kind: "register", register: { cellBytes: cellDepth * bytesIn(lane) } };
    this.#instructions.push({ kernel, depth, operands: [operand, ...inputs], params });
    return { operand, lane };
  }

  /** The term in a lane: its value if that fits, and otherwise its low bits. */
  #operand(term: Term, lane: Lane): Operand {
    if (term.form.kind === "constant") return { kind: "fill", value: term.form.value, lane };
    const known = this.#placed.get(term) ?? [];
    this.#placed.set(term, known);
    const isSame = (placed: Placed): boolean =>
      domainOf(placed.lane) === domainOf(lane) && bytesIn(placed.lane) === bytesIn(lane);
    const isExact = (placed: Placed): boolean =>
      domainOf(placed.lane) === term.domain && contains(LANES[placed.lane].range, term.range);
    let placed = known.find(isSame) ?? known.find(isExact);
    if (!placed) {
      placed = this.#produce(term, domainOf(lane) === term.domain ? lane : laneFor(term));
      known.push(placed);
    }
    if (isSame(placed)) return placed.operand;
    // Two lanes of one size hold the same bits, and the term's range says how to read them.
    const from = bytesIn(placed.lane) === bytesIn(laneFor(term)) ? laneFor(term) : placed.lane;
    const converted = this.#emit(`convert ${from} ${lane}`, lane, term.depth, [placed.operand]);
    known.push(converted);
    return converted.operand;
  }

  /** Computes a term exactly, or only as many low bits as `wanted` holds where that is cheaper. */
  #produce(term: Term, wanted: Lane): Placed {
    const { form } = term;
    const enough = bytesIn(wanted) < bytesIn(laneFor(term)) ? wanted : laneFor(term);
    const holder = form.kind === "tap" ? undefined : this.#stages.holding(term);
    if (holder && holder !== this.#stage) return this.#produce(tapInPlace(holder, term), wanted);
    if (term.table && prefersTable(term, this.#simd)) return this.#lookUp(term, term.table, enough);
    const sum = matchSum(term, (inner) => this.#isComputedApart(inner));
    if (sum) {
      const { kernel, inputs, inputLane, lane, data, params } = sumKernel(sum, term, enough);
      const operands = inputs.map((input) => this.#operand(input, inputLane));
      return this.#emit(kernel, lane, term.depth, [{ kind: "data", data }, ...operands], params);
    }
    switch (form.kind) {
      case "tap":
        return { operand: form, lane: laneOfSource(form.source) };
      case "primitive":
        return this.#primitive(term, form, enough);
      case "convert": {
        const lane = bytesIn(enough) < bytesIn(form.lane) ? enough : form.lane;
        return { operand: this.#operand(form.source, lane), lane };
      }
      case "plane":
        return this.#plane(form);
      case "merge": {
        const planes = form.planes.map((plane) => this.#operand(plane, enough));
        return this.#emit(`merge ${movingLane(enough)}`, enough, 1, planes, [planes.length], planes.length);
      }
      case "gather":
        return this.#gather(term, form);
      case "pick":
        return this.#pick(term, form);
      default:
        throw new Error(`a ${form.kind} term has no kernel`);
    }
  }

  #isComputedApart(term: Term): boolean {
    return this.#placed.has(term) || this.#stages.holding(term) !== undefined || prefersTable(term, this.#simd);
  }

  #primitive(term: Term, { name, operands }: FormOf<"primitive">, enough: Lane): Placed {
    let lane = enough;
    if (term.domain === "int" && !MODULAR.includes(name))
      lane = ONLY_32_BITS.includes(name)
        ? "i32"
        : narrowestLane(union(term.range, ...operands.map(({ range }) => range)));
    const inputs = operands.map((operand) => this.#operand(operand, lane));
    return this.#emit(`${name} ${lane}`, lane, term.depth, inputs);
  }

  /** A table is indexed by the low byte of its root, and gives one byte of the result. */
  #lookUp(term: Term, table: Table, enough: Lane): Placed {
    const { root, values } = table;
    const index = this.#operand(root, "u8");
    const byteTable = (byteOf: (value: number) => number): Placed => {
      const data = new Uint8Array(BYTE_VALUES);
      for (let i = 0; i < values.length; i++) data[(root.range[0] + i) & 255] = byteOf(values[i]);
      return this.#emit("table", "u8", term.depth, [index, { kind: "data", data }], [entriesOf(table)]);
    };
    if (enough === "u8") return byteTable((value) => value);
    const [lowest] = term.range;
    const parts = Array.from({ length: tableBytes(term) }, (_, byte) => {
      const digit: Term = { form: { kind: "tabulated" }, domain: "int", range: LANES.u8.range, depth: term.depth };
      this.#placed.set(digit, [byteTable((value) => (value - lowest) >>> (8 * byte))]);
      return { term: digit, weight: 1 << (8 * byte) };
    });
    return this.#produce({ ...term, table: undefined, form: { kind: "sum", parts, bias: lowest } }, enough);
  }

  #plane({ source, index }: FormOf<"plane">): Placed {
    const lane = laneFor(source);
    let split = this.#splits.get(source);
    if (!split) {
      const params = [source.depth, (columns: number) => columns * bytesIn(lane)];
      split = this.#emit(`split ${movingLane(lane)}`, lane, 1, [this.#operand(source, lane)], params, source.depth);
      this.#splits.set(source, split);
    }
    const { register } = split.operand as Extract<Operand, { kind: "register" }>;
    return { operand: { kind: "register", register, bytesBefore: index * bytesIn(lane) }, lane };
  }

  #gather(term: Term, { index, items, itemSize }: FormOf<"gather">): Placed {
    const isList = items instanceof Float64Array;
    const lane = isList ? laneFor(term) : items.lane;
    const source: Operand = isList ? { kind: "data", data: arrayOf(lane, items) } : { kind: "buffer", buffer: items };
    const params = [itemSize * bytesIn(lane), (isList ? items.length : items.size) / itemSize];
    return this.#emit("gather", lane, term.depth / itemSize, [this.#operand(index, "i32"), source], params, term.depth);
  }

  #pick(term: Term, { source, columns }: FormOf<"pick">): Placed {
    const lane = laneFor(term);
    const width = pickBytes(this.#simd);
    const cellBytes = term.depth * bytesIn(lane);
    // A stage has slack for the shuffle's window, which a short row of a buffer lacks.
    const isReadable =
      laneOfSource(source) === lane && ("term" in source || source.frame.columns * cellBytes >= 2 * width);
    const row: Source = isReadable
      ? source
      : { term: tapInPlace(source, term), frame: source.frame, depth: source.depth };
    const { offsets, indices } = planPicks(columns, source.frame.columns, cellBytes, width);
    const inputs: Operand[] = [
      { kind: "row", source: row },
      { kind: "data", data: offsets },
      { kind: "data", data: indices },
    ];
    return this.#emit("pick", lane, term.depth, inputs, [offsets.length / 2]);
  }
}
