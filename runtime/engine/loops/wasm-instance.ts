// One thread's instance of the WebAssembly kernels, whose entry is `native/src/wasm/module.cc`. All threads share a
// memory. A helper's worker needs only this file.

/** Node's types leave WebAssembly to those of browsers. It is absent under `--jitless`. */
declare const WebAssembly: {
  Module: { new (bytes: Uint8Array): object; imports(module: object): { name: string }[] };
  Instance: new <Exported>(module: object, imports: object) => { exports: Exported };
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
};

export interface Memory {
  /** Growing the memory replaces it. */
  readonly buffer: SharedArrayBuffer;
}

/** Addresses come back as signed numbers. */
export interface Exports {
  readonly __stack_pointer: { value: number };
  _initialize(): void;
  takeBlock(bytes: number): number;
  returnBlock(address: number, bytes: number): void;
  isOutOfMemory(): 0 | 1;
  stripKernelNames(): number;
  rangeKernelNames(): number;
  setLoop(slot: number, address: number): void;
  runStream(program: number, buffers: number, threads: number): void;
  runRange(params: number, buffers: number, threads: number, kernel: number, count: number): void;
  runHelper(thread: number): never;
  failJob(): void;
}

interface HelperJob {
  readonly module: object;
  readonly memory: Memory;
  readonly thread: number;
  readonly stackTop: number;
}

type RunLoop = (frame: number, pool: number, rounds: number) => void;

const WASI_ENOSYS = 52;
const INITIAL_PAGES = 32;

export const hasWebAssembly = (): boolean => typeof WebAssembly !== "undefined";

export const compileModule = (bytes: Uint8Array): object => new WebAssembly.Module(bytes);

/** A shared memory reserves all that it may grow to, and a phone refuses the full 4 GiB. */
export function createMemory(maximum = 65536): Memory {
  try {
    return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum, shared: true });
  } catch (error) {
    if (maximum <= 4096) throw error;
    return createMemory(maximum / 2);
  }
}

export function instantiate(module: object, memory: Memory, start?: (job: HelperJob) => void): Exports {
  // A helper never returns to its event loop, so each thread compiles a loop from its bytes when it first meets it.
  const loops: { serial: number; run: RunLoop }[] = [];
  const runCode = (slot: number, serial: number, code: number, size: number, ...args: Parameters<RunLoop>): void => {
    if (loops[slot]?.serial !== serial) {
      const loop = compileModule(new Uint8Array(memory.buffer, code >>> 0, size).slice());
      const { run } = new WebAssembly.Instance<{ run: RunLoop }>(loop, { env: { memory } }).exports;
      loops[slot] = { serial, run };
    }
    loops[slot].run(...args);
  };
  const startWorker = (thread: number, stackTop: number): void => start?.({ module, memory, thread, stackTop });
  const env = { memory, runCode, startWorker, milliseconds: () => performance.now() };
  // The C++ library imports system calls only to print its last words.
  const calls = Object.fromEntries(WebAssembly.Module.imports(module).map(({ name }) => [name, () => WASI_ENOSYS]));
  return new WebAssembly.Instance<Exports>(module, { env, wasi_snapshot_preview1: calls }).exports;
}

/** Takes what the host's `startWorker` was given, and helps with the kernels' jobs until the worker is terminated. */
export function serveKernels(job: object): void {
  const { module, memory, thread, stackTop } = job as HelperJob;
  const exports = instantiate(module, memory);
  exports.__stack_pointer.value = stackTop;
  try {
    exports.runHelper(thread);
  } finally {
    exports.failJob();
  }
}
