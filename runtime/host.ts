// What the portable code needs from the place where it runs. Node is one host, and a browser is another.
import type { InstructionSet, Kernels } from "../native/kernels.ts";

export interface Files {
  /** The folder of the patches that come with the package. It is the last on every search path. */
  readonly readyPatches: string;
  /** A pipe or a device is a stream. */
  kindOf(path: string): "file" | "folder" | "stream" | undefined;
  /** The names in a folder. */
  list(folder: string): string[];
  /** The whole of a file, or its first `maxBytes`. */
  read(path: string, maxBytes?: number): Uint8Array;
  /**
   * Declares a file an input: it is confined to a worker's root, watched by `--resume`, and never overwritten. The
   * stamp that comes back changes whenever the file does.
   */
  claim(path: string): string;
  /** Every font file that a family name can stand for. */
  fonts(): string[];
}

export interface Paths {
  basename(path: string, suffix?: string): string;
  dirname(path: string): string;
  extname(path: string): string;
  isAbsolute(path: string): boolean;
  join(...parts: string[]): string;
  relative(from: string, to: string): string;
  resolve(...parts: string[]): string;
}

export interface KernelSource {
  readonly cores: number;
  /** What the user has asked for from outside the program. */
  wanted(): { readonly isTurnedOff: boolean; readonly simd?: InstructionSet };
  /** The kernels in machine code. */
  addon(): { readonly addon: Kernels } | { readonly addon?: undefined; readonly problem: string };
  /** The bytes of the WebAssembly kernels, if this copy has them. */
  wasm(): Uint8Array | undefined;
  /**
   * Starts a thread that hands `job` to `serveKernels` of runtime/engine/loops/wasm-instance.ts. Absent where threads cannot
   * share memory, as in a page that is not isolated.
   */
  startWorker?(job: object): { terminate(): unknown };
  /** Memory that need not be cleared. */
  allocate(bytes: number): ArrayBuffer;
}

export interface Time {
  /** Lets waiting events run, and comes back without delay. */
  nextTurn(): Promise<void>;
  /** The processor time used so far, in microseconds. */
  cpuUsage(): { readonly user: number; readonly system: number };
}

/** The libraries that are loaded only when they are first needed, so that no start pays for them. */
export interface Libraries {
  "bidi-js": typeof import("bidi-js").default;
  "fft.js": typeof import("fft.js");
  fontkit: typeof import("fontkit");
  ndarray: typeof import("ndarray");
  "ndarray-ops": typeof import("ndarray-ops");
}

/** `formats/host.ts` adds the formats, of which the runtime knows nothing. */
export interface Host {
  readonly files: Files;
  readonly paths: Paths;
  readonly kernels: KernelSource;
  readonly time: Time;
  load<Name extends keyof Libraries>(name: Name): Libraries[Name];
  /** The plain words for an error of the operating system. */
  describeError(error: Error): string | undefined;
  /** Tells of a problem that belongs to no patch. */
  warn(message: string): void;
}

/** Filled by each entry point, before any patch is read. */
export const host = {} as Host;

export function provideHost(parts: Partial<Host>): void {
  Object.assign(host, parts);
}
