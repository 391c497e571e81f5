import type { Request } from "../view/protocol.ts";

export type Send = (request: Request) => void;

export const byId = <T extends Element = HTMLElement>(id: string): T => document.querySelector(`#${id}`) as T;

/** Strings become text nodes, so nothing from a patch is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function button(
  className: string,
  label: string,
  onClick: () => void,
  ...children: (Node | string)[]
): HTMLButtonElement {
  const made = element("button", className, ...children);
  made.type = "button";
  made.ariaLabel = label;
  made.addEventListener("click", onClick);
  return made;
}

export function download(name: string, content: string | Blob): void {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(element("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

export function place({ style }: HTMLElement, pixels: Readonly<Record<string, number>>): void {
  for (const [property, value] of Object.entries(pixels)) style.setProperty(property, `${value}px`);
}
