// The thread that awaits X11, SDL, FFmpeg and sharp, while the thread that asked is blocked or busy with the next frame.
import "../node-host.ts";
import { parentPort } from "node:worker_threads";
import { causeOf } from "../../../runtime/errors.ts";
import { SdlWindow } from "../../devices/windows/sdl/window.ts";
import { X11Capture } from "../../devices/windows/x11/capture.ts";
import { X11Window } from "../../devices/windows/x11/window.ts";
import { Subprocess } from "../../movies/subprocess.ts";
import { RemoteSharpCodec } from "../../pictures/sharp/codec.ts";
import { SoundDecoder } from "../../sound/decoder.ts";
import { SoundPlayer } from "../../sound/player.ts";
import type { Call, Opening, Reply } from "./protocol.ts";

const SERVICES = {
  x11: X11Window,
  capture: X11Capture,
  sdl: SdlWindow,
  program: Subprocess,
  sharp: RemoteSharpCodec,
  decoder: SoundDecoder,
  player: SoundPlayer,
};

export type Services = typeof SERVICES;

/** A library that throws from a callback must not leave a caller asleep for ever. */
const unanswered = new Set<(error: unknown) => void>();
process.on("uncaughtException", (error) => {
  for (const reject of unanswered) reject(error);
});

function answer(service: object, { ticket = 0, method, args }: Call): Promise<Reply> {
  let giveUp: (error: unknown) => void;
  return new Promise((resolve, reject) => {
    giveUp = reject;
    unanswered.add(giveUp);
    Promise.resolve(Reflect.get(service, method).apply(service, args)).then(resolve, reject);
  })
    .then(
      (result) => ({ ticket, result }),
      (error) => ({ ticket, problem: causeOf(error) }),
    )
    .finally(() => unanswered.delete(giveUp));
}

parentPort?.on("message", ({ kind, calls, events, signal }: Opening) => {
  const service = new SERVICES[kind as keyof Services]((event) => events.postMessage(event));
  const wake = (): void => {
    Atomics.add(signal, 0, 1);
    Atomics.notify(signal, 0);
  };
  calls.on("message", async (call: Call) => {
    const reply = await answer(service, call);
    if (call.ticket === undefined) return;
    calls.postMessage(
      reply,
      "transferables" in service && "result" in reply ? service.transferables(reply.result) : [],
    );
    wake();
  });
  wake();
});
