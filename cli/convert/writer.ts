import type { PatchSource } from "../../runtime/patch/library.ts";
import { Drafter, type Surroundings } from "./drafting.ts";
import { linesOf } from "./layout.ts";

/** The text of a .gp file that behaves as the source does. By default it is to be saved beside the source. */
export function writePatch(source: PatchSource, surroundings: Partial<Surroundings> = {}): string {
  const draft = new Drafter({ path: [], folder: source.folder, note() {}, ...surroundings }).draft(source);
  return linesOf(draft)
    .map((line) => `${line}\n`)
    .join("");
}
