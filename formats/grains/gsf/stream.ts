// Reads GSF from a Node or web stream, without blocking.
import { refuse } from "../../../runtime/arguments.ts";
import { ByteReader } from "../../io/byte-reader.ts";
import { BLOCK_HEADER, sizeAt } from "./fields.ts";
import {
  checkReadOptions,
  FILE_HEADER,
  type GsfEntry,
  GsfReader,
  type GsfReadOptions,
  isGrain,
  isSignature,
} from "./reader.ts";

/** Follows the outermost blocks through the pieces of a stream, to know when a grain can be read without waiting. */
class GrainCounter {
  whole = 0;
  /** Whether the stream has shown that it is not GSF. */
  isForeign = false;
  readonly #header = Buffer.alloc(BLOCK_HEADER);
  #hasStarted = false;
  #position = 0;

  follow(piece: Uint8Array): void {
    const header = this.#header;
    for (let at = 0; at < piece.length; ) {
      while (this.#position < BLOCK_HEADER && at < piece.length) header[this.#position++] = piece[at++];
      if (this.#position < BLOCK_HEADER) return;
      this.isForeign ||= !this.#hasStarted && !isSignature(header, 0);
      this.#hasStarted = true;
      const size = isSignature(header, 0) ? FILE_HEADER : sizeAt(header, 0);
      const passed = Math.min(size - this.#position, piece.length - at);
      at += passed;
      this.#position += passed;
      if (this.#position < size) return;
      this.#position = 0;
      if (isGrain(header, 0)) this.whole++;
    }
  }
}

/** The entries that a `GsfReader` would give, each as soon as its last byte has come. */
export async function* readGsfStream(
  stream: AsyncIterable<Uint8Array>,
  options: GsfReadOptions = {},
): AsyncGenerator<GsfEntry, void> {
  const { data, localIds } = checkReadOptions(options);
  if (![Symbol.asyncIterator, Symbol.iterator].some((key) => key in Object(stream)))
    refuse("a stream", "stream", stream);
  const pieces: Uint8Array[] = [];
  const read = (target: Uint8Array): number => {
    const piece = pieces.shift() ?? new Uint8Array(0);
    target.set(piece.subarray(0, target.length));
    if (piece.length > target.length) pieces.unshift(piece.subarray(target.length));
    return Math.min(piece.length, target.length);
  };
  const counter = new GrainCounter();
  let reader: GsfReader | undefined;
  const opened = (): GsfReader => {
    reader ??= new GsfReader(new ByteReader({ mostBytes: Infinity, read, close() {} }), { data });
    return reader;
  };
  for await (const piece of stream) {
    if (!(piece instanceof Uint8Array)) refuse("bytes", "each piece of the stream", piece);
    if (piece.length > 0) pieces.push(piece);
    counter.follow(piece);
    if (counter.isForeign) break;
    for (; counter.whole > 0; counter.whole--) {
      const entry = opened().read();
      if (entry && (localIds?.includes(entry.localId) ?? true)) yield entry;
    }
  }
  // No grain is left, but a fault may be.
  opened().read();
}
