// How large each box is. The units are those of Pure Data at its 10-point font, so that saved positions fit.

import type { Look } from "../../runtime/patch/face.ts";
import { fillLines } from "../help/fill-lines.ts";
import type { Rect, SceneBox, Size } from "./scene.ts";

export const CHARACTER = 6.03;
export const LINE = 12;
export const PADDING = 3;
export const PORT = 7;
/** Pure Data breaks lines at 60 characters. Narrower boxes lay out better, where they have no saved places. */
const SAVED_COLUMNS = 60;
const FREE_COLUMNS = 40;
const MAX_LINES = 12;
const MAX_BUTTONS = 128;
const SLIDER_ROW = 13;

export function wrapped(text: string, width = SAVED_COLUMNS): string[] {
  const columns = within(1, Math.trunc(width) || SAVED_COLUMNS, 1000);
  // A word that is wider than the box is cut, as on a Pure Data canvas.
  return fillLines(text.match(new RegExp(`\\S{1,${columns}}`, "gu")) ?? [], columns);
}

/** The text in a box, which starts with its name. */
export function linesOf({ name, text, position }: SceneBox): string[] {
  const lines = wrapped((name ? `${name} ${text}` : text).slice(0, 2000), position ? SAVED_COLUMNS : FREE_COLUMNS);
  return lines.length > MAX_LINES ? [...lines.slice(0, MAX_LINES - 1), "…"] : lines;
}

export function sizeOfLines(lines: readonly string[]): Size {
  const columns = lines.reduce((most, line) => Math.max(most, line.length), 3);
  return { width: Math.ceil(columns * CHARACTER) + 2 * PADDING, height: lines.length * LINE + 5 };
}

const within = (least: number, value: number, most: number): number => Math.min(most, Math.max(least, value));

export const buttonsOf = ({ count }: { count: number }): number => within(1, Math.trunc(count), MAX_BUTTONS);

export function sizeOfLook(look: Look, text: Size = { width: 0, height: 0 }): Size {
  switch (look.kind) {
    case "bang":
    case "toggle":
      return { width: look.size, height: look.size };
    case "radio": {
      const length = look.size * buttonsOf(look);
      return look.isVertical ? { width: look.size, height: length } : { width: length, height: look.size };
    }
    case "number":
    case "symbol":
    case "list":
      return { width: Math.ceil((look.digits + 1) * CHARACTER) + 2 * PADDING, height: LINE + 5 };
    case "colour":
      return { width: look.hasSwatch ? 140 : 100, height: 3 * SLIDER_ROW + 6 };
    case "camera":
      return {
        width: Math.max(150, text.width),
        height: text.height + Object.keys(look.settings).length * SLIDER_ROW + 3,
      };
    case "display":
      // It grows in steps, since each moves its neighbours.
      return sizeOfLines([" ".repeat(within(10, 10 * Math.ceil(look.columns / 10), FREE_COLUMNS))]);
    case "many": {
      const last = cellFrames(look).at(-1) as Rect;
      return { width: last.x + last.width + look.margins[3], height: last.y + last.height + look.margins[2] };
    }
    case "message":
      return text;
    default:
      return look;
  }
}

/** Where each control of a `#many` lies within it. */
export function cellFrames({ cells, columns, spacing, margins }: Extract<Look, { kind: "many" }>): Rect[] {
  const sizes = cells.map((cell) => sizeOfLook(cell));
  const across = Math.max(...sizes.map(({ width }) => width));
  const down = Math.max(...sizes.map(({ height }) => height));
  return cells.map((_, i) => ({
    x: margins[1] + (i % columns) * (across + spacing[1]),
    y: margins[0] + Math.floor(i / columns) * (down + spacing[0]),
    width: across,
    height: down,
  }));
}

/** An array as the data of an SVG path, in a frame of this size: a step for each column, as tall as its values range. */
export function graphPath({ columns, top, bottom }: Extract<Look, { kind: "array" }>, { width, height }: Size): string {
  const y = (value: number): string => (within(0, (value - top) / (bottom - top) || 0, 1) * height).toFixed(1);
  const x = (column: number): string => ((column * width) / columns.length).toFixed(1);
  return columns
    .map(([low, high], i) => `${i === 0 ? "M0 " : "V"}${y(low)}${high > low ? `V${y(high)}` : ""}H${x(i + 1)}`)
    .join("");
}

/** Whether a box is a `table` of a Pure Data file, whose saved neighbours leave no room for its graph. */
const isFoldedArray = ({ look, position }: SceneBox): boolean =>
  look?.kind === "array" && !look.isSized && position !== undefined;

export function sizeOf(box: SceneBox): Size {
  const text = sizeOfLines(linesOf(box));
  const ports = Math.max(box.inlets, box.outlets) * (PORT + 3);
  const plain = { ...text, width: Math.max(text.width + (box.kind === "message" ? 4 : 0), ports) };
  const { width, height } = box.look && !isFoldedArray(box) ? sizeOfLook(box.look, plain) : plain;
  return { width: within(8, width, 4000), height: within(8, height, 4000) };
}

/** Whether a box is drawn as its control, with its name beside it. */
export const isControl = (box: SceneBox): boolean =>
  box.look !== undefined && box.look.kind !== "message" && box.look.kind !== "camera" && !isFoldedArray(box);

/** The room that a control's name and value take to its right. */
export function captionWidth(box: SceneBox): number {
  const characters = isControl(box) ? (box.name?.length ?? -1) + 1 + (box.look?.kind === "slider" ? 6 : 0) : 0;
  return characters * CHARACTER;
}

/** The left end of a port, from that of its box. */
export const portOffset = (index: number, count: number, width: number): number =>
  count < 2 ? 0 : (index * (width - PORT)) / (count - 1);

/** Where a slider's value lies between its ends, from 0 to 1. */
export function shareOf({ min, max, value, isGeometric }: Extract<Look, { kind: "slider" }>): number {
  const share = isGeometric ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
  return within(0, share || 0, 1);
}

/** A number to some significant digits, but never with one of its whole digits changed. */
export function shortNumber(value: number, digits = 4): string {
  const whole = Math.abs(value).toFixed().length;
  return String(
    Number.isInteger(value) ? value : Number(Number(value).toPrecision(Math.min(17, Math.max(digits, whole)))),
  );
}
