export type InstructionSet = "baseline" | "avx2" | "avx512" | "neon" | "wasm";

/** The compiled kernels, of the addon or of WebAssembly. They trust their callers with every size and offset. */
export interface Kernels {
  /** Those that run here, the best last. */
  readonly instructionSets: readonly InstructionSet[];
  /** A kernel's number is its index in its list. */
  readonly stripKernels: readonly string[];
  readonly rangeKernels: readonly string[];
  /** Aligned memory, not cleared, that goes back to a pool when it is collected. Absent where there is no pool. */
  allocate?(bytes: number): ArrayBuffer;
  /** Whether the baseline can have generated loops. */
  readonly hasSse41?: 1;
  /** Those of the interpreter, which runs a loop where no machine code can be generated. */
  readonly interpreterInstructions?: readonly string[];
  /** Takes the image of `src/loop.h`, and gives a handle, or nothing if the system forbids executable memory. */
  installLoop(image: Uint8Array, isInterpreted: 0 | 1): number | undefined;
  removeLoop(handle: number): void;
  /**
   * Runs a program of stages, in the layout of `src/program.h`, which fills the first buffer. `updated` has the
   * index of any other that it writes to.
   */
  stream(
    instructionSet: number,
    threads: number,
    program: Int32Array,
    updated: readonly number[],
    ...buffers: readonly ArrayBufferView[]
  ): void;
  /** Shares the items from 0 to `count` among threads, which run one range kernel on them to fill the first buffer. */
  spread(
    instructionSet: number,
    threads: number,
    params: Int32Array,
    kernel: number,
    count: number,
    ...buffers: readonly ArrayBufferView[]
  ): void;
}
