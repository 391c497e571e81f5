// Formulas of #shade as people write them, each beside the same text compiled by Halide, on each instruction set.
import { join } from "node:path";
import { engineStatus } from "../../dist/index.js";
import { boxFor, checkAgreement, fastestPeer, keepsPositions, namesIn } from "./moving.mjs";
import { at, geometricMean, gridpatch, HERE, inTurns, movingFrameTime, photograph, table } from "./support.mjs";

const flags = ["--path", join(HERE, "formulas")];

export default async function formulas() {
  const path = at("photograph.ppm");
  gridpatch("apply", "copy", photograph(1080, 1920), path, "--strip");
  const { instructionSets, simd: best } = engineStatus();
  const sets = [...new Set([best, ...instructionSets.filter((simd) => simd === "avx2")])];
  const asked = process.env.GRIDPATCH_SIMD;
  const rows = [];
  for (const name of namesIn("formulas")) {
    const row = [name];
    for (const simd of sets) {
      // Halide is held to the same set.
      process.env.GRIDPATCH_SIMD = simd;
      const [ours] = await inTurns(3, () => movingFrameTime(boxFor(name), path, { flags }));
      const [, theirs] = fastestPeer("formulas", name, path);
      row.push(ours, theirs, theirs / ours);
    }
    checkAgreement(name, path, flags);
    rows.push([...row, keepsPositions(name, path, flags)]);
  }
  process.env.GRIDPATCH_SIMD = asked ?? "";
  const summary = (title, of) => [
    title,
    ...sets.flatMap((_, i) => ["", "", of(rows.map((row) => row[3 + 3 * i]))]),
    "",
  ];
  table(
    [
      "Formula",
      ...sets.flatMap((simd) => [`${simd}, ms`, "Halide, ms", "Times its speed"]),
      "Keeps a table of positions",
    ],
    [...rows, summary("Geometric mean", geometricMean), summary("Worst", (ratios) => Math.min(...ratios))],
  );
}
