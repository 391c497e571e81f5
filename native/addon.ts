import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { PACKAGE_ROOT } from "./package-root.ts";

export type InstructionSet = "baseline" | "avx2" | "avx512" | "neon";

/** The C++ side, in `src/addon.cc`. It trusts its callers with every size and offset. */
export interface Addon {
  /** The Node ABI that it was built for. */
  readonly abi: number;
  /** Those that this processor runs, the best last. */
  readonly instructionSets: readonly InstructionSet[];
  /** A kernel's number is its place in its list. */
  readonly stripKernels: readonly string[];
  readonly rangeKernels: readonly string[];
  /** Aligned memory, not cleared, that goes back to a pool when it is collected. */
  allocate(bytes: number): ArrayBuffer;
  /** How many times the pool has had to ask the system for memory. */
  freshAllocations(): number;
  /** Runs a program of stages, in the layout of `src/program.h`, into the first buffer. */
  stream(instructionSet: number, threads: number, program: Int32Array, buffers: readonly ArrayBufferView[]): void;
  /** Shares the items from 0 to `count` among threads, which run one range kernel on them. */
  spread(
    instructionSet: number,
    threads: number,
    params: Int32Array,
    buffers: readonly ArrayBufferView[],
    kernel: number,
    count: number,
  ): void;
}

export type AddonStatus<Calls = unknown> =
  { readonly addon: Addon & Calls } | { readonly addon?: undefined; readonly problem: string };

const REBUILD = `run: node ${join(PACKAGE_ROOT, "native/install.mjs")}`;

/** `Calls` describes the functions of another part of the addon, for the module that uses them. */
export function loadAddon<Calls = unknown>(): AddonStatus<Calls> {
  if (process.env.GRIDPATCH_NATIVE === "0") return { problem: "turned off by GRIDPATCH_NATIVE=0" };
  const file = process.env.GRIDPATCH_ADDON ?? join(PACKAGE_ROOT, "native/build/Release/gridpatch.node");
  if (!existsSync(file))
    return { problem: `the addon is not built. Install a C++ compiler, make and Python 3, then ${REBUILD}` };
  try {
    const addon: Addon & Calls = createRequire(import.meta.url)(file);
    if (addon.abi === Number(process.versions.modules)) return { addon };
    return { problem: `the addon was built for another version of Node. To build it again, ${REBUILD}` };
  } catch (error) {
    return { problem: `the addon does not load (${String(error).split("\n")[0]}). To build it again, ${REBUILD}` };
  }
}
