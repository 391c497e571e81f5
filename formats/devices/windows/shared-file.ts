// A file with no name, in memory where the system has such a place, for another process to read frames from.
import { existsSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { openNamelessFile } from "../../io/nameless.ts";

export const openSharedFile = (): number => openNamelessFile(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "wx+");

export function fillSharedFile(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(descriptor, bytes, done, bytes.length - done, done);
}
