import { checkChoice, checkInteger, checkOptions } from "../runtime/arguments.ts";
import { configureEngine as configure, type EngineOptions } from "../runtime/engine/machine.ts";

const MAX_THREADS = 1024;

/** Changes how grids are computed. A `simd` of `undefined` goes back to the best that the processor has. */
export function configureEngine(changes: Partial<EngineOptions>): void {
  const { threads, simd } = checkOptions("the options", changes, ["native", "threads", "simd"]);
  if (threads !== undefined) checkInteger("threads", threads, 1, MAX_THREADS);
  if (simd) checkChoice("simd", simd, ["baseline", "avx2", "avx512", "neon", "wasm"]);
  const given = Object.entries(changes).filter(([key, value]) => value !== undefined || key === "simd");
  configure(Object.fromEntries(given));
}
