// The arrays of a Pure Data file, as boxes whose saved values follow their commas.
import type { BoxModel, Position } from "../model.ts";
import type { Phrase } from "../words.ts";
import { numberIn, shown, typedWords, wordIn } from "./contents.ts";
import type { PdRecord } from "./records.ts";

const ARRAY_CLASS = "graph_array";

export interface ArrayBox extends BoxModel {
  /** Each `#A` record adds one. */
  readonly phrases: Phrase[];
}

/** `#X array name size float flags` */
export function arrayBox({ place, tokens }: PdRecord): ArrayBox {
  const typed = typedWords(tokens.slice(2, 4));
  return { place, text: shown(["array", ...typed]), className: ARRAY_CLASS, args: typed.map(wordIn), phrases: [] };
}

/** `#A index values…`, or another message to the array. */
export const savedMessage = ({ tokens }: PdRecord): Phrase => ({ words: typedWords(tokens.slice(1)).map(wordIn) });

export const isArray = ({ className }: BoxModel): boolean => className === ARRAY_CLASS;

/** The arrays of a graph where the graph stood, one under another, with the size and the range of its `#X coords`. */
export function outOfGraph(arrays: readonly BoxModel[], { x, y }: Position, coords?: PdRecord): BoxModel[] {
  const [left = 0, top = 1, right = 100, bottom = -1, width = 200, height = 140] =
    coords?.tokens.slice(2).map(numberIn) ?? [];
  return arrays.map((array, i) => ({
    ...array,
    position: { x, y: y + i * height },
    args: array.args.length === 2 ? [...array.args, width, height] : array.args,
    phrases: [
      ...(top === 1 && bottom === -1 ? [] : [{ words: ["bounds", left, top, right, bottom] }]),
      ...array.phrases,
    ],
  }));
}
