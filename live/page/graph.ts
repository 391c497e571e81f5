// An array's graph. A drag across it writes to the array.
import type { Look } from "../../runtime/patch/face.ts";
import { graphPath, shortNumber } from "../drawing/sizes.ts";
import { element, place } from "./dom.ts";

type ArrayLook = Extract<Look, { kind: "array" }>;
type Sample = readonly [index: number, value: number];

const SVG = "http://www.w3.org/2000/svg";

const toUnit = (share: number): number => Math.min(1, Math.max(0, share));

/** The index and the value under the pointer, which may have left the graph. */
function sampleAt({ clientX, clientY }: PointerEvent, frame: DOMRect, { length, top, bottom }: ArrayLook): Sample {
  const index = Math.min(length - 1, Math.floor(toUnit((clientX - frame.left) / frame.width) * length));
  const value = top + toUnit((clientY - frame.top) / frame.height) * (bottom - top);
  return [index, Number(value.toPrecision(6))];
}

/** `draw` gets the two ends of each stroke, so that a quick drag leaves no gaps. */
export function graph(first: ArrayLook, draw: (...ends: number[]) => void) {
  let look = first;
  let previous: Sample | undefined;
  const plot = document.createElementNS(SVG, "svg");
  const curve = plot.appendChild(document.createElementNS(SVG, "path"));
  const title = element("span", "graph-title");
  const top = element("span", "graph-top");
  const bottom = element("span", "graph-bottom");
  const frame = element("div", "graph", plot, title, top, bottom);
  frame.role = "img";
  const stroke = (event: PointerEvent): void => {
    const sample = sampleAt(event, frame.getBoundingClientRect(), look);
    draw(...(previous ?? sample), ...sample);
    previous = sample;
  };
  frame.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    frame.setPointerCapture(event.pointerId);
    previous = undefined;
    stroke(event);
  });
  frame.addEventListener("pointermove", (event) => {
    if (frame.hasPointerCapture(event.pointerId)) stroke(event);
  });
  return {
    nodes: [frame],
    show(given: ArrayLook): void {
      look = given;
      place(frame, { width: look.width, height: look.height });
      curve.setAttribute("d", graphPath(look, look));
      title.textContent = `${look.name} [${look.length}]`;
      top.textContent = shortNumber(look.top);
      bottom.textContent = shortNumber(look.bottom);
      frame.ariaLabel = `The array ${look.name}, of ${look.length} values`;
    },
  };
}
