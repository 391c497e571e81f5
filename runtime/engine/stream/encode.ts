// Lays scheduled stages out as the words of native/src/program.h and one buffer of constants.
import { type Axis, axis, axisKey, resolveEdge, sourceIndices, unresolvedIndex } from "../axis.ts";
import type { Machine } from "../machine.ts";
import { arrayOf, bytesOf, LANES } from "../storage.ts";
import type { Instruction, Operand, Register, ScheduledStage } from "./instructions.ts";
import { laneOfSource, type Source, type Stage } from "./terms.ts";

export interface Encoded {
  readonly program: Int32Array;
  readonly constants: Uint8Array;
  /** The nodes, by their places in the survey, whose values follow the result and the constants as buffers. */
  readonly inputs: readonly number[];
  /** About how many bytes its kernels read and write. */
  readonly work: number;
}

const [REGISTERS, OUTPUT_ROW, FIRST_TAP] = [0, 1, 2];
const [CONSTANTS, FIRST_INPUT] = [1, 2];
const ALIGNMENT = 64;
/** The size of the widest register, chosen so that a stage's registers stay in the first-level cache. */
const STRIP_BYTES = 8192;
/** How many more rows than it has taps a ring may keep. */
const MAX_SPARE_ROWS = 32;

const aligned = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
const cellBytesOf = (source: Source): number => source.depth * LANES[laneOfSource(source)].bytes;
const listOf = (items: readonly (readonly number[])[]): number[] => [items.length, ...items.flat()];

export function encode(stages: readonly ScheduledStage[], machine: Machine): Encoded {
  const encoder = new Encoder(stages, machine);
  const words = listOf(stages.map((stage) => encoder.stage(stage)));
  const program = Int32Array.from([encoder.registerBytes, encoder.longestRow].concat(words));
  return { program, constants: encoder.constants.join(machine), inputs: encoder.inputs, work: encoder.work };
}

class Constants {
  readonly #pieces = new Map<unknown, { offset: number; data: ArrayBufferView }>();
  #size = 0;

  offsetOf(key: unknown, make: () => ArrayBufferView): number {
    let piece = this.#pieces.get(key);
    if (!piece) {
      piece = { offset: this.#size, data: make() };
      this.#pieces.set(key, piece);
      this.#size += aligned(piece.data.byteLength);
    }
    return piece.offset;
  }

  join(machine: Machine): Uint8Array {
    const all = new Uint8Array(machine.allocate(this.#size));
    for (const { offset, data } of this.#pieces.values()) all.set(bytesOf(data), offset);
    return all;
  }
}

class Encoder {
  readonly constants = new Constants();
  readonly inputs: number[] = [];
  registerBytes = 0;
  longestRow = 0;
  work = 0;
  readonly #order: readonly Stage[];
  readonly #ringRows: ReadonlyMap<Stage, number>;
  readonly #machine: Machine;

  constructor(stages: readonly ScheduledStage[], machine: Machine) {
    this.#order = stages.map(({ stage }) => stage);
    this.#ringRows = ringRows(stages);
    this.#machine = machine;
  }

  stage({ stage, instructions, cellBytes }: ScheduledStage): number[] {
    const { rows, columns } = stage.frame;
    const strip = stripColumns(instructions, columns);
    const offsets = allocateRegisters(instructions, strip);
    const taps = new Map<string, number[]>();
    const slotOf = (...tap: number[]): number => {
      if (!taps.has(tap.join())) taps.set(tap.join(), tap);
      return FIRST_TAP + [...taps.keys()].indexOf(tap.join());
    };
    const constant = (key: unknown, make: () => ArrayBufferView): number[] => [
      slotOf(CONSTANTS, 0, -1),
      this.constants.offsetOf(key, make),
      0,
    ];
    const address = (operand: Operand, depth: number): number[] => {
      switch (operand.kind) {
        case "register": {
          const offset = offsets.get(operand.register) ?? 0;
          this.registerBytes = Math.max(this.registerBytes, offset + aligned(strip * operand.register.cellBytes));
          return [REGISTERS, offset + strip * (operand.bytesBefore ?? 0), 0];
        }
        case "output":
          return [OUTPUT_ROW, 0, cellBytes];
        case "tap": {
          const stride = cellBytesOf(operand.source);
          return [slotOf(...this.#tap(operand.source, operand.rows)), operand.shift * stride, stride];
        }
        case "row":
          return [slotOf(...this.#tap(operand.source, axis(rows))), 0, 0];
        case "buffer":
          return [slotOf(this.#bufferNumber(operand.buffer.input), 0, -1), 0, 0];
        case "data":
          return constant(operand.data, () => operand.data);
        case "fill": {
          const { value, lane } = operand;
          const key = `${lane} ${Object.is(value, -0) ? "-0" : value} ${strip * depth}`;
          return constant(key, () => arrayOf(lane, new Float64Array(strip * depth).fill(value)));
        }
      }
    };
    const code = instructions.map(({ kernel, depth, operands, params }) => {
      this.work += rows * columns * depth * operands.length * (kernel === "gather" ? 16 : 2);
      return [
        this.#machine.stripKernel(kernel),
        depth,
        ...listOf(operands.map((operand) => address(operand, depth))),
        ...listOf(params.map((param) => [typeof param === "number" ? param : param(strip)])),
      ];
    });
    const header = [rows, columns, cellBytes, strip, this.#ringRows.get(stage) ?? 1];
    return header.concat(listOf(marginCells(stage)), listOf([...taps.values()]), listOf(code));
  }

  #tap(source: Source, rows: Axis): number[] {
    const rowBytes = source.frame.columns * cellBytesOf(source);
    this.longestRow = Math.max(this.longestRow, rowBytes);
    const table = this.constants.offsetOf(`${axisKey(rows)} ${source.frame.rows}`, () =>
      sourceIndices(rows, source.frame.rows),
    );
    return ["term" in source ? ~this.#order.indexOf(source) : this.#bufferNumber(source.input), rowBytes, table];
  }

  #bufferNumber(input: number): number {
    if (!this.inputs.includes(input)) this.inputs.push(input);
    return FIRST_INPUT + this.inputs.indexOf(input);
  }
}

/** Equal strips, each a whole number of vectors. */
function stripColumns(instructions: readonly Instruction[], columns: number): number {
  let widest = 0;
  for (const { operands, depth } of instructions)
    for (const operand of operands) {
      if (operand.kind === "register") widest = Math.max(widest, operand.register.cellBytes);
      if (operand.kind === "fill") widest = Math.max(widest, depth * LANES[operand.lane].bytes);
    }
  const strips = Math.ceil((columns * widest) / STRIP_BYTES);
  return strips <= 1 ? columns : Math.min(columns, aligned(columns / strips));
}

/** The offset of each register. One takes over the room of another that has had its last reader. */
function allocateRegisters(instructions: readonly Instruction[], strip: number): Map<Register, number> {
  const registersOf = ({ operands }: Instruction): Register[] =>
    operands.flatMap((operand) => (operand.kind === "register" ? [operand.register] : []));
  const lastUse = new Map(
    instructions.flatMap((each) => registersOf(each).map((register) => [register, each] as const)),
  );
  const offsets = new Map<Register, number>();
  const free: Register[] = [];
  let end = 0;
  for (const instruction of instructions) {
    const [output] = instruction.operands;
    if (output.kind === "register") {
      const reused = free.findLastIndex((register) => register.cellBytes === output.register.cellBytes);
      offsets.set(output.register, reused < 0 ? end : (offsets.get(free.splice(reused, 1)[0]) ?? 0));
      if (reused < 0) end += aligned(strip * output.register.cellBytes);
    }
    for (const register of new Set(registersOf(instruction)))
      if (lastUse.get(register) === instruction) free.push(register);
  }
  return offsets;
}

function marginCells({ margins, frame }: Stage): number[][] {
  if (!margins) return [];
  const before = Array.from({ length: margins.before }, (_, i) => -1 - i);
  const after = Array.from({ length: margins.after }, (_, i) => frame.columns + i);
  return [...before, ...after].map((column) => [column, resolveEdge(column, frame.columns, margins.edge)]);
}

/** How many rows of each stage are in use for one row of the result. Too few would be slow, but never wrong. */
function ringRows(stages: readonly ScheduledStage[]): Map<Stage, number> {
  const windows = new Map<Stage, { first: number; last: number; taps: number }>();
  for (const { stage, instructions } of stages.toReversed()) {
    const reader = windows.get(stage) ?? { first: 0, last: 0 };
    for (const operand of instructions.flatMap((instruction) => instruction.operands)) {
      if (!("source" in operand && "term" in operand.source)) continue;
      const rows = operand.kind === "tap" ? operand.rows : axis(stage.frame.rows);
      const ends = [unresolvedIndex(rows, reader.first), unresolvedIndex(rows, reader.last)];
      const known = windows.get(operand.source) ?? { first: Infinity, last: -Infinity, taps: 0 };
      windows.set(operand.source, {
        first: Math.min(known.first, ...ends),
        last: Math.max(known.last, ...ends),
        taps: known.taps + 1,
      });
    }
  }
  return new Map(
    [...windows].map(([stage, { first, last, taps }]) => [stage, Math.min(last - first + 1, taps + MAX_SPARE_ROWS)]),
  );
}
