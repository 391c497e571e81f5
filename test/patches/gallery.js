// Runs each patch of patches/ to one picture.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readGrid } from "../../dist/index.js";
import { gridpatch, ROOT } from "../support/command.js";

const PATCHES = join(ROOT, "patches");

export const FILTERS =
  "blur sharpen edges emboss sepia posterize negative thumbnail vignette watermark dither swirl histogram measure copy web".split(
    " ",
  );

const curve = Array.from({ length: 200 }, (_, i) =>
  [180 + (20 + i * 0.7) * Math.sin(i / 9), 240 + (20 + i) * Math.cos(i / 9)].map(Math.round),
);
const STROKE = curve.flatMap(([y, x], i) => [
  `position ${y} ${x} 256`,
  ...(i % 20 === 19 ? [`position ${y} ${x} 4352`, `position ${y} ${x} 256`] : []),
]);

/** A square that crosses the sample picture, in numbered frames. */
const FILM = `param out
  [loadbang] -> [for 0 12] -> step = [t b f] -> [#in sample.jpg] -> box = [#draw_image put (40 40 3 # 255)] -> [#out $out]
  step:1 -> [#outer * (6 25)] -> [# + 60] -> box:2`;

/** The pieces that are made of the objects for live visuals. */
export const VISUALS = "prism spiral marble aurora tunnel pool halftone banner julia mercury pulse".split(" ");

/** How many milliseconds each live piece runs for, and what it needs to run with nobody there. */
export const PIECES = {
  ...Object.fromEntries(VISUALS.map((name) => [name, { duration: 2500, params: ["rows=270", "columns=480"] }])),
  visualizer: { duration: 3000, params: ["rows=270", "columns=480"] },
  life: { duration: 3000 },
  fire: { duration: 3000 },
  ripples: { duration: 1500 },
  zoom: { duration: 1600 },
  mandelbrot: { duration: 2400 },
  plasma: { duration: 200 },
  paint: { duration: 1, lines: `mouse <- ${STROKE.join(", ")}` },
  tracking: { duration: 360, params: ["format=ppm", "source=film%d.ppm"] },
};

export const textOf = (name) => readFileSync(join(PATCHES, `${name}.gp`), "utf8");

function succeed(cwd, ...args) {
  const { status, stderr } = gridpatch([...args, "--seed", "1", "--fast"], { cwd });
  if (status !== 0 || stderr !== "") throw new Error(`gridpatch ${args.join(" ")}: ${stderr}`);
}

export function filtered(name, input, folder) {
  succeed(folder, "apply", name, input, "filtered.pam");
  return readGrid(join(folder, "filtered.pam"));
}

/** The first and the last picture that a live piece shows. */
export function played(name, folder) {
  const { duration, lines = "", params = [] } = PIECES[name];
  writeFileSync(join(folder, "piece.gp"), textOf(name) + lines);
  writeFileSync(join(folder, "film.gp"), FILM);
  if (name === "tracking") succeed(folder, "run", "film.gp", "out=film%d.ppm");
  succeed(folder, "run", "piece.gp", ...params, "--duration", String(duration), "--record", `${name}%04d.ppm`);
  const frames = readdirSync(folder)
    .filter((file) => file.startsWith(name))
    .sort();
  return [frames[0], frames.at(-1)].map((file) => readGrid(join(folder, file)));
}
