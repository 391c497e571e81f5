import type { Rect } from "../drawing/scene.ts";

const MIN_FIT = 0.75;
const MAX_FIT = 2;

/** Fits the drawing to its pane until the user drags or zooms it. A double click fits it again. */
export class Viewport {
  readonly #pane: HTMLElement;
  readonly #canvas: HTMLElement;
  #bounds: Rect = { x: 0, y: 0, width: 1, height: 1 };
  #view = { x: 0, y: 0, scale: 1 };
  #isMoved = false;

  constructor(pane: HTMLElement, canvas: HTMLElement) {
    this.#pane = pane;
    this.#canvas = canvas;
    const isBackground = ({ target }: Event): boolean => !(target as Element).closest(".box");
    new ResizeObserver(() => this.hold(this.#bounds)).observe(pane);
    pane.addEventListener("dblclick", (event) => isBackground(event) && this.reset());
    pane.addEventListener("pointerdown", (event) => isBackground(event) && pane.setPointerCapture(event.pointerId));
    pane.addEventListener("pointermove", ({ pointerId, movementX, movementY }) => {
      if (pane.hasPointerCapture(pointerId)) this.#move(movementX, movementY);
    });
    pane.addEventListener("wheel", (event) => {
      event.preventDefault();
      if (event.ctrlKey || event.metaKey) this.#zoom(event, 2 ** (-event.deltaY / 300));
      else this.#move(-event.deltaX, -event.deltaY);
    });
  }

  reset(): void {
    this.#isMoved = false;
    this.hold(this.#bounds);
  }

  /** Takes the bounds of a new drawing. */
  hold(bounds: Rect): void {
    this.#bounds = bounds;
    if (this.#isMoved) return;
    const { clientWidth, clientHeight } = this.#pane;
    const scale = Math.max(MIN_FIT, Math.min(MAX_FIT, clientWidth / bounds.width, clientHeight / bounds.height));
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

  #move(across: number, down: number): void {
    this.#isMoved = true;
    this.#pan(across, down);
  }

  #pan(across: number, down: number): void {
    this.#set({ ...this.#view, x: this.#view.x + across, y: this.#view.y + down });
  }

  #zoom({ clientX, clientY }: MouseEvent, wanted: number): void {
    const { left, top } = this.#pane.getBoundingClientRect();
    const { x, y, scale } = this.#view;
    const factor = Math.min(8, Math.max(0.1, scale * wanted)) / scale;
    this.#view.scale *= factor;
    this.#move((clientX - left - x) * (1 - factor), (clientY - top - y) * (1 - factor));
  }

  #set(view: { x: number; y: number; scale: number }): void {
    this.#view = view;
    this.#canvas.style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.scale})`;
  }
}
