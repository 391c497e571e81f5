// SDL's pointer and keyboard events, as an X11 window would have given them.
import type { SDL_EVENTS } from "../../../../native/windows.ts";
import { keyName, keysymOfCharacter } from "../key-names.ts";
import { buttonBit, STATE } from "../keys.ts";
import type { WindowEvent } from "../look.ts";

/** SDL's keycode for a key that types no character is its USB usage number and this bit. */
const IS_USAGE = 1 << 30;

const numbered = (prefix: string, first: number, count: number): string =>
  Array.from({ length: count }, (_, i) => prefix + (first + i)).join(" ");

/** Runs of keysym names, by the code of the first in each. */
const RUNS: readonly (readonly [number, string])[] = [
  [8, "BackSpace Tab"],
  [13, "Return"],
  [27, "Escape"],
  [127, "Delete"],
  [IS_USAGE + 57, `Caps_Lock ${numbered("F", 1, 12)} Print Scroll_Lock Pause Insert Home Prior Delete End Next`],
  [IS_USAGE + 79, "Right Left Down Up Num_Lock KP_Divide KP_Multiply KP_Subtract KP_Add KP_Enter"],
  [IS_USAGE + 89, "KP_End KP_Down KP_Next KP_Left KP_Begin KP_Right KP_Home KP_Up KP_Prior KP_Insert KP_Delete"],
  [IS_USAGE + 101, `Menu XF86PowerOff KP_Equal ${numbered("F", 13, 12)}`],
  [IS_USAGE + 224, "Control_L Shift_L Alt_L Super_L Control_R Shift_R Alt_R Super_R"],
];

const NAMES = new Map(RUNS.flatMap(([first, names]) => names.split(" ").map((name, i) => [first + i, name] as const)));

/** SDL's bits for each of X11's. */
const MODIFIERS = { shift: 0x3, control: 0xc0, alt: 0x300, super: 0xc00, numLock: 0x1000, capsLock: 0x2000 };
const WHEEL_UP = 4;
const WHEEL_DOWN = 5;

const nameOf = (keycode: number): string =>
  NAMES.get(keycode) ?? keyName(keycode & IS_USAGE ? 0 : keysymOfCharacter(keycode));

export class Input {
  /** Where the picture is in the window. */
  corner: readonly number[] = [0, 0];
  #pointer: readonly number[] = [0, 0];
  #buttons = 0;
  #modifiers = 0;

  translate(kind: (typeof SDL_EVENTS)[number], [a, b, c]: readonly number[]): WindowEvent[] {
    if (kind === "keydown" || kind === "keyup") {
      const held = Object.entries(MODIFIERS).filter(([, bits]) => b & bits);
      this.#modifiers = held.reduce((state, [name]) => state | STATE[name as keyof typeof STATE], 0);
      return [{ selector: kind === "keydown" ? "keypress" : "keyrelease", atoms: [...this.#atoms(), nameOf(a)] }];
    }
    if (kind === "wheel")
      return a === 0 ? [] : [this.#position(buttonBit(a > 0 ? WHEEL_UP : WHEEL_DOWN)), this.#position()];
    const hasMoved = a !== this.#pointer[0] || b !== this.#pointer[1];
    this.#pointer = [a, b];
    if (kind === "motion") return hasMoved ? [this.#position()] : [];
    // SDL's buttons 4 and 5 are the side ones, and not the wheel.
    const bit = c < WHEEL_UP ? buttonBit(c) : 0;
    this.#buttons = kind === "press" ? this.#buttons | bit : this.#buttons & ~bit;
    return [this.#position()];
  }

  #atoms(wheel = 0): number[] {
    return [...this.#pointer.map((at, dim) => at - this.corner[dim]), this.#buttons | this.#modifiers | wheel];
  }

  #position(wheel = 0): WindowEvent {
    return { selector: "position", atoms: this.#atoms(wheel) };
  }
}
