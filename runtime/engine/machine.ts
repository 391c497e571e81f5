import { availableParallelism } from "node:os";
import { type Addon, type AddonStatus, type InstructionSet, loadAddon } from "../../native/addon.ts";
import { alternatives, fail } from "../errors.ts";

/** How grids are computed. No setting changes a result. */
export interface EngineOptions {
  /** Whether to use the addon, if it is there. */
  native: boolean;
  threads: number;
  /** By default the best that the processor has. */
  simd?: InstructionSet;
  /** Grids with fewer values are computed at once, in TypeScript. */
  smallestDeferred: number;
  /** Work that moves fewer bytes than this stays on one thread, where it is done sooner. */
  smallestShared: number;
}

export type EngineStatus =
  | { native: true; simd: InstructionSet; instructionSets: readonly InstructionSet[]; threads: number }
  | { native: false; simd: null; threads: 1; problem: string };

export const options: EngineOptions = {
  native: true,
  threads: availableParallelism(),
  smallestDeferred: 512,
  smallestShared: 4_000_000,
};

/** The native kernels of one instruction set. */
export class Machine {
  readonly addon: Addon;
  readonly simd: InstructionSet;
  readonly #index: number;

  constructor(addon: Addon, simd: InstructionSet) {
    this.addon = addon;
    this.simd = simd;
    this.#index = addon.instructionSets.indexOf(simd);
    if (this.#index < 0) fail(`expected the instruction set ${alternatives(addon.instructionSets)}, got ${simd}`);
  }

  stripKernel(name: string): number {
    const kernel = this.addon.stripKernels.indexOf(name);
    if (kernel < 0) throw new Error(`there is no kernel "${name}"`);
    return kernel;
  }

  stream(program: Int32Array, buffers: readonly ArrayBufferView[], work: number): void {
    this.addon.stream(this.#index, threadsFor(work), program, buffers);
  }

  hasRangeKernel(name: string): boolean {
    return this.addon.rangeKernels.includes(name);
  }

  spread(name: string, items: number, params: number[], buffers: readonly ArrayBufferView[], work: number): void {
    const kernel = this.addon.rangeKernels.indexOf(name);
    if (kernel < 0) throw new Error(`there is no kernel "${name}"`);
    this.addon.spread(this.#index, threadsFor(work), Int32Array.from(params), buffers, kernel, items);
  }
}

const threadsFor = (work: number): number => (work < options.smallestShared ? 1 : options.threads);

let status: AddonStatus | undefined;
let chosen: Machine | undefined;

/** The native side, loaded when first needed, or nothing if the TypeScript evaluator must serve. */
export function machine(): Machine | undefined {
  if (chosen || !options.native) return chosen;
  status ??= loadAddon();
  if (!status.addon) return undefined;
  const { instructionSets } = status.addon;
  const wanted = options.simd ?? (process.env.GRIDPATCH_SIMD as InstructionSet | undefined);
  chosen = new Machine(status.addon, wanted || instructionSets[instructionSets.length - 1]);
  return chosen;
}

export function configureEngine(changes: Partial<EngineOptions>): void {
  Object.assign(options, changes);
  chosen = undefined;
}

export function engineStatus(): EngineStatus {
  const native = machine();
  if (native) {
    return { native: true, simd: native.simd, instructionSets: native.addon.instructionSets, threads: options.threads };
  }
  return { native: false, simd: null, threads: 1, problem: status && !status.addon ? status.problem : "turned off" };
}
