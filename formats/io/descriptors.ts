// Blocking reads and writes, also on pipes that someone else has made non-blocking.
import { readSync, writeSync } from "node:fs";
import { errorCode } from "../../runtime/index.ts";
import { writeToConsole } from "./windows-console.ts";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

/** One system call moves less than 2 GiB. */
const MAX_TRANSFER = 2 ** 30;
const sleeper = new Int32Array(new SharedArrayBuffer(4));

export function pause(milliseconds: number): void {
  Atomics.wait(sleeper, 0, 0, milliseconds);
}

function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== "EAGAIN" && errorCode(error) !== "EINTR") throw error;
      pause(0.2);
    }
  }
}

export function readSome(descriptor: number, target: Uint8Array, position: number | null): number {
  return patiently(() => readSync(descriptor, target, 0, Math.min(target.length, MAX_TRANSFER), position));
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  if (process.platform === "win32" && descriptor <= STDERR && writeToConsole(descriptor, bytes)) return;
  for (let done = 0; done < bytes.length; )
    done += patiently(() => writeSync(descriptor, bytes, done, Math.min(bytes.length - done, MAX_TRANSFER)));
}
