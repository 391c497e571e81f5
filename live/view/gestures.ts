import { type Atom, BANG } from "../../runtime/index.ts";
import { parseValue } from "../../runtime/language/parser.ts";
import type { ObjectBox } from "../../runtime/patch/box.ts";
import type { Look } from "../../runtime/patch/face.ts";

/** Applies a click or a drag from the page to the control. */
export function touch(box: ObjectBox, look: Look | undefined, values: readonly (number | string)[]): void {
  const [first, ...rest] = values;
  box.react(() => {
    if (box.className === "msg") box.deliver(0, BANG);
    else if (look?.kind === "camera" && Object.hasOwn(look.settings, first))
      box.deliver(0, { selector: String(first), atoms: rest });
    else box.face?.touch?.(look?.kind === "list" ? (parseValue(`(${first})`) as readonly Atom[]) : values);
  });
}
