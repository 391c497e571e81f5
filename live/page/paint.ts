// Puts the server's RGB bytes on a canvas.
import type { PictureHeader } from "../view/protocol.ts";
import type { Send } from "./dom.ts";

/** Cells should stay crisp when they are blown up, and photographs smooth. */
const MAX_COARSE_SIDE = 320;
const OPAQUE = 0xff000000;

const images = new WeakMap<HTMLCanvasElement, ImageData>();

/** Three words of RGB make four of RGBA, on the little-endian machines that browsers run on. */
function expand(bytes: ArrayBuffer, { data }: ImageData): void {
  const groups = Math.floor(bytes.byteLength / 12);
  const rgb = new Int32Array(bytes, 0, 3 * groups);
  const rgba = new Int32Array(data.buffer);
  for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
    const a = rgb[from];
    const b = rgb[from + 1];
    const c = rgb[from + 2];
    rgba[to] = a | OPAQUE;
    rgba[to + 1] = (a >>> 24) | (b << 8) | OPAQUE;
    rgba[to + 2] = (b >>> 16) | (c << 16) | OPAQUE;
    rgba[to + 3] = (c >>> 8) | OPAQUE;
  }
  for (let pixel = 4 * groups; pixel < rgba.length; pixel++)
    data.set([...new Uint8Array(bytes, 3 * pixel, 3), 255], 4 * pixel);
}

export function paint(canvas: HTMLCanvasElement, { rows, columns, size }: PictureHeader, bytes: ArrayBuffer): void {
  if (rows * columns === 0) return;
  let image = images.get(canvas);
  if (image?.height !== rows || image.width !== columns) {
    image = new ImageData(columns, rows);
    images.set(canvas, image);
    Object.assign(canvas, { width: columns, height: rows });
  }
  expand(bytes, image);
  canvas.getContext("2d", { alpha: false })?.putImageData(image, 0, 0);
  canvas.classList.toggle("coarse", Math.max(...size) <= MAX_COARSE_SIDE);
}

/** Tells the server how many pixels a screen's canvas covers, so that it sends no more than can be seen. */
export function reportRoom(canvas: HTMLCanvasElement, id: number, send: Send): void {
  new ResizeObserver(([{ contentRect }]) => {
    const rows = Math.round(contentRect.height * devicePixelRatio);
    const columns = Math.round(contentRect.width * devicePixelRatio);
    if (rows * columns > 0) send({ kind: "fit", id, rows, columns });
  }).observe(canvas);
}
