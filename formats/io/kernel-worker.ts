// A helper thread of the WebAssembly kernels, under Node.
import { workerData } from "node:worker_threads";
import { serveKernels } from "../../runtime/engine/loops/wasm-instance.ts";

serveKernels(workerData);
