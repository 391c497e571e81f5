// A thread of the WebAssembly kernels.
import { serveKernels } from "../../runtime/engine/loops/wasm-instance.ts";

self.onmessage = ({ data }) => serveKernels(data);
