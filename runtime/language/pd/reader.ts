// Reads a Pure Data file as a patch model. All that sets such a file apart from one of ours ends in this folder.
import { suggestion } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { PatchModel, Position } from "../model.ts";
import { type ArrayBox, arrayBox, isArray, outOfGraph, savedMessage } from "./arrays.ts";
import { atomBox, type Contents, messageBox, objectBox } from "./boxes.ts";
import { Canvas } from "./canvas.ts";
import { numberIn, shown, typedWords } from "./contents.ts";
import { damaged, expected, type PdRecord, recordsIn } from "./records.ts";

interface Reading {
  /** The patch, and then each subpatch that is open in it. */
  readonly canvases: Canvas[];
  readonly path: string[];
  /** The array of the record before, which `#A` fills. */
  array?: ArrayBox;
}

type Action = (record: PdRecord, canvas: Canvas, reading: Reading) => void;

function positionIn(record: PdRecord): Position {
  const written = record.tokens.slice(2, 4);
  const [x, y] = written.map(numberIn);
  if (x !== undefined && y !== undefined && Number.isFinite(x + y)) return { x, y };
  return expected(record, `the numbers x and y after #X ${record.tokens[1]}`, written.join(" "));
}

const textIn = ({ tokens }: PdRecord): string => shown(typedWords(tokens.slice(4)));

function box(read: (tokens: readonly string[], record: PdRecord) => Contents | undefined): Action {
  return (record, canvas) => {
    const position = positionIn(record);
    const contents = read(record.tokens.slice(4), record);
    if (contents) canvas.add({ ...contents, place: record.place, position });
    else canvas.add();
  };
}

const open: Action = (record, _, { canvases }) => {
  if (canvases.length > LIMITS.nesting) damaged(record, `patches are past the limit of ${LIMITS.nesting} deep`);
  canvases.push(new Canvas(record));
};

function close(record: PdRecord, { canvases }: Reading, text: string, position: Position): void {
  const [parent, canvas] = canvases.slice(-2);
  if (!canvas) damaged(record, "this closes a subpatch, but none is open");
  canvases.pop();
  const subpatch = canvas.model();
  const { boxes, comments } = subpatch;
  // Pure Data draws a graph's arrays on the canvas around it, so that is where they go.
  if (text === "graph" && boxes.length > 0 && boxes.every(isArray) && !comments?.length)
    parent.add(...outOfGraph(boxes, position, canvas.coords));
  else parent.add({ place: record.place, text, className: "pd", args: [], phrases: [], position, subpatch });
}

const comment: Action = (record, canvas) => {
  canvas.addComment(textIn(record), positionIn(record));
  canvas.setWidth(record.width);
};

const connect: Action = (record, canvas) => {
  const numbers = record.tokens.slice(2);
  if (numbers.length !== 4 || !numbers.every((number) => /^\d{1,9}$/.test(number)))
    expected(record, "four whole numbers after #X connect: box, outlet, box, inlet", numbers.join(" "));
  canvas.connect(record, numbers.map(Number));
};

const declare: Action = ({ tokens }, _, { path }) => {
  for (const [i, token] of tokens.entries()) if (tokens[i - 1] === "-path") path.push(shown(typedWords([token])));
};

const array: Action = (record, canvas, reading) => {
  reading.array = arrayBox(record);
  canvas.add(reading.array);
};

const coords: Action = (record, canvas) => {
  canvas.coords = record;
};

const ignore: Action = () => {};

const ACTIONS: Readonly<Record<string, Action>> = {
  "#N canvas": open,
  "#N graph": open,
  "#N struct": ignore,
  "#X restore": (record, _, reading) => close(record, reading, textIn(record), positionIn(record)),
  "#X pop": (record, _, reading) => reading.canvases.length > 1 && close(record, reading, "graph", { x: 0, y: 0 }),
  "#X obj": box(objectBox),
  "#X msg": box(messageBox),
  "#X floatatom": box(atomBox),
  "#X symbolatom": box(atomBox),
  "#X listbox": box(atomBox),
  "#X text": comment,
  "#X array": array,
  "#X scalar": (_, canvas) => canvas.add(),
  "#X connect": connect,
  "#X declare": declare,
  "#X coords": coords,
  "#X f": ({ tokens }, canvas) => canvas.setWidth(tokens[2]),
};

/** These hold the saved data of the box before them. */
const DATA = ["#A", "#C"];

/** No patch of ours can start as one of Pure Data's does. */
export const isPureData = (text: string, file: string): boolean => /\.pd$/i.test(file) || text.startsWith("#N ");

export function readPureData(text: string, file: string): PatchModel {
  const reading: Reading = { canvases: [], path: [] };
  const { canvases, path } = reading;
  for (const record of recordsIn(text, file)) {
    const kind = record.tokens.slice(0, 2).join(" ");
    if (canvases.length === 0 && kind !== "#N canvas" && kind !== "#N struct")
      expected(record, "#N canvas, which starts a Pure Data file");
    if (record.tokens[0] === "#A") reading.array?.phrases.push(savedMessage(record));
    else reading.array = undefined;
    if (Object.hasOwn(ACTIONS, kind)) ACTIONS[kind](record, canvases[canvases.length - 1], reading);
    else if (!DATA.includes(record.tokens[0]))
      expected(
        record,
        "a record such as #X obj",
        kind.slice(0, 15) + suggestion(kind.slice(0, 15), Object.keys(ACTIONS)),
      );
  }
  if (canvases.length === 0)
    damaged({ place: { file, line: 1, column: 1 } }, "expected #N canvas, which starts a Pure Data file, got nothing");
  if (canvases.length > 1)
    damaged(canvases[canvases.length - 1].opening, "this subpatch is never closed; expected #X restore");
  return { ...canvases[0].model(), path };
}
