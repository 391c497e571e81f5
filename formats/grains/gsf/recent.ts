const MAX_KNOWN = 12;

/**
 * A cache from bytes to what they parse as. Grain after grain has the same ids, rates and planes, and making those
 * anew would take longer than all the rest of a header.
 */
export class Recent<T> {
  readonly #make: (bytes: Buffer) => T;
  readonly #known: { bytes: Buffer; value: T }[] = [];

  /** The values are shared, so they must never change. */
  constructor(make: (bytes: Buffer) => T) {
    this.#make = make;
  }

  of(bytes: Buffer, at: number, length: number): T {
    const known = this.#known;
    for (let i = known.length - 1; i >= 0; i--) {
      const other = known[i].bytes;
      let same = 0;
      while (same < length && other[same] === bytes[at + same]) same++;
      if (same === length && other.length === length) return known[i].value;
    }
    const copy = Buffer.from(bytes.subarray(at, at + length));
    const value = this.#make(copy);
    if (known.push({ bytes: copy, value }) > MAX_KNOWN) known.shift();
    return value;
  }
}
