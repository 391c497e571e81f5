// A file with no name, in memory where the system has such a place, for another process to read frames from.
import { existsSync, openSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function openSharedFile(): number {
  const name = `gridpatch-${process.pid}-${Math.random().toString(36).slice(2)}`;
  const path = join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), name);
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return descriptor;
}

export function fillSharedFile(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(descriptor, bytes, done, bytes.length - done, done);
}
