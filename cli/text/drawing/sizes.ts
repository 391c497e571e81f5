// How large each box is. The units are those of Pure Data at its 10-point font, so that saved positions fit.

import type { Look } from "../../../runtime/patch/face.ts";
import { fillLines } from "../../fill-lines.ts";
import type { SceneBox, Size } from "./scene.ts";

export const [CHARACTER, LINE, PADDING, PORT] = [6.03, 12, 3, 7];
/** Pure Data breaks lines at 60 characters. Narrower boxes lay out better, where they have no saved places. */
const [SAVED_COLUMNS, FREE_COLUMNS] = [60, 40];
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

function sizeOfLook(look: Look, text: Size): Size {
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
      return { width: 66, height: LINE + 5 };
    case "message":
      return text;
    default:
      return look;
  }
}

export function sizeOf(box: SceneBox): Size {
  const text = sizeOfLines(linesOf(box));
  const ports = Math.max(box.inlets, box.outlets) * (PORT + 3);
  const plain = { ...text, width: Math.max(text.width + (box.kind === "message" ? 4 : 0), ports) };
  const { width, height } = box.look ? sizeOfLook(box.look, plain) : plain;
  return { width: within(8, width, 4000), height: within(8, height, 4000) };
}

/** Whether a box is drawn as its control, with its name beside it. */
export const isControl = ({ look }: SceneBox): boolean =>
  look !== undefined && look.kind !== "message" && look.kind !== "camera";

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

export const shortNumber = (value: number): string =>
  String(Number.isInteger(value) ? value : Number(Number(value).toPrecision(4)));
