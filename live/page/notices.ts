// The bars below the header. Each tells of something that waits for the user, and stays until it is dealt with.
import { button, byId, element } from "./dom.ts";

export interface Notice {
  readonly text: string;
  /** The buttons, by their labels. */
  readonly actions: Readonly<Record<string, () => void>>;
}

/** Shows the notice of a kind in place of the last one, or with none, takes that away. */
export function showNotice(kind: "offer" | "conflict" | "end", notice: Notice | null): void {
  document.getElementById(`${kind}-notice`)?.remove();
  if (!notice) return;
  const buttons = Object.entries(notice.actions).map(([label, act]) => button("tool", label, act, label));
  const bar = element("div", "notice", element("p", "", notice.text), ...buttons);
  byId("notices").append(Object.assign(bar, { id: `${kind}-notice` }));
}
