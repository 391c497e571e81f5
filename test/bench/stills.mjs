// One whole `apply negative` for each picture format, beside `vips invert`, with the peak memory of both.
import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { at, COMMAND, median, photograph, table } from "./support.mjs";

/** The options that make vips write as gridpatch does, and the suffix of the result where that is another format. */
const FORMATS = {
  jpg: { options: "[Q=85]" },
  png: {},
  tif: {},
  ppm: {},
  webp: { options: "[Q=85]" },
  gif: {},
  avif: { options: "[Q=85]" },
  heic: { options: "[Q=85]", suffix: "jpg" },
};

function run(...command) {
  const start = performance.now();
  const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%M", ...command], { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  return { milliseconds: performance.now() - start, megabytes: Number(stderr.trim().split("\n").at(-1)) / 1024 };
}

function row(source, label, format, rounds) {
  const { options = "", suffix = format } = FORMATS[format];
  const [input, output] = [at(`still.${format}`), at(`result.${suffix}`)];
  execFileSync("vips", ["copy", source, input + (format === "heic" ? "" : options)]);
  const turns = Array.from({ length: rounds }, () => [
    run(process.execPath, COMMAND, "apply", "negative", input, output),
    run("vips", "invert", input, output + options),
  ]);
  for (const path of [input, output]) rmSync(path);
  const [ours, theirs] = [0, 1].map((i) => median(turns.map((turn) => turn[i].milliseconds)));
  return [format, label, ours, theirs, ours / theirs, turns[0][0].megabytes, turns[0][1].megabytes];
}

/** Each size is its rows, its columns, the rounds to run, and the formats. */
export function compare(...sizes) {
  const rows = sizes.flatMap(([height, width, rounds, formats]) => {
    const source = photograph(height, width);
    return formats.map((format) => row(source, String((height * width) / 1e6), format, rounds));
  });
  table(["Format", "Megapixels", "gridpatch ms", "vips ms", "Times as long", "gridpatch MB", "vips MB"], rows);
}

export default function stills() {
  compare([400, 500, 3, Object.keys(FORMATS)], [3000, 4000, 3, ["jpg", "png", "tif", "ppm"]]);
}
