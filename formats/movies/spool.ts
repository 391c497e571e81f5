// FFmpeg must seek in a movie, so one that comes through a pipe or gzip, or goes to gzip, is kept in a file meanwhile.
import { closeSync, mkdirSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ByteReader } from "../io/byte-reader.ts";
import { writeAll } from "../io/descriptors.ts";
import { unfinishedPath } from "../io/leftovers.ts";

const PIECE_BYTES = 1 << 20;

export function eachPiece(bytes: ByteReader, take: (piece: Buffer) => void): void {
  try {
    for (let piece = bytes.peek(PIECE_BYTES); piece.length > 0; piece = bytes.peek(PIECE_BYTES)) {
      take(piece);
      bytes.skip(piece.length);
    }
  } finally {
    bytes.close();
  }
}

export class Spool {
  readonly #folder = unfinishedPath(tmpdir());
  readonly path = join(this.#folder, "movie");

  constructor() {
    mkdirSync(this.#folder, { mode: 0o700 });
    process.on("exit", this.remove);
  }

  fill(bytes: ByteReader): void {
    const descriptor = openSync(this.path, "w");
    try {
      eachPiece(bytes, (piece) => writeAll(descriptor, piece));
    } finally {
      closeSync(descriptor);
    }
  }

  readonly remove = (): void => {
    process.off("exit", this.remove);
    rmSync(this.#folder, { recursive: true, force: true });
  };
}
