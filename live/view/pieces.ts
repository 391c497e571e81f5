import { host } from "../../runtime/host.ts";
import { readSource } from "../../runtime/language/source.ts";
import { basename, join } from "../../runtime/paths.ts";
import { describeFile } from "../service/describe.ts";
import type { Vocabulary } from "../workspace.ts";
import type { Piece } from "./protocol.ts";

/** The ready patches that open a window, for an empty page to start from. */
export function galleryPieces(vocabulary: Vocabulary): Piece[] {
  return host.files
    .list(host.files.readyPatches)
    .filter((file) => file.endsWith(".gp"))
    .flatMap((file) => {
      const name = basename(file, ".gp");
      const path = join(host.files.readyPatches, file);
      const text = readSource(path);
      return text.includes("[#out window") ? { name, summary: describeFile(name, path, vocabulary).summary, text } : [];
    });
}
