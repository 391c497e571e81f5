// The canvases that the patch draws on, and the stage on which the windows stand.
import type { PictureHeader, State } from "../protocol.ts";
import { button, byId, element, type Send } from "./dom.ts";
import { sendEvents } from "./events.ts";

export function paint(canvas: HTMLCanvasElement, { rows, columns }: PictureHeader, bytes: ArrayBuffer): void {
  if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
  const [rgb, image] = [new Uint8Array(bytes), new ImageData(columns, rows)];
  const rgba = image.data;
  for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
    rgba[to] = rgb[from];
    rgba[to + 1] = rgb[from + 1];
    rgba[to + 2] = rgb[from + 2];
    rgba[to + 3] = 255;
  }
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  // Cells should stay crisp when they are blown up, and photographs smooth.
  canvas.classList.toggle("coarse", Math.max(rows, columns) <= 320);
}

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
    const [canvas, shown] = [this.#canvases.get(id), this.#figures.get(id)];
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
    const [canvas, title, size] = [this.canvas(id, "window"), element("span", "title"), element("span", "size")];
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
