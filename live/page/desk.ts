// The patch's controls once more, at a size for fingers. A small screen shows the drawing too small to play.
import type { Scene } from "../drawing/scene.ts";
import type { Update } from "../view/protocol.ts";
import { labelOf, shapeOf } from "./box.ts";
import { type Control, controlFor } from "./controls.ts";
import { byId, element, type Send } from "./dom.ts";

const IS_NEEDED = matchMedia("(pointer: coarse), (max-width: 800px)");

export class Desk {
  readonly #send: Send;
  #boxes: Scene["boxes"] = [];
  #items = new Map<number, { shape: string; frame: HTMLElement; control: Control }>();

  constructor(send: Send) {
    this.#send = send;
    IS_NEEDED.addEventListener("change", () => this.#fill());
  }

  draw({ boxes }: Scene): void {
    this.#boxes = boxes;
    this.#fill();
  }

  show(looks: NonNullable<Update["looks"]>): void {
    this.#boxes = this.#boxes.map((box) => (looks[box.id] ? { ...box, look: looks[box.id] } : box));
    for (const [id, look] of Object.entries(looks)) this.#items.get(Number(id))?.control.show(look);
  }

  /** A control that an edit keeps is left in its place, so that a drag goes on. */
  #fill(): void {
    const old = this.#items;
    this.#items = new Map();
    for (const box of IS_NEEDED.matches ? this.#boxes : []) {
      const { id, look } = box;
      if (!look || look.kind === "display") continue;
      const shape = shapeOf(box);
      const earlier = old.get(id);
      if (earlier?.shape === shape) {
        old.delete(id);
        this.#items.set(id, earlier);
        continue;
      }
      const caption = element("span", "", element("span", "name", labelOf(box)));
      const control = controlFor(look, labelOf(box), (...values) => this.#send({ kind: "touch", id, values }), caption);
      if (!control) continue;
      const frame = element("div", "fader", caption, element("div", "pad", ...control.nodes));
      frame.dataset.look = look.kind;
      control.show(look);
      byId("desk").append(frame);
      this.#items.set(id, { shape, frame, control });
    }
    for (const { frame } of old.values()) frame.remove();
  }
}
