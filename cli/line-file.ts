import { closeSync, fstatSync } from "node:fs";
import { readSome, writeAll } from "../formats/io/descriptors.ts";

const NEWLINE = 10;

/** Records as lines of JSON, on the disk and not in memory. Each is known by its place in the file. */
export class LineFile<T> {
  readonly #descriptor: number;
  readonly #shortLine = Buffer.allocUnsafe(1024);
  #end: number;

  /** Takes a file that is open for reading, and to be added to, for appending. */
  constructor(descriptor: number) {
    this.#descriptor = descriptor;
    this.#end = fstatSync(descriptor).size;
  }

  /** The place of the next record. */
  get end(): number {
    return this.#end;
  }

  add(record: T): number {
    const place = this.#end;
    const bytes = Buffer.from(`${JSON.stringify(record)}\n`);
    writeAll(this.#descriptor, bytes);
    this.#end += bytes.length;
    return place;
  }

  at(place: number): T {
    return JSON.parse(this.#lineAt(place).toString());
  }

  /** A line that a crash has damaged comes as nothing. */
  *records(): Generator<[record: T | undefined, place: number]> {
    for (let place = 0, end = this.#end; place < end; ) {
      const line = this.#lineAt(place);
      const next = place + line.length + 1;
      yield [next <= end ? parsed(line) : undefined, place];
      place = next;
    }
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #lineAt(place: number): Buffer {
    for (let line = this.#shortLine; ; line = Buffer.allocUnsafe(line.length * 4)) {
      const count = readSome(this.#descriptor, line, place);
      const end = line.subarray(0, count).indexOf(NEWLINE);
      if (end >= 0 || count < line.length) return line.subarray(0, end < 0 ? count : end);
    }
  }
}

function parsed<T>(line: Buffer): T | undefined {
  try {
    return JSON.parse(line.toString()) ?? undefined;
  } catch {
    return undefined;
  }
}
