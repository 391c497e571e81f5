// The filters on WebAssembly, beside one native thread.
import { engineStatus } from "../../dist/index.js";
import { frameTime, geometricMean, inTurns, picture, table, WORKLOADS } from "./support.mjs";

function timeOn(simd, name, path) {
  const before = process.env;
  process.env = { ...before, GRIDPATCH_SIMD: simd };
  const milliseconds = frameTime(`[${name}]`, path, { flags: ["--threads", "1"] });
  process.env = before;
  return milliseconds;
}

export default async function wasm() {
  const { instructionSets } = engineStatus();
  const native = instructionSets.includes("avx2") ? "avx2" : instructionSets.at(-1);
  const path = picture(1080, 1920);
  const rows = [];
  for (const name of WORKLOADS) {
    const [ours, theirs] = await inTurns(3, ...["wasm", native].map((simd) => () => timeOn(simd, name, path)));
    rows.push([name, ours, theirs, ours / theirs]);
  }
  const ratios = rows.map((row) => row[3]);
  const mean = geometricMean(ratios);
  table(
    ["Workload", "wasm, ms", `One ${native} thread, ms`, "Times as long"],
    [...rows, ["Geometric mean", "", "", mean], ["Worst", "", "", Math.max(...ratios)]],
  );
}
