// sharp as blocking calls, because `#in` must answer within its message.
import { join as joinPath } from "node:path";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { PACKAGE_ROOT } from "../../native/addon.ts";
import { broadcast, causeOf, channel, fail, Grid, join, slice, viewOf } from "../../runtime/index.ts";
import { OWN_ORDER } from "../codecs/raw.ts";
import { asBytes, type Depth, scaled } from "../samples.ts";
import type { Scratch } from "../scratch.ts";
import type { Decoded, SharpFormat } from "./codec.ts";
import type { Reply, Request, Results } from "./worker.ts";

const PATIENCE_SECONDS = { version: 30, decode: 300, encode: 1800 };

interface Bridge {
  readonly worker: Worker;
  readonly port: MessagePort;
  readonly signal: Int32Array;
  /** Stays set if a call was broken off, whose reply must not be taken for the next one's. */
  isBusy: boolean;
}

let bridge: Bridge | undefined;

function connect(): Bridge {
  const { port1, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const file = joinPath(PACKAGE_ROOT, "dist/sharp-worker.cjs");
  const worker = new Worker(file, { workerData: { port: port2, signal }, transferList: [port2], execArgv: [] });
  worker.on("error", () => {}).unref();
  return { worker, port: port1, signal, isBusy: false };
}

function call<R extends Request>(request: R): Results[R["job"]] {
  if (!bridge || bridge.isBusy) bridge = connect();
  const { port, signal } = bridge;
  bridge.isBusy = true;
  Atomics.store(signal, 0, 0);
  port.postMessage(request);
  const seconds = PATIENCE_SECONDS[request.job];
  const deadline = performance.now() + seconds * 1000;
  while (Atomics.load(signal, 0) === 0)
    if (Atomics.wait(signal, 0, 0, deadline - performance.now()) === "timed-out")
      fail(`the codec gave no answer in ${seconds} seconds`);
  const reply: Reply = receiveMessageOnPort(port)?.message;
  bridge.isBusy = false;
  return "problem" in reply ? fail(reworded(reply.problem)) : (reply.result as Results[R["job"]]);
}

function reworded(problem: string): string {
  if (problem.includes("exceeds pixel limit")) return "it is past the limit of 268 million pixels in a picture";
  if (problem.includes("unsupported image format")) return "it is not in the format that its name says";
  return problem
    .split("\n")[0]
    .replace(/^Input buffer has corrupt header:?/, "its header is corrupt:")
    .replace(/:\s*$/, "");
}

export type SharpStatus = { readonly version: string } | { readonly version?: undefined; readonly problem: string };

let status: SharpStatus | undefined;

export function sharpStatus(): SharpStatus {
  try {
    if (process.env.GRIDPATCH_SHARP === "0") fail("turned off by GRIDPATCH_SHARP=0");
    status ??= { version: call({ job: "version" }) };
  } catch (error) {
    status = { problem: causeOf(error) };
  }
  return status;
}

export const hasSharp = (): boolean => (status ?? sharpStatus()).version !== undefined;

function needSharp(): void {
  if (!hasSharp()) fail("this format needs the sharp package, which does not load here; `gridpatch doctor` says why");
}

function asPicture(frame: Grid, model: Decoded["model"]): Grid {
  const channels = frame.dims[2];
  if (model === "grey" && channels === 4) return join([channel(frame, 0), channel(frame, 3)], 2);
  if (model !== "cmyk") return frame;
  const light = frame.op("inv+", 255);
  const colour = slice(light, 2, 0, 3);
  const rgb = colour
    .op("*", broadcast(channel(light, 3), colour.dims))
    .op("+", 127)
    .op("div", 255);
  return join([rgb, slice(frame, 2, 4, channels - 4)], 2);
}

export function decodeWithSharp(file: Uint8Array, wanted: Depth): Grid[] {
  needSharp();
  return call({ job: "decode", file }).flatMap(({ bytes, frames, rows, columns, channels, depth, model }) => {
    const samples = viewOf(depth === 16 ? "u16" : "u8", bytes);
    const size = rows * columns * channels;
    return Array.from({ length: frames }, (_, i) => {
      const frame = Grid.from([rows, columns, channels], samples.subarray(i * size, (i + 1) * size), "int32");
      return scaled(asPicture(frame, model), 2 ** depth - 1, wanted);
    });
  });
}

export function encodeWithSharp(
  format: SharpFormat,
  frames: readonly Grid[],
  options: { depth: Depth; quality?: number; scratch: Scratch },
): Uint8Array {
  needSharp();
  const { depth, quality, scratch } = options;
  const [rows, columns, channels] = frames[0].dims;
  const bytes = scratch.sharedBytesOf(
    join(
      frames.map((frame) => asBytes(frame, depth, OWN_ORDER)),
      0,
    ),
  );
  return call({
    job: "encode",
    format,
    quality,
    pixels: { bytes, frames: frames.length, rows, columns, channels, depth },
  });
}
