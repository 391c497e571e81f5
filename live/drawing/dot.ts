// A scene in the language of Graphviz.
import { printable } from "../printable.ts";
import type { Scene, SceneBox } from "./scene.ts";

/** Graphviz reads entities in a label, as well as backslashes. */
const quoted = (text: string): string =>
  `"${printable(text)
    .replace(/["\\]/g, "\\$&")
    .replace(/&(?=#?\w+;)/g, "&amp;")}"`;

const STYLES: Partial<Record<SceneBox["kind"], string>> = {
  message: "shape=cds",
  patch: "peripheries=2",
  inert: "style=dashed",
};

export function dotOf({ boxes, cords, comments }: Scene): string {
  const list = (...attributes: (string | false | undefined)[]): string =>
    attributes.some(Boolean) ? ` [${attributes.filter(Boolean).join(", ")}]` : "";
  const pinned = (position: SceneBox["position"]): string | undefined =>
    position && `pos="${position.x},${-position.y}!"`;
  const lines = [
    'node [shape=box, fontname="monospace", height=0.3]',
    'edge [fontname="monospace", fontsize=9, arrowsize=0.6]',
    ...boxes.map(
      ({ id, name, kind, text, position }) =>
        `box${id}${list(`label=${quoted(name ? `${name} = ${text}` : text)}`, STYLES[kind], pinned(position))}`,
    ),
    ...comments.map(
      ({ text, position }, i) => `comment${i + 1}${list(`label=${quoted(text)}`, "shape=plaintext", pinned(position))}`,
    ),
    ...cords.map(
      ({ from, outlet, to, inlet }) =>
        `box${from} -> box${to}${list(outlet > 0 && `taillabel="${outlet}"`, inlet > 0 && `headlabel="${inlet}"`)}`,
    ),
  ];
  return `digraph patch {\n${lines.map((line) => `  ${line};\n`).join("")}}\n`;
}
