// FUDI, the text that Pure Data sends: atoms parted by spaces, and a semicolon after each message.
import { StringDecoder } from "node:string_decoder";
import { type Atom, fail, isList, isNumeric, showAtom, showNumber } from "../../../runtime/index.ts";

const MAX_MESSAGE_LENGTH = 2 ** 20;
const NUMBER = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function wordFor(atom: Atom): string {
  if (isNumeric(atom)) return showNumber(atom);
  if (isList(atom)) fail(`expected numbers and symbols to send, got ${showAtom(atom)}`);
  return NUMBER.test(atom) ? `\\${atom}` : atom.replace(/[ \t\r\n,;\\$]/g, "\\$&");
}

export const encodeFudi = (atoms: readonly Atom[]): Buffer => Buffer.from(`${atoms.map(wordFor).join(" ")};\n`);

/** Reads a stream whose pieces may end anywhere, even inside a character. */
export class FudiReader {
  readonly #decoder = new StringDecoder();
  readonly #warn: (problem: string) => void;
  #atoms: Atom[] = [];
  #word = "";
  #length = 0;
  #isEscaping = false;
  #wordHasEscape = false;

  constructor(warn: (problem: string) => void) {
    this.#warn = warn;
  }

  /** The messages that this piece completes. */
  *read(piece: Buffer): Iterable<Atom[]> {
    for (const character of this.#decoder.write(piece)) {
      const isEscaped = this.#isEscaping;
      this.#isEscaping = !isEscaped && character === "\\";
      this.#length++;
      if (this.#isEscaping) this.#wordHasEscape = true;
      else if (!isEscaped && ",;".includes(character)) yield* this.finish();
      else if (!isEscaped && " \t\r\n".includes(character)) this.#endWord();
      else if (this.#length <= MAX_MESSAGE_LENGTH) this.#word += character;
    }
  }

  /** The message that is under way, if there is one. */
  *finish(): Iterable<Atom[]> {
    this.#endWord();
    const atoms = this.#atoms;
    const isTooLong = this.#length > MAX_MESSAGE_LENGTH;
    this.#atoms = [];
    this.#length = 0;
    if (isTooLong) this.#warn(`a message of more than ${MAX_MESSAGE_LENGTH} characters was dropped`);
    else if (atoms.length > 0) yield atoms;
  }

  #endWord(): void {
    const word = this.#word;
    if (word !== "") this.#atoms.push(!this.#wordHasEscape && NUMBER.test(word) ? Number(word) : word);
    this.#word = "";
    this.#wordHasEscape = false;
  }
}
