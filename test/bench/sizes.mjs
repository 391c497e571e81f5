// The time and the peak memory of one whole command, from JPEG to JPEG, as pictures grow.
import { join } from "node:path";
import { at, HERE, measured, median, picture, table } from "./support.mjs";

export default function sizes() {
  const rows = [2, 5, 10, 20, 24].map((megapixels) => {
    const side = Math.round(Math.sqrt((megapixels * 1e6) / 6));
    const args = ["apply", join(HERE, "workloads/unsharp.gp"), picture(2 * side, 3 * side, "jpg"), at("out.jpg")];
    const runs = [0, 1, 2].map(() => measured(...args));
    return [
      String(megapixels),
      median(runs.map((run) => run.milliseconds)),
      Math.max(...runs.map((run) => run.megabytes)),
    ];
  });
  table(["Megapixels through `unsharp.gp`", "ms", "Peak MB"], rows);
}
