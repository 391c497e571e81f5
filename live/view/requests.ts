import { orNothing } from "../../runtime/or-nothing.ts";
import { fromUtf8 } from "../../runtime/text.ts";
import type { Request } from "./protocol.ts";

type Fields = Readonly<Record<string, unknown>>;

const isText = (value: unknown): boolean => typeof value === "string";
const areNumbers = (...values: unknown[]): boolean => values.every(Number.isFinite);
const isByte = (value: unknown): boolean => typeof value === "number" && value === (value & 255);
const hasText = ({ text }: Fields): boolean => isText(text);
const isEvent = ({ id, y, x, buttons }: Fields): boolean => areNumbers(id, y, x, buttons);
const isKeyEvent = (fields: Fields): boolean => isEvent(fields) && isText(fields.key);

const SHAPES: Readonly<Record<Request["kind"], (fields: Fields) => boolean>> = {
  ready: () => true,
  cancel: () => true,
  pieces: () => true,
  apply: hasText,
  adjust: ({ text, continuesDrag }) => isText(text) && typeof continuesDrag === "boolean",
  save: ({ text, file = "" }) => isText(text) && isText(file),
  draft: ({ tab, text }) => isText(tab) && (text === null || isText(text)),
  fit: ({ id, rows, columns }) => areNumbers(id, rows, columns) && Math.min(Number(rows), Number(columns)) >= 1,
  shelve: hasText,
  settle: hasText,
  recover: ({ time, isWanted }) => areNumbers(time) && typeof isWanted === "boolean",
  enter: hasText,
  complete: hasText,
  open: ({ trail }) => Array.isArray(trail) && trail.every(Number.isFinite),
  probe: ({ id = 0, outlet = 0 }) => areNumbers(id, outlet),
  touch: ({ id, values }) =>
    areNumbers(id) && Array.isArray(values) && values.every((value) => isText(value) || areNumbers(value)),
  midi: ({ port, bytes }) =>
    isText(port) && Array.isArray(bytes) && bytes.length <= 3 && bytes.every(isByte) && bytes[0] >= 128,
  position: isEvent,
  keypress: isKeyEvent,
  keyrelease: isKeyEvent,
};

/** Gives nothing for what the page would never send. */
export function requestIn(data: string | Uint8Array): Request | undefined {
  const fields = orNothing(() => JSON.parse(typeof data === "string" ? data : fromUtf8(data)) as Fields | null);
  const kind = String(fields?.kind) as Request["kind"];
  return fields && Object.hasOwn(SHAPES, kind) && SHAPES[kind](fields) ? (fields as Request) : undefined;
}
