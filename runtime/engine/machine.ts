import type { InstructionSet, Kernels } from "../../native/kernels.ts";
import { alternatives, fail } from "../errors.ts";
import { host } from "../host.ts";
import { Loops } from "./loops/install.ts";
import type { Loop, LoopKernel } from "./loops/loop.ts";
import { loadWasm, wasmThreads } from "./wasm.ts";

/** How grids are computed. No setting changes a result. */
export interface EngineOptions {
  /** Whether to use compiled kernels: those of the addon, or else WebAssembly. */
  native: boolean;
  /** With 0, as many as there are cores. */
  threads: number;
  /** By default the best that the processor has. */
  simd?: InstructionSet;
  /** Grids with fewer values are computed at once, in TypeScript. */
  smallestDeferred: number;
  /** Work that moves fewer bytes than this stays on one thread, where it is done sooner. */
  smallestShared: number;
}

/** `native` says whether the addon is loaded, and `problem` why not. With no `simd`, the evaluator serves. */
export type EngineStatus =
  | { native: true; simd: InstructionSet; instructionSets: readonly InstructionSet[]; threads: number }
  | { native: false; simd: "wasm"; instructionSets: readonly InstructionSet[]; threads: number; problem: string }
  | { native: false; simd: null; threads: 1; problem: string };

export const options: EngineOptions = {
  native: true,
  threads: 0,
  smallestDeferred: 512,
  smallestShared: 4_000_000,
};

/** The compiled kernels of one instruction set. */
export class Machine {
  readonly simd: InstructionSet;
  readonly loops: Loops;
  readonly #kernels: Kernels;
  readonly #index: number;

  constructor(kernels: Kernels, simd: InstructionSet) {
    this.simd = simd;
    this.loops = new Loops(kernels, simd);
    this.#kernels = kernels;
    this.#index = kernels.instructionSets.indexOf(simd);
  }

  /** Memory that is not cleared. */
  allocate(bytes: number): ArrayBuffer {
    return this.#kernels.allocate?.(bytes) ?? host.kernels.allocate(bytes);
  }

  get stripKernelNames(): readonly string[] {
    return this.#kernels.stripKernels;
  }

  stripKernel(name: string): number {
    const kernel = this.#kernels.stripKernels.indexOf(name);
    // A generated loop is kernel −1.
    if (kernel < 0 && name !== "loop") throw new Error(`there is no kernel "${name}"`);
    return kernel;
  }

  generate(loop: Loop): LoopKernel {
    return this.loops.add(loop);
  }

  /** `updated` has the index of each buffer but the first that the program writes to. */
  stream(
    program: Int32Array,
    buffers: readonly ArrayBufferView[],
    work: number,
    updated: readonly number[] = [],
  ): void {
    this.#kernels.stream(this.#index, threadsFor(work), program, updated, ...buffers);
  }

  hasRangeKernel(name: string): boolean {
    return this.#kernels.rangeKernels.includes(name);
  }

  spread(name: string, items: number, params: number[], buffers: readonly ArrayBufferView[], work: number): void {
    const kernel = this.#kernels.rangeKernels.indexOf(name);
    if (kernel < 0) throw new Error(`there is no kernel "${name}"`);
    this.#kernels.spread(this.#index, threadsFor(work), Int32Array.from(params), kernel, items, ...buffers);
  }
}

export const threadCount = (): number => options.threads || host.kernels.cores;

const threadsFor = (work: number): number => (work < options.smallestShared ? 1 : threadCount());

const isWanted = (): boolean => options.native && !host.kernels.wanted().isTurnedOff;

/** Every instruction set that runs here, the best last. */
const instructionSets = (): InstructionSet[] =>
  [loadWasm().kernels, host.kernels.addon().addon].flatMap((kernels) => kernels?.instructionSets ?? []);

function chooseMachine(): Machine | undefined {
  const wanted = options.simd ?? host.kernels.wanted().simd;
  const addon = wanted === "wasm" ? undefined : host.kernels.addon().addon;
  if (addon) {
    const simd = wanted || addon.instructionSets[addon.instructionSets.length - 1];
    if (addon.instructionSets.includes(simd)) return new Machine(addon, simd);
    fail(`expected the instruction set ${alternatives(instructionSets())}, got ${simd}`);
  }
  const wasm = loadWasm();
  if (wasm.kernels) return new Machine(wasm.kernels, "wasm");
  return wanted === "wasm" ? fail(`cannot use the instruction set wasm: ${wasm.problem}`) : undefined;
}

/** Why the addon is not loaded, and WebAssembly too if that cannot serve in its place. */
function problemOf(addonProblem: string): string {
  const wasm = loadWasm();
  return wasm.kernels ? addonProblem : `${wasm.problem}; and ${addonProblem}`;
}

let chosen: Machine | undefined;
let isChosen = false;
let hasWarned = false;

/** The compiled kernels, loaded when first needed, or nothing if the TypeScript evaluator must serve. */
export function machine(): Machine | undefined {
  if (isChosen) return chosen;
  chosen = isWanted() ? chooseMachine() : undefined;
  isChosen = true;
  if (chosen || hasWarned || !isWanted()) return chosen;
  hasWarned = true;
  const status = engineStatus();
  if (!status.native) host.warn(`grids are computed in JavaScript, up to 1000 times slower: ${status.problem}`);
  return undefined;
}

export function configureEngine(changes: Partial<EngineOptions>): void {
  Object.assign(options, changes);
  isChosen = false;
}

export function engineStatus(): EngineStatus {
  const evaluator = { native: false, simd: null, threads: 1 } as const;
  if (!options.native) return { ...evaluator, problem: "turned off" };
  const status = host.kernels.addon();
  const simd = isWanted() ? chooseMachine()?.simd : undefined;
  const threads = simd === "wasm" ? wasmThreads(threadCount()) : threadCount();
  if (status.addon && simd) return { native: true, simd, instructionSets: instructionSets(), threads };
  const problem = status.addon ? "turned off" : status.problem;
  if (simd) return { native: false, simd: "wasm", instructionSets: instructionSets(), threads, problem };
  return { ...evaluator, problem: isWanted() ? problemOf(problem) : problem };
}
