import { orNothing } from "../or-nothing.ts";
import type { Request } from "./protocol.ts";

type Fields = Readonly<Record<string, unknown>>;

const isText = (value: unknown): boolean => typeof value === "string";
const areNumbers = (...values: unknown[]): boolean => values.every(Number.isFinite);
const hasText = ({ text }: Fields): boolean => isText(text);
const isEvent = ({ id, y, x, buttons }: Fields): boolean => areNumbers(id, y, x, buttons);
const isKeyEvent = (fields: Fields): boolean => isEvent(fields) && isText(fields.key);

const SHAPES: Readonly<Record<Request["kind"], (fields: Fields) => boolean>> = {
  ready: () => true,
  cancel: () => true,
  apply: hasText,
  enter: hasText,
  complete: hasText,
  open: ({ trail }) => Array.isArray(trail) && trail.every(Number.isFinite),
  probe: ({ id = 0, outlet = 0 }) => areNumbers(id, outlet),
  touch: ({ id, values }) =>
    areNumbers(id) && Array.isArray(values) && values.every((value) => isText(value) || areNumbers(value)),
  position: isEvent,
  keypress: isKeyEvent,
  keyrelease: isKeyEvent,
};

/** Gives nothing for what the page would never send. */
export function requestIn(text: string): Request | undefined {
  const fields = orNothing(() => JSON.parse(text) as Fields | null);
  const kind = String(fields?.kind) as Request["kind"];
  return fields && Object.hasOwn(SHAPES, kind) && SHAPES[kind](fields) ? (fields as Request) : undefined;
}
