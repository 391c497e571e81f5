// The thread that awaits sharp, while the thread that asked is blocked.
import { type MessagePort, workerData } from "node:worker_threads";
import { type Decoded, type Pixels, SharpCodec, type SharpFormat } from "./codec.ts";

export type Request =
  | { readonly job: "version" }
  | { readonly job: "decode"; readonly file: Uint8Array }
  | { readonly job: "encode"; readonly format: SharpFormat; readonly pixels: Pixels; readonly quality?: number };

export interface Results {
  version: string;
  decode: Decoded[];
  encode: Uint8Array;
}

export type Reply = { readonly result: Results[keyof Results] } | { readonly problem: string };

const { port, signal } = workerData as { port: MessagePort; signal: Int32Array };
let loading: Promise<SharpCodec> | undefined;

async function answer(request: Request): Promise<[Results[keyof Results], Uint8Array[]]> {
  loading ??= SharpCodec.load();
  const codec = await loading;
  if (request.job === "version") return [codec.version, []];
  if (request.job === "encode") {
    const file = await codec.encode(request.format, request.pixels, request.quality);
    return [file, [file]];
  }
  const parts = await codec.decode(request.file);
  return [parts, parts.map((part) => part.bytes)];
}

port.on("message", async (request: Request) => {
  try {
    const [result, transferred] = await answer(request);
    port.postMessage(
      { result } satisfies Reply,
      transferred.map((bytes) => bytes.buffer as ArrayBuffer),
    );
  } catch (error) {
    port.postMessage({ problem: error instanceof Error ? error.message : String(error) } satisfies Reply);
  }
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
});
