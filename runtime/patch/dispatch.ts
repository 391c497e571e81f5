// Picks the handler for a message, converting the message where Pure Data or GridFlow would.
import { alternatives, fail, suggestion } from "../errors.ts";
import { Grid } from "../grid/grid.ts";
import { atomsIn, isTypedList, type Operand, Untyped } from "../grid/operand.ts";
import { type Atom, isNumeric } from "../language/atoms.ts";
import {
  describe,
  isSelected,
  isShortList,
  isWorded,
  list,
  type Message,
  operandIn,
  type Selected,
} from "./message.ts";
import type { Handlers } from "./object.ts";
import type { Receiver } from "./session.ts";

export interface Conversions {
  typed(operand: Operand): Grid;
  /** What becomes of a list that the inlet has no use for. */
  spread?(atoms: readonly Atom[]): void;
  readonly relays?: boolean;
  /** The box to point to when this one refuses a grid. */
  readonly gridForm?: () => string | undefined;
}

/** Whether a message such as `f 0.5 2` is a typed list, whose type has become its selector. */
const spellsTypedList = ({ selector, atoms }: Selected): boolean =>
  atoms.length > 0 && isTypedList([selector]) && atoms.every(isNumeric);

export function dispatcher(handlers: Handlers, { typed, spread, relays, gridForm }: Conversions): Receiver {
  const { bang, float, symbol, list: onList, grid, messages = {}, anything } = handlers;
  const operand =
    handlers.operand ?? (grid && ((given: Operand) => grid(given instanceof Untyped ? typed(given) : given)));
  const otherwise =
    anything ?? ((message: Message) => refuse(handlers, message, message instanceof Grid ? gridForm?.() : undefined));
  const keepsShortLists = anything && (relays || handlers.keepsShortLists);
  const receiveShortList = (message: Selected): void => {
    if (operand && !onList && typeof message.atoms[0] !== "string") operand(operandIn(message));
    else if (keepsShortLists) otherwise(message);
    else receive(list(message.atoms));
  };
  const receiveWorded = (message: Selected): void => {
    if (Object.hasOwn(messages, message.selector)) messages[message.selector](message.atoms);
    else if (operand && !anything && spellsTypedList(message)) operand(operandIn(message));
    else otherwise(message);
  };
  const receive: Receiver = (message) => {
    if (typeof message === "number") {
      if (float) float(message);
      else if (onList) onList([message]);
      else if (operand) operand(operandIn(message));
      else otherwise(message);
    } else if (message instanceof Grid) {
      if (operand) operand(message);
      else if (!anything && (onList ? message.dims.length <= 1 : float && message.size === 1))
        receive(list(atomsIn(message)));
      else otherwise(message);
    } else if (isShortList(message)) receiveShortList(message);
    else {
      const { selector, atoms } = message;
      if (selector === "bang" && bang) bang();
      else if (selector === "symbol" && symbol) symbol(String(atoms[0]));
      else if (isWorded(message)) receiveWorded(message);
      else if (onList) onList(atoms);
      else if (selector === "list" && operand) operand(operandIn(message));
      else if (selector === "list" && spread && !anything && (float || symbol)) spread(atoms);
      else otherwise(message);
    }
  };
  return receive;
}

function refuse(handlers: Handlers, message: Message, gridForm: string | undefined): never {
  const selectors = Object.keys(handlers.messages ?? {});
  const near =
    isSelected(message) && isWorded(message)
      ? suggestion(message.selector, [...selectors, ...(handlers.bang ? ["bang"] : [])])
      : "";
  const kinds = [
    handlers.bang && "a bang",
    handlers.float && "a number",
    handlers.symbol && "a symbol",
    handlers.list && "a list",
    (handlers.grid ?? handlers.operand) && "a grid",
  ].filter((kind) => kind !== undefined);
  return fail(
    `expected ${alternatives([...kinds, ...(near ? [] : selectors)]) || "no message"}, got ${describe(message)}${near}${gridForm ? `; for a grid, use ${gridForm}` : ""}`,
  );
}
