import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { readSource } from "../../runtime/language/source.ts";
import { READY_PATCHES } from "../../runtime/patch/library.ts";
import { describeFile } from "../service/describe.ts";
import type { Piece } from "./protocol.ts";

/** The ready patches that open a window, for an empty page to start from. */
export function galleryPieces(): Piece[] {
  return readdirSync(READY_PATCHES)
    .filter((file) => file.endsWith(".gp"))
    .flatMap((file) => {
      const name = basename(file, ".gp");
      const path = join(READY_PATCHES, file);
      const text = readSource(path);
      return text.includes("[#out window") ? { name, summary: describeFile(name, path).summary, text } : [];
    });
}
