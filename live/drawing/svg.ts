// A scene as a picture that stands alone.

import type { Look } from "../../runtime/patch/face.ts";
import { printable } from "../printable.ts";
import { layOutScene } from "./layout.ts";
import type { Rect, Scene, SceneBox } from "./scene.ts";
import {
  buttonsOf,
  cellFrames,
  graphPath,
  isControl,
  LINE,
  linesOf,
  PADDING,
  PORT,
  portOffset,
  shareOf,
  shortNumber,
  wrapped,
} from "./sizes.ts";

const SCALE = 1.5;
const INK = "#1d2530";
const ACCENT = "#b45309";
const FAINT = "#667085";
const FILLS = { object: "#f4f5f7", grid: "#dff3f0", message: "#fdf3dc", patch: "#ebe6fb", inert: "#ffffff" };

type Attributes = Readonly<Record<string, string | number>>;

const escaped = (text: string): string =>
  printable(text)
    .replace(/[<>&"]/g, (char) => `&#${char.charCodeAt(0)};`)
    .replace(/[\ufffe\uffff]/g, "?");

function tag(name: string, attributes: Attributes, ...content: string[]): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? Number(value.toFixed(1)) : value}"`,
  );
  return `<${name}${pairs.join("")}${content.length > 0 ? `>${content.join("")}</${name}>` : "/>"}`;
}

/** `y` is the top of the line. */
const text = (x: number, y: number, content: string, fill = INK): string =>
  tag("text", { x, y: y + LINE, fill, stroke: "none" }, content);

function faceOf(look: Look, { width, height }: Rect): string[] {
  const line = (x1: number, y1: number, x2: number, y2: number): string => tag("line", { x1, y1, x2, y2 });
  const across = (isVertical: boolean, at: number): string =>
    isVertical ? line(0, at, width, at) : line(at, 0, at, height);
  switch (look.kind) {
    case "bang":
      return [tag("circle", { cx: width / 2, cy: height / 2, r: width / 2 - 2, fill: "none" })];
    case "toggle":
      return look.value === 0 ? [] : [line(3, 3, width - 3, height - 3), line(3, height - 3, width - 3, 3)];
    case "slider": {
      const at = look.isVertical ? 2 + (1 - shareOf(look)) * (height - 4) : 2 + shareOf(look) * (width - 4);
      return [tag("g", { "stroke-width": 3 }, across(look.isVertical, at))];
    }
    case "radio": {
      const at = look.size * Math.min(buttonsOf(look) - 1, Math.max(0, Math.trunc(look.value))) + look.size / 4;
      const [x, y] = look.isVertical ? [look.size / 4, at] : [at, look.size / 4];
      const walls = Array.from({ length: buttonsOf(look) - 1 }, (_, i) => across(look.isVertical, (i + 1) * look.size));
      return [...walls, tag("rect", { x, y, width: look.size / 2, height: look.size / 2, fill: INK })];
    }
    case "number":
      return [text(PADDING, 0, shortNumber(look.value))];
    case "symbol":
    case "list":
      return [text(PADDING, 0, escaped(look.text))];
    case "array":
      return [
        tag("path", { d: graphPath(look, { width, height }), fill: "none" }),
        text(PADDING, 0, escaped(look.name), FAINT),
      ];
    case "many":
      return cellFrames(look).map((frame, i) =>
        tag(
          "g",
          { transform: `translate(${frame.x} ${frame.y})` },
          tag("rect", { width: frame.width, height: frame.height, fill: FILLS.object }),
          ...faceOf(look.cells[i], frame),
        ),
      );
    default:
      return [];
  }
}

function boxOf(box: SceneBox, frame: Rect): string {
  const { x, y, width, height } = frame;
  const { kind, name, look } = box;
  const ports = (count: number, top: number): string[] =>
    Array.from({ length: count }, (_, i) =>
      tag("rect", { x: portOffset(i, count, width), y: top, width: PORT, height: 1.5, fill: INK }),
    );
  const face = look && isControl(box) ? faceOf(look, frame) : [];
  const hasText = !isControl(box) || /screen|colour|display/.test(look?.kind ?? "");
  const written = linesOf(box).map((line, i) => {
    const named = i === 0 && name && line.startsWith(name) ? name : "";
    return text(
      PADDING,
      i * LINE,
      (named && tag("tspan", { fill: ACCENT }, escaped(named))) + escaped(line.slice(named.length)),
    );
  });
  const outline =
    kind === "message"
      ? tag("path", { d: `M0 0H${width}l-4 4V${height - 4}l4 4H0Z`, fill: FILLS[kind] })
      : tag("rect", {
          width,
          height,
          rx: 2,
          fill: FILLS[kind],
          ...(kind === "inert" ? { "stroke-dasharray": "3 2" } : {}),
        });
  return tag(
    "g",
    { class: "box", transform: `translate(${Number(x.toFixed(1))} ${Number(y.toFixed(1))})` },
    tag("title", {}, escaped(kind === "message" ? `msg ${box.text}` : box.text)),
    outline,
    ...(hasText ? written : face),
    !hasText && name ? text(width + 4, -1, escaped(name), ACCENT) : "",
    look?.label ? text(look.label.x, look.label.y - 8, escaped(look.label.text), FAINT) : "",
    ...ports(box.inlets, 0),
    ...ports(box.outlets, height - 1.5),
  );
}

export function svgOf(scene: Scene): string {
  const { frames, paths, bounds } = layOutScene(scene);
  const [x, y, width, height] = [bounds.x, bounds.y, bounds.width, bounds.height].map(Math.round);
  const panelsFirst = scene.boxes.toSorted(
    (a, b) => Number(b.look?.kind === "panel") - Number(a.look?.kind === "panel"),
  );
  const parts = [
    tag("rect", { x, y, width, height, fill: "#ffffff", stroke: "none" }),
    ...panelsFirst.map((box) => boxOf(box, frames.get(box.id) as Rect)),
    ...paths.map((d) => tag("path", { class: "cord", d, fill: "none", stroke: FAINT })),
    ...scene.comments.flatMap(({ text: comment, position, columns }) =>
      wrapped(comment, columns).map((line, i) => text(position.x, position.y + i * LINE, escaped(line), FAINT)),
    ),
  ];
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    viewBox: `${x} ${y} ${width} ${height}`,
    width: width * SCALE,
    height: height * SCALE,
    "font-family": "'DejaVu Sans Mono', Menlo, Consolas, monospace",
    "font-size": 10,
    stroke: INK,
    "stroke-width": 0.8,
  };
  return `${tag("svg", root, "\n", ...parts.map((part) => `${part}\n`))}\n`;
}
