import type { Point, Rect } from "../drawing/scene.ts";

const MAX_FIT = 2;
const MIN_SCALE = 0.02;
const MAX_SCALE = 8;

/** Fits the drawing to its pane until the user drags, pinches or zooms it. A double click fits it again. */
export class Viewport {
  readonly #pane: HTMLElement;
  readonly #canvas: HTMLElement;
  #bounds: Rect = { x: 0, y: 0, width: 1, height: 1 };
  #view = { x: 0, y: 0, scale: 1 };
  #isMoved = false;
  /** Where each finger or mouse is that has been put down in the pane. */
  readonly #pointers = new Map<number, Point>();

  constructor(pane: HTMLElement, canvas: HTMLElement) {
    this.#pane = pane;
    this.#canvas = canvas;
    const isBackground = ({ target }: Event): boolean => !(target as Element).closest(".box, .tool");
    pane.addEventListener("dblclick", (event) => isBackground(event) && this.reset());
    pane.addEventListener("pointerdown", (event) => {
      const { pointerId, pointerType, target, clientX: x, clientY: y } = event;
      // A finger cannot help landing on boxes and cords, so only a control takes it away from the drawing.
      const isTouch = pointerType === "touch";
      if (isTouch ? (target as Element).closest("input, canvas, .graph, .tool") : !isBackground(event)) return;
      this.#pointers.set(pointerId, { x, y });
      if (!isTouch) pane.setPointerCapture(pointerId);
    });
    pane.addEventListener("pointermove", (event) => this.#follow(event));
    for (const end of ["pointerup", "pointercancel"] as const)
      addEventListener(end, ({ pointerId }) => this.#pointers.delete(pointerId));
    pane.addEventListener("wheel", (event) => {
      event.preventDefault();
      if (event.ctrlKey || event.metaKey)
        this.#zoom({ x: event.clientX, y: event.clientY }, 2 ** (-event.deltaY / 300));
      else this.#move(-event.deltaX, -event.deltaY);
    });
  }

  reset(): void {
    this.#isMoved = false;
    this.hold();
  }

  /** Takes the bounds of a new drawing. */
  hold(bounds = this.#bounds): void {
    this.#bounds = bounds;
    if (this.#isMoved) return;
    const { clientWidth, clientHeight } = this.#pane;
    const scale = Math.max(MIN_SCALE, Math.min(MAX_FIT, clientWidth / bounds.width, clientHeight / bounds.height));
    const centred = (room: number, start: number, length: number): number =>
      Math.max(0, (room - length * scale) / 2) - start * scale;
    this.#set({
      x: centred(clientWidth, bounds.x, bounds.width),
      y: centred(clientHeight, bounds.y, bounds.height),
      scale,
    });
  }

  /** Pans to a box that is out of sight. The user has not asked for that, so the next drawing is still fitted. */
  reveal(box: HTMLElement): void {
    const pane = this.#pane.getBoundingClientRect();
    const { left, right, top, bottom } = box.getBoundingClientRect();
    const isInSight = right > pane.left && left < pane.right && top > pane.top && bottom < pane.bottom;
    if (pane.width === 0 || isInSight) return;
    this.#pan((pane.left + pane.right - left - right) / 2, (pane.top + pane.bottom - top - bottom) / 2);
  }

  /** One pointer drags the drawing. With two, it also grows as they part. */
  #follow({ pointerId, clientX: x, clientY: y }: PointerEvent): void {
    const last = this.#pointers.get(pointerId);
    if (!last) return;
    const [, other] = [...this.#pointers].find(([id]) => id !== pointerId) ?? [];
    const apart = (point: Point): number => (other ? Math.hypot(point.x - other.x, point.y - other.y) || 1 : 1);
    this.#pointers.set(pointerId, { x, y });
    if (other) {
      this.#move((x - last.x) / 2, (y - last.y) / 2);
      this.#zoom({ x: (x + other.x) / 2, y: (y + other.y) / 2 }, apart({ x, y }) / apart(last));
    } else this.#move(x - last.x, y - last.y);
  }

  #move(across: number, down: number): void {
    this.#isMoved = true;
    this.#pan(across, down);
  }

  #pan(across: number, down: number): void {
    this.#set({ ...this.#view, x: this.#view.x + across, y: this.#view.y + down });
  }

  #zoom(centre: Point, wanted: number): void {
    const { left, top } = this.#pane.getBoundingClientRect();
    const { x, y, scale } = this.#view;
    const factor = Math.min(MAX_SCALE, Math.max(MIN_SCALE, scale * wanted)) / scale;
    this.#view.scale *= factor;
    this.#move((centre.x - left - x) * (1 - factor), (centre.y - top - y) * (1 - factor));
  }

  #set(view: { x: number; y: number; scale: number }): void {
    this.#view = view;
    this.#canvas.style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.scale})`;
  }
}
