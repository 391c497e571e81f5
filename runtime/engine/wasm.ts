// The kernels as WebAssembly. Grids stay in ordinary buffers, which the collector frees: a call copies its inputs into
// the module's memory and its result out, and leaves nothing there.

import type { Kernels } from "../../native/kernels.ts";
import { causeOf, fail } from "../errors.ts";
import { host } from "../host.ts";
import { fromUtf8 } from "../text.ts";
import { compileModule, createMemory, type Exports, hasWebAssembly, instantiate } from "./loops/wasm-instance.ts";

/** The module's malloc takes no more at once. */
const MAX_BLOCK_BYTES = 2 ** 31 - 2 ** 20;
const MAX_MEMORY_BYTES = 2 ** 32;
/** A memory cannot shrink, so one that has grown past this is left to the collector when idle. */
const MAX_KEPT_BYTES = 192 * 2 ** 20;
/** V8 copies shared memory byte by byte, unless both sides are aligned alike to this. */
const WORD = 8;
/** Each is a worker with a heap of its own, and with more the copying would take most of the time. */
const MAX_THREADS = 8;

export const wasmThreads = (wanted: number): number => (host.kernels.startWorker ? Math.min(wanted, MAX_THREADS) : 1);

const tooLarge = (bytes: number): string =>
  `this step works on ${Math.ceil(bytes / 2 ** 20)} MiB of grids, which is too large for the memory of ` +
  "WebAssembly: at most 2 GiB for one grid, and 4 GiB in all. Use a smaller picture, or the native addon";

const bytesOf = (view: ArrayBufferView): Uint8Array => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

type Workers = { terminate(): unknown }[];

function stop(workers: Workers): void {
  for (const worker of workers.splice(0)) worker.terminate();
}

const collected = new FinalizationRegistry(stop);

/** A memory, with this thread's instance and the helpers that work on it. */
class Heap {
  readonly memory = createMemory();
  readonly exports: Exports;
  readonly workers: Workers = [];

  constructor(module: object) {
    const { workers } = this;
    this.exports = instantiate(module, this.memory, (job) => {
      const worker = host.kernels.startWorker?.(job);
      if (worker) workers.push(worker);
    });
    this.exports._initialize();
    collected.register(this, workers);
  }

  take(bytes: number): number {
    return this.exports.takeBlock(bytes) >>> 0;
  }

  bytesAt(address: number, length?: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address, length);
  }

  copyIn(view: ArrayBufferView): number {
    const address = this.take(view.byteLength);
    this.bytesAt(address, view.byteLength).set(bytesOf(view));
    return address;
  }
}

class WasmKernels implements Kernels {
  readonly instructionSets = ["wasm"] as const;
  readonly stripKernels: readonly string[];
  readonly rangeKernels: readonly string[];
  readonly #module: object;
  #idle: { deref(): Heap | undefined } | undefined;
  #workers: Workers = [];
  /** By slot. They are kept here too, since a heap may be replaced. */
  readonly #loops: (Uint8Array | undefined)[] = [];
  readonly #changedSlots = new Set<number>();
  #serial = 0;

  constructor(bytes: Uint8Array) {
    this.#module = compileModule(bytes);
    const heap = this.#takeHeap();
    const memory = heap.bytesAt(0);
    const linesAt = (start: number): string[] => fromUtf8(memory.slice(start, memory.indexOf(0, start))).split("\n");
    this.stripKernels = linesAt(heap.exports.stripKernelNames());
    this.rangeKernels = linesAt(heap.exports.rangeKernelNames());
    this.#keep(heap);
  }

  installLoop(image: Uint8Array): number {
    const free = this.#loops.indexOf(undefined);
    const slot = free < 0 ? this.#loops.length : free;
    this.#loops[slot] = image;
    this.#changedSlots.add(slot);
    this.#serial = (this.#serial + 1) % 2 ** 21;
    return this.#serial * 2 ** 32 + slot;
  }

  removeLoop(handle: number): void {
    this.#loops[handle | 0] = undefined;
    this.#changedSlots.add(handle | 0);
  }

  stream(
    _set: number,
    threads: number,
    program: Int32Array,
    updated: readonly number[],
    ...buffers: readonly ArrayBufferView[]
  ): void {
    this.#call(program, buffers, [0, ...updated], ({ runStream }, words, table) =>
      runStream(words, table, wasmThreads(threads)),
    );
  }

  spread(
    _set: number,
    threads: number,
    params: Int32Array,
    kernel: number,
    count: number,
    ...buffers: readonly ArrayBufferView[]
  ): void {
    this.#call(params, buffers, [0], ({ runRange }, words, table) =>
      runRange(words, table, wasmThreads(threads), kernel, count),
    );
  }

  #call(
    words: Int32Array,
    buffers: readonly ArrayBufferView[],
    outputs: readonly number[],
    run: (exports: Exports, words: number, addressTable: number) => void,
  ): void {
    const sizes = buffers.map((buffer) => buffer.byteLength);
    const total = sizes.reduce((sum, size) => sum + size, 0);
    if (total > MAX_MEMORY_BYTES || sizes.some((size) => size > MAX_BLOCK_BYTES)) fail(tooLarge(total));
    const heap = this.#takeHeap();
    try {
      for (const slot of this.#changedSlots) {
        const image = this.#loops[slot];
        heap.exports.setLoop(slot, image ? heap.copyIn(image) : 0);
      }
      this.#changedSlots.clear();
      const blocks = sizes.map((size) => heap.take(size + WORD));
      const addresses = blocks.map((block, i) => block + (buffers[i].byteOffset % WORD));
      for (let i = 1; i < buffers.length; i++) heap.bytesAt(addresses[i], sizes[i]).set(bytesOf(buffers[i]));
      const [wordsAt, tableAt] = [words, Uint32Array.from(addresses)].map((view) => heap.copyIn(view));
      run(heap.exports, wordsAt, tableAt);
      for (const i of outputs) bytesOf(buffers[i]).set(heap.bytesAt(addresses[i], sizes[i]));
      for (const address of [...blocks, wordsAt, tableAt]) heap.exports.returnBlock(address, 0);
    } catch (error) {
      if (heap.exports.isOutOfMemory()) fail(tooLarge(total));
      throw error;
    }
    this.#keep(heap);
  }

  /** A heap comes back through `#keep` only from a call that finished, and not from a trap or a Ctrl-C. */
  #takeHeap(): Heap {
    const idle = this.#idle?.deref();
    this.#idle = undefined;
    if (idle) return idle;
    stop(this.#workers);
    const heap = new Heap(this.#module);
    this.#workers = heap.workers;
    for (const slot of this.#loops.keys()) this.#changedSlots.add(slot);
    return heap;
  }

  #keep(heap: Heap): void {
    this.#idle = heap.memory.buffer.byteLength > MAX_KEPT_BYTES ? new WeakRef(heap) : { deref: () => heap };
  }
}

export type WasmStatus = { readonly kernels: Kernels } | { readonly kernels?: undefined; readonly problem: string };

function compile(): WasmStatus {
  const bytes = host.kernels.wasm();
  if (!bytes)
    return { problem: "this copy has no WebAssembly kernels, which come with the tarball of `npm run package`" };
  if (!hasWebAssembly()) return { problem: "WebAssembly is turned off, as by Node's --jitless" };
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
