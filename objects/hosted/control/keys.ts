// Pure Data's keyboard boxes, which hear the keys of every window of the patch.
import { characterOfKey, STATE } from "../../../formats/devices/windows/keys.ts";
import { type Box, defineObject, isSelected, type Message, symbol, textOf } from "../../../runtime/index.ts";
import type { Session } from "../../../runtime/patch/session.ts";

/** The name to which windows send their key events. */
const KEYBOARD = "#keyboard";

/** The keys that have a number but show no character. */
const CONTROL_KEYS = new Map(Object.entries({ BackSpace: 8, Tab: 9, Return: 10, Escape: 27, Delete: 127 }));

/** Passes a window's event on to the keyboard boxes, if it is that of a key. */
export function announceKey(session: Session, event: Message): void {
  if (isSelected(event) && (event.selector === "keypress" || event.selector === "keyrelease"))
    session.send(KEYBOARD, event);
}

interface Key {
  readonly isDown: boolean;
  /** The code of its character, or 0. */
  readonly number: number;
  readonly name: string;
}

function keyIn(event: Message): Key | undefined {
  if (!isSelected(event) || event.atoms.length < 4) return undefined;
  const isDown = event.selector === "keypress";
  const state = Number(event.atoms[2]);
  const keysym = textOf(event.atoms[3]);
  const plain = characterOfKey(keysym);
  if (plain === undefined) return { isDown, number: CONTROL_KEYS.get(keysym) ?? 0, name: keysym };
  const isCapital = Boolean(state & STATE.shift) !== Boolean(state & STATE.capsLock);
  const character = isCapital && plain.toUpperCase().length === plain.length ? plain.toUpperCase() : plain;
  return { isDown, number: character.codePointAt(0) ?? 0, name: character === " " ? "Space" : character };
}

function onKey(box: Box, take: (key: Key) => void): [] {
  const receive = (event: Message): void => {
    const key = keyIn(event);
    if (key) take(key);
  };
  box.onClose(box.session.receive(KEYBOARD, receive));
  return [];
}

const DETAILS = "It hears every window and #peephole of the patch. Shift makes capitals, and changes no other key.";

const key = defineObject({
  name: "key",
  summary: "Gives the character code of each key that goes down, or 0 for a key that has none.",
  details: DETAILS,
  example: { beside: "[msg ; #keyboard keypress 0 0 1 a] <- bang", gives: "65" },
  create: (box) =>
    onKey(box, ({ isDown, number }) => {
      if (isDown) box.outlets[0].send(number);
    }),
});

const keyup = defineObject({
  name: "keyup",
  summary: "Gives the character code of each key that goes up, or 0 for a key that has none.",
  details: DETAILS,
  example: { beside: "[msg ; #keyboard keyrelease 0 0 0 space] <- bang", gives: "32" },
  create: (box) =>
    onKey(box, ({ isDown, number }) => {
      if (!isDown) box.outlets[0].send(number);
    }),
});

const keyname = defineObject({
  name: "keyname",
  summary: "Gives the name of a key from outlet 1, and then 1 if it went down or 0 if it went up.",
  details: DETAILS,
  example: { beside: "[msg ; #keyboard keypress 0 0 0 Left] <- bang", gives: ["1: symbol Left", "1"] },
  outlets: 2,
  create: (box) =>
    onKey(box, ({ isDown, name }) => {
      box.outlets[1].send(symbol(name));
      box.outlets[0].send(Number(isDown));
    }),
});

export const CLASSES = [key, keyup, keyname];
