// Writes the pictures of docs/gallery.md.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createPatch } from "../../dist/index.js";
import { ROOT, SAMPLE } from "../support/command.js";
import { FILTERS, filtered, PIECES, played } from "./gallery.js";

const folder = mkdtempSync(join(tmpdir(), "gridpatch-gallery-"));
for (const name of [...FILTERS, ...Object.keys(PIECES)]) {
  const params = { out: join(ROOT, `docs/pictures/${name}.webp`) };
  const writer = createPatch("param out\n[inlet] -> [#out $out, quality 80]", { params });
  writer.send(0, name in PIECES ? played(name, folder)[1] : filtered(name, SAMPLE, folder));
  writer.close();
}
rmSync(folder, { recursive: true });
