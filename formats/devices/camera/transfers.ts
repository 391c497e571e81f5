// The two ways to get frames from a driver.
import { readSync } from "node:fs";
import type { CameraCalls } from "../../../native/camera.ts";
import { allocateBytes, errorCode } from "../../../runtime/index.ts";

export interface Transfer {
  /** How many frames the driver keeps. Once it has that many, it has nowhere to put a newer one. */
  readonly room: number;
  /** Takes all the frames that are ready, without waiting, and gives their number and the last of them. */
  drain(): { readonly count: number; readonly last?: Uint8Array };
  stop(): void;
}

export function mappedTransfer(calls: CameraCalls, camera: number, buffers: number): Transfer {
  const [room] = calls.cameraStart(camera, buffers);
  return {
    room,
    drain() {
      const filled: (readonly [number, number])[] = [];
      for (let next = calls.cameraDequeue(camera); next.length === 2; next = calls.cameraDequeue(camera))
        filled.push(next);
      const [newest = 0, bytes = 0] = filled.at(-1) ?? [];
      const last = allocateBytes(bytes);
      if (bytes > 0) calls.cameraCopy(camera, newest, last);
      for (const [buffer] of filled) calls.cameraQueue(camera, buffer);
      return { count: filled.length, last };
    },
    stop: () => calls.cameraStop(camera),
  };
}

/** No driver keeps more. */
const MAX_BUFFERS = 32;

/** Only closing the device ends this kind of transfer. */
export function readingTransfer(camera: number, bytes: number, reopen: () => void): Transfer {
  let target = allocateBytes(bytes);
  const readOne = (): number | undefined => {
    try {
      return readSync(camera, target, 0, bytes, null);
    } catch (error) {
      if (errorCode(error) === "EAGAIN") return undefined;
      throw error;
    }
  };
  return {
    // A driver does not report its queue for `read`, so assume the shortest.
    room: 1,
    drain() {
      const lengths: number[] = [];
      for (let length = readOne(); length !== undefined && lengths.push(length) < MAX_BUFFERS; ) length = readOne();
      if (lengths.length === 0) return { count: 0 };
      const last = target.subarray(0, lengths.at(-1));
      target = allocateBytes(bytes);
      return { count: lengths.length, last };
    },
    stop: reopen,
  };
}
