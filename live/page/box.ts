import type { Look } from "../../runtime/patch/face.ts";
import type { Rect, SceneBox } from "../drawing/scene.ts";
import { isControl, linesOf, PORT, portOffset, sizeOf } from "../drawing/sizes.ts";
import type { Mark } from "../view/protocol.ts";
import { type Control, controlFor } from "./controls.ts";
import { element, place, type Send } from "./dom.ts";
import type { Pictures } from "./pictures.ts";

export interface Surroundings {
  readonly send: Send;
  readonly pictures: Pictures;
  enter(id: number): void;
}

/** Boxes with the same shape can be drawn by the same element, so that an edit does not interrupt a drag. */
export const shapeOf = (box: SceneBox): string =>
  JSON.stringify([box.id, box.name, box.text, box.look?.kind, sizeOf(box)]);

export const labelOf = ({ name, look, lentName, text }: SceneBox): string =>
  name ?? look?.label?.text ?? lentName ?? text.split(" ")[0];

function wordsOf(box: SceneBox): (Node | string)[] {
  const text = linesOf(box).join("\n");
  const name = box.name && text.startsWith(box.name) ? box.name : "";
  const [, className, rest] =
    box.kind === "message"
      ? ["", "", text.slice(name.length)]
      : (/^(\s*\S*)(.*)$/s.exec(text.slice(name.length)) as string[]);
  return [element("span", "name", name), element("span", "class", className), rest];
}

export class BoxView {
  readonly element: HTMLElement;
  readonly #box: SceneBox;
  readonly #control: Control | undefined;
  readonly #words: HTMLElement;
  readonly #label = element("span", "label");
  readonly #mark = element("span", "mark");

  constructor(box: SceneBox, { send, pictures, enter }: Surroundings) {
    const { id, kind, name, lentName, text, look } = box;
    const touch = (...values: (number | string)[]): void => send({ kind: "touch", id, values });
    const caption = element("span", "caption", element("span", "name", (isControl(box) && name) || ""));
    const isButton = kind === "message" || kind === "patch";
    this.#box = box;
    this.#words = element(isButton ? "button" : "div", "words", ...wordsOf(box));
    this.#control = look && controlFor(look, labelOf(box), touch, caption);
    if (isButton) this.#words.addEventListener("click", () => (kind === "message" ? touch() : enter(id)));

    const { width } = sizeOf(box);
    const ports = (side: string, count: number): HTMLElement[] =>
      Array.from({ length: count }, (_, i) => {
        const port = element("i", side);
        place(port, { left: portOffset(i, count, width), width: PORT });
        return port;
      });
    this.element = element(
      "div",
      `box ${kind} ${isControl(box) ? "control" : ""} ${box.position ? "placed" : ""}`,
      ...(isControl(box) ? [] : [this.#words]),
      ...(look?.kind === "screen" ? [pictures.canvas(id, "inset")] : (this.#control?.nodes ?? [])),
      ...ports("inlet", box.inlets),
      ...ports("outlet", box.outlets),
      caption,
      this.#label,
      this.#mark,
    );
    Object.assign(this.element.dataset, { look: look?.kind ?? "", name: name ?? lentName ?? "" });
    this.element.title = `${lentName ? `${lentName} = ` : ""}[${kind === "message" ? "msg " : ""}${text}]`;
    if (look) this.show(look);
  }

  move({ x, y, width, height }: Rect): void {
    place(this.element, { left: x, top: y, "--width": width, height });
  }

  show(look: Look): void {
    this.#control?.show(look);
    if (look.kind === "message") this.#words.replaceChildren(...wordsOf({ ...this.#box, text: look.text }));
    const { text = "", x = 0, y = 0 } = look.label ?? {};
    this.#label.textContent = text;
    place(this.#label, { left: x, top: y });
  }

  mark(mark: Mark | undefined): void {
    this.element.classList.toggle("failed", mark?.isWarning === false);
    this.element.classList.toggle("warned", mark?.isWarning === true);
    this.#mark.textContent = mark?.message ?? "";
  }
}
