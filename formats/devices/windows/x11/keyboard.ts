// X11 gives a key as a code, and the modifiers as they were before it. Patches get its name, and the state after.
import { keyName } from "../key-names.ts";
import type { Connection } from "./connection.ts";

export class Keyboard {
  #keysyms = new Map<number, number>();
  /** The keycodes of each of the 8 modifiers. */
  #modifiers: readonly (readonly number[])[] = [];
  /** For each modifier key that is down, the state in which it was pressed. */
  readonly #held = new Map<number, number>();

  async load(connection: Connection): Promise<void> {
    const { min_keycode: first, max_keycode: last } = connection.setup;
    const rows = await connection.ask("GetKeyboardMapping", first, last - first + 1);
    this.#keysyms = new Map(rows.map(([unshifted], i) => [first + i, unshifted]));
    this.#modifiers = await connection.ask("GetModifierMapping");
  }

  nameOf(keycode: number): string {
    return keyName(this.#keysyms.get(keycode) ?? 0);
  }

  stateAfter(keycode: number, isPress: boolean, before: number): number {
    const modifier = this.#modifiers.findIndex((keycodes) => keycodes.includes(keycode));
    if (modifier < 0) return before;
    const bit = 1 << modifier;
    if (isPress) {
      this.#held.set(keycode, before);
      return before | bit;
    }
    const wasOn = ((this.#held.get(keycode) ?? 0) & bit) !== 0;
    this.#held.delete(keycode);
    // A lock goes off at the release of its second press, and Shift only once both its keys are up.
    const isTwinHeld = this.#modifiers[modifier].some((twin) => this.#held.has(twin));
    return (this.nameOf(keycode).endsWith("_Lock") ? !wasOn : isTwinHeld) ? before : before & ~bit;
  }
}
