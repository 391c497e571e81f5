// The filters on WebAssembly, beside the addon, with one thread and with two.
import { engineStatus } from "../../dist/index.js";
import { frameTime, geometricMean, inTurns, picture, table, WORKLOADS } from "./support.mjs";

function timeOn(simd, threads, name, path) {
  const before = process.env;
  process.env = { ...before, GRIDPATCH_SIMD: simd };
  const milliseconds = frameTime(`[${name}]`, path, { flags: ["--threads", threads] });
  process.env = before;
  return milliseconds;
}

export default async function wasm() {
  const { instructionSets } = engineStatus();
  const native = instructionSets.includes("avx2") ? "avx2" : instructionSets.at(-1);
  const path = picture(1080, 1920);
  const rows = [];
  for (const name of WORKLOADS) {
    const runs = ["1", "2"].flatMap((threads) =>
      ["wasm", native].map((simd) => () => timeOn(simd, threads, name, path)),
    );
    const [alone, nativeAlone, paired, nativePaired] = await inTurns(2, ...runs);
    rows.push([name, alone, paired, alone / nativeAlone, paired / nativePaired]);
  }
  const summary = (label, of) => [label, "", "", ...[3, 4].map((column) => of(rows.map((row) => row[column])))];
  table(
    ["Workload", "One thread, ms", "Two threads, ms", `Times as long as ${native}, one thread`, "Two threads"],
    [...rows, summary("Geometric mean", geometricMean), summary("Worst", (ratios) => Math.max(...ratios))],
  );
}
