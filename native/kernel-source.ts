// Where the engine finds its kernels under Node.
import { existsSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import { isTurnedOff, loadAddon } from "./addon.ts";
import type { InstructionSet } from "./kernels.ts";
import { PACKAGE_ROOT } from "./package-root.ts";
import { require } from "./require.ts";

const WASM_FILE = join(PACKAGE_ROOT, "dist/prebuilt/kernels.wasm");

export const kernelSource = {
  cores: availableParallelism(),
  wanted: () => ({ isTurnedOff: isTurnedOff(), simd: process.env.GRIDPATCH_SIMD as InstructionSet | undefined }),
  addon: loadAddon,
  wasm: (): Uint8Array | undefined => (existsSync(WASM_FILE) ? readFileSync(WASM_FILE) : undefined),
  startWorker(job: object): Worker {
    const { Worker } = require("node:worker_threads") as typeof import("node:worker_threads");
    const worker = new Worker(join(PACKAGE_ROOT, "dist/kernel-worker.cjs"), { workerData: job, execArgv: [] });
    // Work goes on with the threads that did start.
    worker.on("error", () => {}).unref();
    return worker;
  },
  allocate: (bytes: number): ArrayBuffer => Buffer.allocUnsafeSlow(bytes).buffer as ArrayBuffer,
};
