// The canvases that the patch draws on, and the pane that holds the windows.
import type { PictureHeader, State } from "../view/protocol.ts";
import { button, byId, element, type Send } from "./dom.ts";
import { sendEvents } from "./events.ts";
import { paint, reportRoom } from "./paint.ts";

export class Pictures {
  readonly #send: Send;
  readonly #canvases = new Map<number, HTMLCanvasElement>();
  readonly #figures = new Map<number, { figure: HTMLElement; title: HTMLElement; size: HTMLElement }>();

  constructor(send: Send) {
    this.#send = send;
  }

  /** A new canvas, which takes the pictures of that screen from now on. */
  canvas(id: number, className: string): HTMLCanvasElement {
    const canvas = element("canvas", className);
    sendEvents(canvas, id, this.#send);
    this.#canvases.set(id, canvas);
    return canvas;
  }

  draw(id: number, header: PictureHeader, bytes: ArrayBuffer): void {
    const canvas = this.#canvases.get(id);
    const shown = this.#figures.get(id);
    if (canvas) paint(canvas, header, bytes);
    const size = header.size.join(" × ");
    if (shown && shown.size.textContent !== size) shown.size.textContent = size;
  }

  stage(screens: State["screens"]): void {
    for (const [id, { figure }] of this.#figures) {
      if (screens.some((screen) => screen.id === id)) continue;
      figure.remove();
      this.#figures.delete(id);
    }
    for (const { id, title } of screens)
      (this.#figures.get(id) ?? this.#addFigure(id)).title.textContent = title || "window";
    for (const [id, canvas] of this.#canvases) if (!canvas.isConnected) this.#canvases.delete(id);
  }

  #addFigure(id: number): { title: HTMLElement } {
    const canvas = this.canvas(id, "window");
    const title = element("span", "title");
    const size = element("span", "size");
    reportRoom(canvas, id, this.#send);
    const enlarge = button(
      "tool",
      "Full screen",
      () => void canvas.requestFullscreen().then(() => canvas.focus()),
      "Full screen",
    );
    const figure = element("figure", "", element("figcaption", "", title, size, enlarge), canvas);
    byId("stage").append(figure);
    this.#figures.set(id, { figure, title, size });
    return { title };
  }
}
