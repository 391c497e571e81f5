// A picture's pointer and key events, in the terms of X11, which are those of every window.
import type { Send } from "./dom.ts";

/** Bits of X11's state mask. */
const FIRST_BUTTON = 8;
const WHEEL_UP = 11;
const WHEEL_DOWN = 12;

const KEYSYMS: Readonly<Record<string, string>> = {
  Enter: "Return",
  Backspace: "BackSpace",
  ArrowLeft: "Left",
  ArrowRight: "Right",
  ArrowUp: "Up",
  ArrowDown: "Down",
  PageUp: "Prior",
  PageDown: "Next",
  CapsLock: "Caps_Lock",
  NumLock: "Num_Lock",
  ContextMenu: "Menu",
  " ": "space",
  ",": "comma",
  ".": "period",
  "/": "slash",
  ";": "semicolon",
  "'": "apostrophe",
  "`": "grave",
  "[": "bracketleft",
  "]": "bracketright",
  "\\": "backslash",
  "-": "minus",
  "=": "equal",
  "+": "plus",
  "*": "asterisk",
  "<": "less",
  ">": "greater",
  "?": "question",
  ":": "colon",
  _: "underscore",
  "#": "numbersign",
};
const MODIFIERS: Readonly<Record<string, string>> = { Shift: "Shift", Control: "Control", Alt: "Alt", Meta: "Super" };

function keysymOf({ key, code, location }: KeyboardEvent): string {
  const digit = /^Digit(\d)$/.exec(code)?.[1] ?? /^\d$/.exec(key)?.[0];
  if (digit) return `D${digit}`;
  if (MODIFIERS[key]) return `${MODIFIERS[key]}_${location === KeyboardEvent.DOM_KEY_LOCATION_RIGHT ? "R" : "L"}`;
  return KEYSYMS[key] ?? (key.length === 1 ? key.toLowerCase() : key);
}

function modifiersOf(event: MouseEvent | KeyboardEvent): number {
  const held = [event.shiftKey, event.getModifierState("CapsLock"), event.ctrlKey, event.altKey];
  return held.reduce((mask, isHeld, bit) => mask | (Number(isHeld) << bit), 0);
}

/** The DOM has the right button before the middle one. */
const buttonsOf = ({ buttons }: MouseEvent): number =>
  ((buttons & 1) | ((buttons & 4) >> 1) | ((buttons & 2) << 1)) << FIRST_BUTTON;

const NOWHERE = { y: 0, x: 0, buttons: 0 };

/** Sends the keys that are typed while this very element has the focus. */
export function sendKeys(target: HTMLElement, id: number, send: Send, pointerNow = () => NOWHERE): void {
  const key = (kind: "keypress" | "keyrelease") => (event: KeyboardEvent) => {
    if (event.target !== target) return;
    if (event.key !== "Tab" && !event.ctrlKey && !event.metaKey && !/^F\d/.test(event.key)) event.preventDefault();
    const pointer = pointerNow();
    send({ kind, id, ...pointer, buttons: pointer.buttons | modifiersOf(event), key: keysymOf(event) });
  };
  target.tabIndex = 0;
  target.addEventListener("keydown", key("keypress"));
  target.addEventListener("keyup", key("keyrelease"));
}

export function sendEvents(canvas: HTMLCanvasElement, id: number, send: Send): void {
  let pointer = NOWHERE;
  const move = (event: MouseEvent, wheel = 0): void => {
    // The picture is fitted into the middle of its element.
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const scale = Math.min(width / canvas.width, height / canvas.height);
    const y = (event.clientY - top - height / 2) / (scale * canvas.height) + 0.5;
    const x = (event.clientX - left - width / 2) / (scale * canvas.width) + 0.5;
    const isOutside = Math.min(y, x) < 0 || Math.max(y, x) >= 1;
    if (isOutside && pointer.buttons === 0) return;
    pointer = { y, x, buttons: buttonsOf(event) };
    send({ kind: "position", id, y, x, buttons: pointer.buttons | modifiersOf(event) | wheel });
  };
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    move(event);
  });
  canvas.addEventListener("pointermove", move);
  canvas.addEventListener("pointerup", move);
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    event.stopPropagation();
    move(event, 1 << (event.deltaY < 0 ? WHEEL_UP : WHEEL_DOWN));
    move(event);
  });
  sendKeys(canvas, id, send, () => pointer);
}
