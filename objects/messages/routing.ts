// Boxes that choose the outlet for a message.
import {
  type Atom,
  atomsOf,
  BANG,
  type Box,
  collapsed,
  defineObject,
  fail,
  Grid,
  type Handlers,
  isNumeric,
  isSelected,
  isWorded,
  list,
  listFor,
  type Message,
  messageOf,
} from "../../runtime/index.ts";
import { keeping, numberArguments, numberOf } from "./arguments.ts";

/** The keys of `route` or `select`. With just one, inlet 1 replaces it. */
function keysOf(args: readonly Atom[]): { keys: Atom[]; cold: Handlers[] } {
  const keys = args.length > 0 ? [...args] : [0];
  const replace = (key: Atom): void => {
    keys[0] = key;
  };
  return { keys, cold: keys.length > 1 ? [] : [isNumeric(keys[0]) ? { float: replace } : { symbol: replace }] };
}

export function selectorOf(message: Message): string {
  return typeof message === "number" ? "float" : message instanceof Grid ? "grid" : message.selector;
}

/** What leaves the outlet of a key. The message is no short list, but `original` may be. */
type Matched = (message: Message, original: Message, isByNumber: boolean) => Message;

function router(name: string, summary: string, gives: string, matchedFor: (box: Box) => Matched) {
  return defineObject({
    name,
    summary,
    details:
      "A key is a selector, such as open, float or grid, or the number that starts a list. The last outlet takes the rest.",
    example: { box: `${name} size go`, send: "size 3 4", gives },
    usage: "key…",
    args: "any",
    outlets: (_, args) => (args.length || 1) + 1,
    relays: true,
    create(box) {
      const { keys, cold } = keysOf(box.args);
      const matched = matchedFor(box);
      const anything = (original: Message): void => {
        const message = collapsed(original);
        const selector = selectorOf(message);
        const first = selector === "list" || selector === "float" ? atomsOf(message)[0] : undefined;
        const byNumber = isNumeric(first) ? keys.indexOf(first) : -1;
        const index = byNumber >= 0 ? byNumber : keys.indexOf(selector);
        if (index < 0) box.outlets[keys.length].send(original);
        else box.outlets[index].send(matched(message, original, byNumber >= 0));
      };
      return [{ anything }, ...cold];
    },
  });
}

const route = router("route", "Sends a message from the outlet of its key, without the key.", "3 4", (box) => {
  const listOf = listFor(box);
  return (message, _, isByNumber) => {
    if (isByNumber) {
      const rest = atomsOf(message).slice(1);
      return isNumeric(rest[0]) ? listOf(rest) : messageOf(rest, listOf);
    }
    const hasAtoms = isSelected(message) && (isWorded(message) || message.selector === "list");
    return hasAtoms ? messageOf(message.atoms, listOf) : message;
  };
});

const routeWhole = router(
  "route2",
  "Sends a message, whole, from the outlet of its key.",
  "size 3 4",
  () => (_, original) => original,
);

const routeAsList = router(
  "route3",
  "Sends a message from the outlet of its key, as the list of its atoms.",
  "3 4",
  (box) => {
    const listOf = listFor(box);
    return (message, original) => (isSelected(message) && isWorded(message) ? listOf(message.atoms) : original);
  },
);

const select = defineObject({
  name: "select",
  aliases: ["sel"],
  summary: "Bangs the outlet of the number or symbol that comes, and passes any other from its last outlet.",
  example: { box: "sel 1 2", send: ["2", "3"], gives: ["1: bang", "2: 3"] },
  usage: "key…",
  args: "any",
  outlets: (_, args) => (args.length || 1) + 1,
  create({ args, outlets }) {
    const { keys, cold } = keysOf(args);
    const test = (atom: Atom): void => {
      const index = keys.indexOf(atom);
      if (index >= 0) outlets[index].send(BANG);
      else outlets[keys.length].send(list([atom]));
    };
    return [{ float: test, symbol: test }, ...cold];
  },
});

const modulo = (value: number, length: number): number => ((value % length) + length) % length;

function wholeNumberOf(atom: Atom | undefined): number {
  const value = Math.trunc(numberOf(atom));
  return Number.isFinite(value) ? value : fail(`expected a whole number, got ${value}`);
}

const shunt = defineObject({
  name: "shunt",
  aliases: ["demux", "gf/shunt"],
  summary: "Sends any message from the outlet that inlet 1 chooses, modulo n.",
  details: "The four messages below are its own, and are not passed on.",
  example: { box: "shunt 2, mode 1", send: ["a", "b", "c"], gives: ["a", "1: b", "c"] },
  usage: "[n i]",
  args: "any",
  outlets: (_, args) => Math.max(1, Math.trunc(numberArguments(args, 2, 0)[0])),
  relays: true,
  messages: {
    "index i": "Chooses the outlet, as inlet 1 does.",
    "mode m": "After every message, 1 moves up and −1 down, wrapping around; ±2 turns back at the ends; 0 stays.",
    "lo i": "The lowest outlet that it moves to, 0 by default.",
    "hi i": "The highest, n − 1 by default.",
  },
  create({ args, outlets }) {
    const last = outlets.length - 1;
    const state = { index: modulo(wholeNumberOf(args[1]), outlets.length), mode: 0, lo: 0, hi: last };
    const moveOn = (): void => {
      const lo = Math.min(Math.max(state.lo, 0), last);
      const hi = Math.min(Math.max(state.hi, lo), last);
      const next = state.index + Math.sign(state.mode);
      if (Math.abs(state.mode) === 1) state.index = lo + modulo(next - lo, hi - lo + 1);
      else {
        if (state.mode > 0 ? next > hi : next < lo) state.mode = -state.mode;
        state.index = Math.min(Math.max(state.index + Math.sign(state.mode), lo), hi);
      }
    };
    const anything = (message: Message): void => {
      outlets[state.index].send(message);
      if (state.mode !== 0) moveOn();
    };
    const float = (value?: Atom): void => {
      state.index = modulo(wholeNumberOf(value), outlets.length);
    };
    const setter =
      (name: keyof typeof state) =>
      ([value]: readonly Atom[]): void => {
        state[name] = wholeNumberOf(value);
      };
    const messages: Handlers["messages"] = {
      index: ([value]) => float(value),
      mode: setter("mode"),
      lo: setter("lo"),
      hi: setter("hi"),
    };
    return [{ anything, messages }, { float }];
  },
});

const moses = defineObject({
  name: "moses",
  summary: "Sends a number below the limit at inlet 1 from outlet 0, and any other from outlet 1.",
  example: { box: "moses 5", send: ["4", "5"], gives: ["4", "1: 5"] },
  usage: "[limit]",
  args: "any",
  outlets: 2,
  create({ args, outlets }) {
    const limit = numberArguments(args, 0);
    return [{ float: (value) => outlets[value < limit[0] ? 0 : 1].send(value) }, keeping(limit, 0)];
  },
});

const range = defineObject({
  name: "range",
  aliases: ["gf/range"],
  summary: "Sends a number from the outlet of the first separator above it, or else from the last.",
  details: "Inlets 1 and up set the separators.",
  example: { box: "range 10 20", send: "15", gives: "1: 15" },
  usage: "separator…",
  args: "any",
  outlets: (_, args) => args.length + 1,
  create({ args, outlets }) {
    const separators = args.map((arg) => numberOf(arg));
    const float = (value: number): void =>
      outlets.at(separators.findIndex((separator) => separator > value))?.send(value);
    return [{ float }, ...separators.map((_, i) => keeping(separators, i))];
  },
});

export const CLASSES = [route, routeWhole, select, shunt, moses, range];

export const RARE_CLASSES = [routeAsList];
