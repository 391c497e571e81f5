/** From texts to numbers, in 16 bytes a slot. It keeps 64 bits of a hash of each text, and not the text. */
export class CompactMap {
  size = 0;
  /** A slot is two words of hash, of which the first is never 0. */
  #hashes = new Uint32Array(2 * 1024);
  #values = new Float64Array(1024);

  get(key: string): number | undefined {
    const slot = this.#slotFor(...hashOf(key));
    return this.#hashes[2 * slot] === 0 ? undefined : this.#values[slot];
  }

  /** Returns the value that it replaces. */
  set(key: string, value: number): number | undefined {
    if (this.size > this.#values.length * 0.75) this.#grow();
    return this.#put(...hashOf(key), value);
  }

  #put(high: number, low: number, value: number): number | undefined {
    const slot = this.#slotFor(high, low);
    const old = this.#hashes[2 * slot] === 0 ? undefined : this.#values[slot];
    if (old === undefined) this.size++;
    this.#hashes[2 * slot] = high;
    this.#hashes[2 * slot + 1] = low;
    this.#values[slot] = value;
    return old;
  }

  #slotFor(high: number, low: number): number {
    const hashes = this.#hashes;
    let slot = low % this.#values.length;
    while (hashes[2 * slot] !== 0 && (hashes[2 * slot] !== high || hashes[2 * slot + 1] !== low))
      slot = (slot + 1) % this.#values.length;
    return slot;
  }

  #grow(): void {
    const hashes = this.#hashes;
    const values = this.#values;
    this.#hashes = new Uint32Array(hashes.length * 2);
    this.#values = new Float64Array(hashes.length);
    this.size = 0;
    for (let slot = 0; slot < values.length; slot++)
      if (hashes[2 * slot] !== 0) this.#put(hashes[2 * slot], hashes[2 * slot + 1], values[slot]);
  }
}

/** Two multiplicative hashes. Node's own take an object outside the heap for each call, which is slow to go. */
function hashOf(text: string): [high: number, low: number] {
  let high = 0x811c9dc5;
  let low = 0x9e3779b9;
  for (let i = 0; i < text.length; i++) {
    high = Math.imul(high ^ text.charCodeAt(i), 0x21f0aaad);
    low = Math.imul(low ^ text.charCodeAt(i), 0x735a2d97);
    high ^= high >>> 15;
    low = (low ^ (low >>> 13)) + high;
  }
  return [high >>> 0 || 1, low >>> 0];
}
