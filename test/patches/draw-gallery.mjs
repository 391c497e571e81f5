// Writes the pictures of docs/gallery.md, or those that are named. With prism comes the moving one of the README.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createPatch } from "../../dist/index.js";
import { gridpatch, ROOT, SAMPLE } from "../support/command.js";
import { FILTERS, filtered, PIECES, played } from "./gallery.js";

const folder = mkdtempSync(join(tmpdir(), "gridpatch-gallery-"));
const names = process.argv.length > 2 ? process.argv.slice(2) : [...FILTERS, ...Object.keys(PIECES)];
for (const name of names) {
  const params = { out: join(ROOT, `docs/pictures/${name}.webp`) };
  const writer = createPatch("param out\n[inlet] -> [#out $out, quality 80]", { params });
  writer.send(0, name in PIECES ? played(name, folder)[1] : filtered(name, SAMPLE, folder));
  writer.close();
}
if (names.includes("prism")) {
  const film = join(folder, "prism.mkv");
  gridpatch([..."run prism rows=270 columns=480 --fast --duration 4000 --framerate 20 --record".split(" "), film]);
  gridpatch(["apply", "copy", film, join(ROOT, "docs/pictures/prism-moving.webp"), "--quality", "55"]);
}
rmSync(folder, { recursive: true });
