// Names for boxes and defs.
import { Template, type Word } from "../../runtime/language/words.ts";
import type { Vertex } from "./graph.ts";

/** Hands out names that differ from each other and from those that are taken. */
export class Names {
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  constructor(taken: Iterable<string>) {
    this.#taken = new Set(taken);
  }

  take(wanted: string): string {
    let name = wanted;
    while (this.#taken.has(name)) {
      const count = (this.#counts.get(wanted) ?? 1) + 1;
      this.#counts.set(wanted, count);
      name = `${wanted}${/\d$/.test(wanted) ? "_" : ""}${count}`;
    }
    this.#taken.add(name);
    return name;
  }
}

const SPOKEN = new Map(
  Object.entries({
    "+": "add",
    "-": "subtract",
    "*": "multiply",
    "/": "divide",
    "%": "remainder",
    "<<": "shift",
    ">>": "shift",
    "&": "and",
    "&&": "and",
    "|": "or",
    "||": "or",
    "^": "xor",
    "==": "equal",
    "!=": "unequal",
    "<": "below",
    "<=": "below",
    ">": "above",
    ">=": "above",
    b: "bang",
    f: "float",
    i: "int",
    t: "trigger",
    del: "delay",
    sel: "select",
    msg: "message",
    bng: "button",
    tgl: "toggle",
    hsl: "slider",
    vsl: "slider",
    hradio: "radio",
    vradio: "radio",
    nbx: "number",
    floatatom: "number",
    symbolatom: "symbol",
  }),
);

/** Boxes of these classes are named after their first argument. */
const NAMED_BY_ARGUMENT = ["#", "@", "s", "send", "r", "receive", "v", "value", "print"];

function lettersIn(word: Word | undefined): string {
  if (word instanceof Template) return lettersIn(word.parts.filter((part) => typeof part === "string").join("_"));
  if (typeof word !== "string") return "";
  return (SPOKEN.get(word) ?? word).replace(/^\P{L}+|[^\p{L}\p{N}]+$/gu, "").replace(/[^\p{L}\p{N}]+/gu, "_");
}

export function nameFor({ className, args }: Vertex): string {
  return (NAMED_BY_ARGUMENT.includes(className) && lettersIn(args[0])) || lettersIn(className) || "box";
}

/** Turns a text into a legal class name. */
export const classNameFor = (text: string): string =>
  text.replace(/[\s"(){}[\],;\p{C}]+|^\/\/|^[\u200b-\u2212]/gu, "_");
