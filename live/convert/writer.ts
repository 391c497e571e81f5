import type { PatchSource } from "../../runtime/patch/library.ts";
import { GraphBuilder, type Surroundings } from "./graph-builder.ts";
import { linesOf } from "./layout.ts";

/** The text of a .gp file that behaves as the source does. By default it is to be saved beside the source. */
export function writePatch(
  source: PatchSource,
  surroundings: Pick<Surroundings, "classes"> & Partial<Surroundings>,
): string {
  const graph = new GraphBuilder({ path: [], folder: source.folder, note() {}, ...surroundings }).graph(source);
  return linesOf(graph)
    .map((line) => `${line}\n`)
    .join("");
}
