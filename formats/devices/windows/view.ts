// A window in the live view.
import { type Atom, fail } from "../../../runtime/index.ts";
import type { DecodeOptions, Owner, Writer } from "../../io/format.ts";
import { windowRouting } from "./routing.ts";
import { showing } from "./window.ts";

export function openViewWindow(_args: readonly Atom[], options: DecodeOptions, owner: Owner): Writer {
  const view = windowRouting.openInView?.(owner) ?? fail("the live view is not being served");
  const window = showing({ show: (picture) => view.write(picture), close: () => view.close() }, options);
  return { ...window, messages: { ...window.messages, ...view.messages } };
}
