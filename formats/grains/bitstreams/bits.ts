import { fail } from "../../../runtime/index.ts";

/** Reads the fields of a codec's header, from the highest bit on. */
export class BitReader {
  readonly #bytes: Uint8Array;
  #position = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  flag(): boolean {
    const byte = this.#bytes[this.#position >> 3] ?? fail("a header in it ends too soon");
    return ((byte << (this.#position++ & 7)) & 0x80) !== 0;
  }

  bits(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++) value = 2 * value + Number(this.flag());
    return value;
  }

  /** An Exp-Golomb code. */
  unsigned(): number {
    let zeros = 0;
    while (!this.flag()) if (++zeros > 31) fail("a header in it is corrupt");
    return 2 ** zeros - 1 + this.bits(zeros);
  }

  signed(): number {
    const code = this.unsigned();
    return code % 2 === 1 ? (code + 1) / 2 : -code / 2;
  }
}
