// What a second thread gains, on large frames and on small ones.
import { frameTime, inTurns, picture, table, WORKLOADS } from "./support.mjs";

export default async function threads() {
  const sizes = [
    [picture(1080, 1920), 100],
    [picture(240, 320), 1000],
  ];
  const rows = [];
  for (const name of WORKLOADS) {
    const row = [name];
    for (const [path, frames] of sizes) {
      const on = (count) => () => frameTime(`[${name}]`, path, { frames, flags: ["--threads", count] });
      const [one, two] = await inTurns(3, on("1"), on("2"));
      row.push(one, one / two);
    }
    rows.push(row);
  }
  table(["Workload", "1080p, ms on one thread", "Gain from two", "240 × 320, ms on one thread", "Gain from two"], rows);
}
