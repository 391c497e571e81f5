// Generates loops for one instruction set, and keeps them where its kernels can call them.
import type { InstructionSet, Kernels } from "../../../native/kernels.ts";
import { generate } from "./generate.ts";
import { interpreted } from "./interpreted.ts";
import type { Loop, LoopKernel } from "./loop.ts";
import { NEON } from "./neon.ts";
import type { Target } from "./target.ts";
import { WASM } from "./webassembly.ts";
import { AVX2, AVX512, SSE } from "./x86.ts";

const TARGETS: Partial<Record<InstructionSet, Target>> = { avx2: AVX2, avx512: AVX512, neon: NEON, wasm: WASM };

/** For a plan that is dropped without being freed. */
const forgotten = new FinalizationRegistry<() => void>((remove) => remove());

/** Made apart from its kernel, so that it does not keep that alive. */
const remover = (kernels: Kernels, handle: number) => (): void => kernels.removeLoop(handle);

export class Loops {
  readonly #kernels: Kernels;
  /** Absent once loops have to be interpreted. */
  #target: Target | undefined;
  #problem: string | undefined;

  constructor(kernels: Kernels, simd: InstructionSet) {
    this.#kernels = kernels;
    this.#target = TARGETS[simd] ?? (kernels.hasSse41 ? SSE : undefined);
    if (!this.#target) this.#problem = "this processor has neither SSE4.1 nor NEON";
  }

  add(loop: Loop): LoopKernel {
    const kernels = this.#kernels;
    const isInterpreted = this.#target ? 0 : 1;
    const { image, summary } = generate(loop, this.#target ?? interpreted(kernels.interpreterInstructions ?? []));
    const handle = kernels.installLoop(image, isInterpreted);
    if (handle === undefined) {
      this.#target = undefined;
      this.#problem = "this system forbids executable memory";
      return this.add(loop);
    }
    const remove = remover(kernels, handle);
    const kernel: LoopKernel = {
      params: [handle | 0, Math.floor(handle / 2 ** 32), isInterpreted],
      summary: isInterpreted ? `${summary}, interpreted` : summary,
      free: () => forgotten.unregister(kernel) && remove(),
    };
    forgotten.register(kernel, remove, kernel);
    return kernel;
  }

  /** Why loops are interpreted, if they are. Only trying one can tell. */
  problem(): string | undefined {
    this.add({ steps: [], items: 1 }).free();
    return this.#problem;
  }
}
