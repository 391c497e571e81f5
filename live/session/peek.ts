// A look at what leaves an outlet.
import { brief } from "../../objects/watching/printing.ts";
import {
  abridged,
  fail,
  Grid,
  inner,
  type Message,
  plural,
  type Scalar,
  shortestFloat32,
  showDims,
  showNumber,
} from "../../runtime/index.ts";
import type { LivePatch } from "./live-patch.ts";

const MAX_VALUES_SHOWN = 64;
/** Fewer rows or columns make a table, and not a picture. */
const MIN_PICTURE = 4;

function isPicture(message: Message): message is Grid {
  if (!(message instanceof Grid)) return false;
  const [rows, columns, channels, ...more] = message.dims;
  const isLarge = channels === undefined ? Math.min(rows, columns) > MIN_PICTURE : message.size > 0;
  return message.dims.length >= 2 && more.length === 0 && (channels ?? 1) <= 4 && isLarge;
}

/** NaN is passed over. */
function rangeOf(grid: Grid): readonly [least: Scalar, most: Scalar] | undefined {
  const values = grid.stored();
  let [least, most]: Scalar[] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return least <= most ? [least, most] : undefined;
}

/** A message in one line, and the picture that it makes, if it makes one. */
export function glimpse(message: Message): { text: string; picture?: Grid } {
  if (typeof message === "number") return { text: showNumber(message) };
  if (!(message instanceof Grid)) return { text: abridged(brief(message), 400) };
  const { dims, type, size } = message;
  const range = rangeOf(message);
  const shown = (value: Scalar): string => showNumber(type === "float32" ? shortestFloat32(Number(value)) : value);
  const facts = [`dims ${showDims(dims)}`, type, ...(range ? [`from ${shown(range[0])} to ${shown(range[1])}`] : [])];
  const values =
    size > 0 && size <= MAX_VALUES_SHOWN ? `: ${Array.from<Scalar, string>(message.stored(), shown).join(" ")}` : "";
  const text = facts.join(", ") + values;
  return range && isPicture(message)
    ? { text, picture: visible(message, Number(range[0]), Number(range[1])) }
    : { text };
}

/** A mask of 0 and 1 would look black and a gradient would wrap, so values that are not bytes are stretched. */
function visible(picture: Grid, least: number, most: number): Grid {
  const span = most - least;
  const isBytes = least >= 0 && most <= 255 && most >= 16;
  const stretched =
    isBytes || span === 0 || !Number.isFinite(span)
      ? picture
      : picture
          .cast("float32")
          .op("-", least)
          .op("*", 255 / span)
          .op("+", 0.5);
  // Two channels are more often positions than grey and alpha.
  return picture.dims[2] === 2 ? inner(stretched.cast("int32"), Grid.of([2, 3], [1, 0, 0, 0, 1, 0])) : stretched;
}

/** Calls back with the next message that leaves `NAME` or `NAME:OUTLET`, and gives the function that stops waiting. */
export function peek(live: LivePatch, address: string, take: (message: Message) => void): () => void {
  const [, name, index = "0"] =
    /^([^\s:]+)(?::(\d+))?$/.exec(address) ??
    fail(`expected NAME or NAME:OUTLET after .peek, got ${address || "nothing"}`);
  const { unit, outlets } = live.member(name);
  const outlet =
    outlets[Number(index)] ?? fail(`${name} has no outlet ${index}; it has ${plural(outlets.length, "outlet")}`);
  const stop = outlet.tap(unit.site, (message) => {
    stop();
    take(message);
  });
  return stop;
}
