// Blocking reads and writes, also on pipes that someone else has made non-blocking.
import { readSync, writeSync } from "node:fs";
import { errorCode } from "../../runtime/index.ts";

export const [STDIN, STDOUT, STDERR] = [0, 1, 2];

/** One system call moves less than 2 GiB. */
const LARGEST_TRANSFER = 2 ** 30;
const sleeper = new Int32Array(new SharedArrayBuffer(4));

function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== "EAGAIN" && errorCode(error) !== "EINTR") throw error;
      Atomics.wait(sleeper, 0, 0, 0.2);
    }
  }
}

export function readSome(descriptor: number, target: Uint8Array, position: number | null): number {
  return patiently(() => readSync(descriptor, target, 0, Math.min(target.length, LARGEST_TRANSFER), position));
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; )
    done += patiently(() => writeSync(descriptor, bytes, done, Math.min(bytes.length - done, LARGEST_TRANSFER)));
}
