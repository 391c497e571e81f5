// Makes a browser's worker the host.
import FFT from "fft.js";
import ndarray from "ndarray";
import * as paths from "pathe";
import { type Libraries, provideHost } from "../../runtime/host.ts";
import { openClip } from "./clips.ts";
import { download, files } from "./files.ts";
import { browserFormats } from "./formats.ts";
import { sound } from "./sound.ts";

declare function importScripts(address: string): void;
declare const textLibraries: Pick<Libraries, "bidi-js" | "fontkit">;

function withTextLibraries(): typeof textLibraries {
  if (!("textLibraries" in globalThis)) importScripts("libraries.js");
  return textLibraries;
}

const LIBRARIES: { [Name in keyof Libraries]: () => Libraries[Name] } = {
  "bidi-js": () => withTextLibraries()["bidi-js"],
  "fft.js": () => FFT,
  fontkit: () => withTextLibraries().fontkit,
  ndarray: () => ndarray,
  // It compiles its operations as it loads.
  "ndarray-ops": () => require("ndarray-ops"),
};

/** A timer would wait 4 ms, and a message does not. */
const turns = new MessageChannel();
const awaitingTurn: (() => void)[] = [];
turns.port1.onmessage = () => awaitingTurn.shift()?.();

const nextTurn = (): Promise<void> =>
  new Promise((resolve) => {
    awaitingTurn.push(resolve);
    turns.port2.postMessage(0);
  });

function startWorker(job: object): Worker {
  const worker = new Worker("kernel-worker.js");
  worker.postMessage(job);
  return worker;
}

provideHost({
  files,
  paths,
  kernels: {
    cores: navigator.hardwareConcurrency,
    wanted: () => ({ isTurnedOff: false }),
    addon: () => ({ problem: "a browser runs WebAssembly alone" }),
    wasm: () => download("kernels.wasm"),
    allocate: (bytes) => new ArrayBuffer(bytes),
    startWorker: crossOriginIsolated ? startWorker : undefined,
  },
  formats: browserFormats,
  media: { sound, openClip },
  time: { nextTurn, cpuUsage: () => ({ user: 1000 * performance.now(), system: 0 }) },
  load: (name) => LIBRARIES[name](),
  describeError: () => undefined,
  warn: (message) => console.warn(message),
});
