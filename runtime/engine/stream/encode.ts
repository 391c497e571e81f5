// Lays scheduled stages out as the words of native/src/program.h and one buffer of constants.
import { type Axis, axis, axisKey, isIdentity, resolveEdge, sourceIndices, unresolvedIndex } from "../axis.ts";
import type { LoopKernel } from "../loops/loop.ts";
import type { Machine } from "../machine.ts";
import { bytesOf, LANES, type Lane } from "../storage.ts";
import type { Instruction, KernelCall, LoopCall, Operand, ScheduledStage } from "./instructions.ts";
import { ALIGNMENT, allocateRegisters, stripColumns } from "./registers.ts";
import { keyOf, laneOfSource, type Source, type Stage, type Term } from "./terms.ts";

export interface Encoded {
  readonly program: Int32Array;
  readonly constants: Uint8Array;
  /** The buffers that follow the result, the constants, the memo and the flag, numbered as `Memory.input` is. */
  readonly inputs: readonly number[];
  /** The buffers that it writes to, besides the result. */
  readonly updated: readonly number[];
  /** They must be freed with the plan. */
  readonly loops: ReadonlyMap<Instruction, LoopKernel>;
  /** About how many bytes its kernels read and write. */
  readonly work: number;
  /** Writes this frame's moving values into the program and its constants. */
  refresh(): void;
}

const REGISTERS = 0;
const OUTPUT_ROW = 1;
const FIRST_TAP = 2;
const CONSTANTS_BUFFER = 1;
export const MEMO_BUFFER = 2;
export const FLAG_BUFFER = 3;
const FIRST_INPUT = 4;
/** In place of a table of rows. */
const FIRST_ROW = -1;
const SAME_ROW = -2;
/** How many more rows than it has taps a ring may keep. */
const MAX_SPARE_ROWS = 32;

/** A word of the program. One that is a function may change from frame to frame. */
type Word = number | (() => number);

const aligned = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
const cellBytesOf = (source: Source): number => source.depth * LANES[laneOfSource(source)].bytes;
const listOf = (items: readonly (readonly Word[])[]): Word[] => [items.length, ...items.flat()];

export function encode(stages: readonly ScheduledStage[], machine: Machine, hasMovingSettings: boolean): Encoded {
  const encoder = new Encoder(stages, machine);
  const body = listOf(stages.map((stage) => encoder.stage(stage)));
  const words = [encoder.registerBytes, encoder.longestRow, body].flat();
  const program = Int32Array.from(words, (word) => (typeof word === "number" ? word : word()));
  const movingWords = words.flatMap((word, at) =>
    hasMovingSettings && typeof word !== "number" ? [{ word, at }] : [],
  );
  const { bytes, moving } = encoder.constants.join(machine);
  const refresh = (): void => {
    for (let i = 0; i < movingWords.length; i++) program[movingWords[i].at] = movingWords[i].word();
    for (let i = 0; i < moving.length; i++) bytes.set(moving[i].read(), moving[i].offset);
  };
  const { inputs, updated, loops, work } = encoder;
  return { program, constants: bytes, inputs, updated: [...updated], loops, work, refresh };
}

interface Piece {
  readonly offset: number;
  readonly data: ArrayBufferView;
  readonly read: () => ArrayBufferView;
  readonly moves: boolean;
}

/** Most readers refill one array, whose view as bytes is then made only once. */
function asBytes(read: () => ArrayBufferView): () => Uint8Array {
  let last = read();
  let bytes = bytesOf(last);
  return () => {
    const data = read();
    if (data !== last) bytes = bytesOf(data);
    last = data;
    return bytes;
  };
}

class Constants {
  readonly #pieces = new Map<unknown, Piece>();
  #size = 0;

  offsetOf(key: unknown, read: () => ArrayBufferView, moves = false): number {
    let piece = this.#pieces.get(key);
    if (!piece) {
      piece = { offset: this.#size, data: read(), read, moves };
      this.#pieces.set(key, piece);
      this.#size += aligned(piece.data.byteLength);
    }
    return piece.offset;
  }

  join(machine: Machine): { bytes: Uint8Array; moving: { offset: number; read(): Uint8Array }[] } {
    const pieces = [...this.#pieces.values()];
    const bytes = new Uint8Array(machine.allocate(this.#size));
    for (const { offset, data } of pieces) bytes.set(bytesOf(data), offset);
    const moving = pieces.flatMap(({ offset, read, moves }) => (moves ? [{ offset, read: asBytes(read) }] : []));
    return { bytes, moving };
  }
}

/** Reads the value of a uniform term, `length` times over. */
function repeater(term: Term, lane: Lane, length: number): () => ArrayBufferView {
  const values = new LANES[lane].array(length);
  return () => values.fill(term.value as never);
}

/** How many times the bytes of its operands a kernel counts for. */
const WORK: Readonly<Record<string, number>> = { gather: 16, sample: 32, colourMatrix: 8, recall: 16 };

/** For each value. */
function workOf(instruction: Instruction): number {
  const { length } = instruction.operands;
  if (!("loop" in instruction))
    return length * (WORK[instruction.kernel.split(" ")[0]] ?? (instruction.lane === "i64" ? 16 : 2));
  const { steps } = instruction.loop;
  return 4 * length + steps.length * (steps.some(({ op }) => op === "repeat") ? 32 : 1);
}

class Encoder {
  readonly constants = new Constants();
  readonly inputs: number[] = [];
  readonly updated = new Set<number>();
  readonly loops = new Map<Instruction, LoopKernel>();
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

  stage({ stage, instructions, cellBytes }: ScheduledStage): Word[] {
    const { rows, columns } = stage.raster;
    const registers = allocateRegisters(instructions);
    const strip = stripColumns(instructions, registers.columnBytes, columns);
    const pitch = aligned(strip);
    this.registerBytes = Math.max(this.registerBytes, pitch * registers.columnBytes);
    const taps = new Map<string, { slot: number; words: number[] }>();
    const slotOf = (...words: number[]): number => {
      const tap = taps.get(words.join()) ?? { slot: FIRST_TAP + taps.size, words };
      taps.set(words.join(), tap);
      return tap.slot;
    };
    const constant = (key: unknown, read: () => ArrayBufferView, moves: boolean): number[] => [
      slotOf(CONSTANTS_BUFFER, 0, FIRST_ROW),
      this.constants.offsetOf(key, read, moves),
      0,
    ];
    const address = (operand: Operand, depth: number): number[] => {
      switch (operand.kind) {
        case "register":
          return [
            REGISTERS,
            pitch * (registers.offsets.get(operand.register) ?? 0) + strip * (operand.bytesBefore ?? 0),
            0,
          ];
        case "output":
          return [OUTPUT_ROW, 0, cellBytes];
        case "tap": {
          const stride = cellBytesOf(operand.source);
          return [slotOf(...this.#tap(operand.source, operand.rows)), operand.shift * stride, stride];
        }
        case "aside":
          this.updated.add(this.#bufferNumber(operand.source.input));
          return [slotOf(...this.#tap(operand.source, axis(rows))), 0, cellBytesOf(operand.source)];
        case "rowGather":
          return [slotOf(...this.#tap(operand.source, operand.rows)), 0, cellBytesOf(operand.source)];
        case "row":
          return [slotOf(...this.#tap(operand.source, axis(rows))), 0, 0];
        case "rowValue":
          return [
            slotOf(...this.#tap({ ...operand.memory, raster: { rows, columns: 1 }, depth: 1 }, axis(rows))),
            0,
            0,
          ];
        case "memory":
          return [slotOf(this.#bufferNumber(operand.memory.input), 0, FIRST_ROW), 0, 0];
        case "memo":
        case "flag": {
          const buffer = operand.kind === "memo" ? MEMO_BUFFER : FLAG_BUFFER;
          this.updated.add(buffer);
          return [slotOf(buffer, 0, FIRST_ROW), 0, 0];
        }
        case "data":
          return constant(operand, operand.read, operand.moves);
        case "fill": {
          const { term, lane } = operand;
          const length = strip * depth;
          return constant(`${lane} ${keyOf(term)} ${length}`, repeater(term, lane, length), term.updates !== undefined);
        }
      }
    };
    const code = instructions.map((instruction): Word[] => {
      const { depth, operands } = instruction;
      const { kernel, params } = "loop" in instruction ? this.#generated(instruction) : instruction;
      this.work += rows * columns * depth * workOf(instruction);
      return [
        this.#machine.stripKernel(kernel),
        depth,
        ...listOf(operands.map((operand) => address(operand, depth))),
        ...listOf(params.map((param) => [typeof param === "number" ? param : () => param(strip)])),
      ];
    });
    const header: Word[] = [rows, columns, cellBytes, strip, this.#ringRows.get(stage) ?? 1];
    return header.concat(
      listOf(marginCells(stage)),
      listOf([...taps.values()].map(({ words }) => words)),
      listOf(code),
    );
  }

  #generated(call: LoopCall): Pick<KernelCall, "kernel" | "params"> {
    const generated = this.#machine.generate(call.loop);
    this.loops.set(call, generated);
    return { kernel: "loop", params: generated.params };
  }

  #tap(source: Source, rows: Axis | (() => Int32Array)): number[] {
    const rowBytes = source.raster.columns * cellBytesOf(source);
    this.longestRow = Math.max(this.longestRow, rowBytes);
    const table = this.#rowTable(rows, source.raster.rows);
    return ["term" in source ? ~this.#order.indexOf(source) : this.#bufferNumber(source.input), rowBytes, table];
  }

  #rowTable(rows: Axis | (() => Int32Array), sourceRows: number): number {
    if (typeof rows === "function") return this.constants.offsetOf(rows, rows, true);
    if (isIdentity(rows, sourceRows)) return SAME_ROW;
    return this.constants.offsetOf(`${axisKey(rows)} ${sourceRows}`, () => sourceIndices(rows, sourceRows));
  }

  #bufferNumber(input: number): number {
    if (!this.inputs.includes(input)) this.inputs.push(input);
    return FIRST_INPUT + this.inputs.indexOf(input);
  }
}

function marginCells({ margins, raster }: Stage): number[][] {
  if (!margins) return [];
  const before = Array.from({ length: margins.before }, (_, i) => -1 - i);
  const after = Array.from({ length: margins.after }, (_, i) => raster.columns + i);
  return [...before, ...after].map((column) => [column, resolveEdge(column, raster.columns, margins.edge)]);
}

/** How many rows of each stage are in use for one row of the result. Too few would be slow, but never wrong. */
function ringRows(stages: readonly ScheduledStage[]): Map<Stage, number> {
  const windows = new Map<Stage, { first: number; last: number; taps: number }>();
  for (const { stage, instructions } of stages.toReversed()) {
    const reader = windows.get(stage) ?? { first: 0, last: 0 };
    for (const operand of instructions.flatMap((instruction) => instruction.operands)) {
      if (!("source" in operand && "term" in operand.source)) continue;
      const rows = operand.kind === "tap" ? operand.rows : axis(stage.raster.rows);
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
