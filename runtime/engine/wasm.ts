// The kernels as WebAssembly, whose entry is `native/src/wasm/module.cc`. Grids stay in ordinary buffers, which the collector
// frees: a call copies its inputs into the module's memory and its result out, and leaves nothing there.

import type { Kernels } from "../../native/kernels.ts";
import { causeOf, fail } from "../errors.ts";
import { host } from "../host.ts";
import { fromUtf8 } from "../text.ts";

/** Node's types leave WebAssembly to those of browsers. It is absent under `--jitless`. */
declare const WebAssembly: {
  Module: { new (bytes: Uint8Array): object; imports(module: object): { name: string }[] };
  Instance: new (module: object, imports: object) => { exports: Exports };
};

/** Addresses come back as signed numbers. */
interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  _initialize(): void;
  takeBlock(bytes: number): number;
  returnBlock(address: number, bytes: number): void;
  isOutOfMemory(): 0 | 1;
  stripKernelNames(): number;
  rangeKernelNames(): number;
  runStream(program: number, buffers: number): void;
  runRange(params: number, buffers: number, kernel: number, count: number): void;
}

/** The module's malloc takes no more at once. */
const MAX_BLOCK_BYTES = 2 ** 31 - 2 ** 20;
const MAX_MEMORY_BYTES = 2 ** 32;
/** A module's memory cannot shrink, so an instance that has grown past this is left to the collector when idle. */
const MAX_KEPT_BYTES = 192 * 2 ** 20;

const WASI_ENOSYS = 52;

const tooLarge = (bytes: number): string =>
  `this step works on ${Math.ceil(bytes / 2 ** 20)} MiB of grids, which is too large for the memory of ` +
  "WebAssembly: at most 2 GiB for one grid, and 4 GiB in all. Use a smaller picture, or the native addon";

const bytesOf = (view: ArrayBufferView): Uint8Array => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

class WasmKernels implements Kernels {
  readonly instructionSets = ["wasm"] as const;
  readonly stripKernels: readonly string[];
  readonly rangeKernels: readonly string[];
  readonly #module: object;
  #idle: { deref(): Exports | undefined } | undefined;

  constructor(bytes: Uint8Array) {
    this.#module = new WebAssembly.Module(bytes);
    const instance = this.#takeInstance();
    const memory = new Uint8Array(instance.memory.buffer);
    const linesAt = (start: number): string[] => fromUtf8(memory.slice(start, memory.indexOf(0, start))).split("\n");
    this.stripKernels = linesAt(instance.stripKernelNames());
    this.rangeKernels = linesAt(instance.rangeKernelNames());
    this.#keep(instance);
  }

  stream(
    _set: number,
    _threads: number,
    program: Int32Array,
    updated: readonly number[],
    ...buffers: readonly ArrayBufferView[]
  ): void {
    this.#call(program, buffers, [0, ...updated], (instance, words, table) => instance.runStream(words, table));
  }

  spread(
    _set: number,
    _threads: number,
    params: Int32Array,
    kernel: number,
    count: number,
    ...buffers: readonly ArrayBufferView[]
  ): void {
    this.#call(params, buffers, [0], (instance, words, table) => instance.runRange(words, table, kernel, count));
  }

  #call(
    words: Int32Array,
    buffers: readonly ArrayBufferView[],
    outputs: readonly number[],
    run: (instance: Exports, words: number, addressTable: number) => void,
  ): void {
    const sizes = buffers.map((buffer) => buffer.byteLength);
    const total = sizes.reduce((sum, size) => sum + size, 0);
    if (total > MAX_MEMORY_BYTES || sizes.some((size) => size > MAX_BLOCK_BYTES)) fail(tooLarge(total));
    const instance = this.#takeInstance();
    try {
      const views = [...buffers, words, new Uint32Array(buffers.length)];
      const addresses = views.map((view) => instance.takeBlock(view.byteLength) >>> 0);
      const [wordsAt, tableAt] = addresses.slice(-2);
      // Growing the memory replaces its buffer, so no view of it is kept.
      const copyOf = (i: number): Uint8Array =>
        new Uint8Array(instance.memory.buffer, addresses[i], views[i].byteLength);
      for (let i = 1; i <= buffers.length; i++) copyOf(i).set(bytesOf(views[i]));
      new Uint32Array(instance.memory.buffer, tableAt, buffers.length).set(addresses.slice(0, -2));
      run(instance, wordsAt, tableAt);
      for (const i of outputs) bytesOf(buffers[i]).set(copyOf(i));
      for (const [i, address] of addresses.entries()) instance.returnBlock(address, views[i].byteLength);
    } catch (error) {
      if (instance.isOutOfMemory()) fail(tooLarge(total));
      throw error;
    }
    this.#keep(instance);
  }

  /** An instance comes back through `#keep` only from a call that finished, and not from a trap or a Ctrl-C. */
  #takeInstance(): Exports {
    const idle = this.#idle?.deref();
    this.#idle = undefined;
    if (idle) return idle;
    // The C++ library imports system calls only to print its last words.
    const unsupported = (): number => WASI_ENOSYS;
    const calls = Object.fromEntries(WebAssembly.Module.imports(this.#module).map(({ name }) => [name, unsupported]));
    const { exports } = new WebAssembly.Instance(this.#module, { wasi_snapshot_preview1: calls });
    exports._initialize();
    return exports;
  }

  #keep(instance: Exports): void {
    this.#idle = instance.memory.buffer.byteLength > MAX_KEPT_BYTES ? new WeakRef(instance) : { deref: () => instance };
  }
}

export type WasmStatus = { readonly kernels: Kernels } | { readonly kernels?: undefined; readonly problem: string };

function compile(): WasmStatus {
  const bytes = host.kernels.wasm();
  if (!bytes)
    return { problem: "this copy has no WebAssembly kernels, which come with the tarball of `npm run package`" };
  if (typeof WebAssembly === "undefined") return { problem: "WebAssembly is turned off, as by Node's --jitless" };
  try {
    return { kernels: new WasmKernels(bytes) };
  } catch (error) {
    return { problem: `the WebAssembly kernels do not load (${causeOf(error)})` };
  }
}

let status: WasmStatus | undefined;

export function loadWasm(): WasmStatus {
  status ??= compile();
  return status;
}
