// The objects for live visuals at 1080p, each with a setting that moves, beside OpenCV. Then whole pieces.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  at,
  gridpatch,
  inTurns,
  measured,
  movingFrameTime,
  picture,
  python,
  ROOT,
  table,
  timed,
  written,
} from "./support.mjs";

const WARP_AFFINE =
  "cv2.warpAffine(a, cv2.getRotationMatrix2D((960, 540), n * 1.3, 1.2), (1920, 1080), out, cv2.INTER_LINEAR)";
const OPENCV = `
import sys, time, cv2, numpy as np
a = cv2.imread(sys.argv[1])
out, frame = np.empty_like(a), eval("lambda n: " + sys.argv[2])
frame(0)
began = time.perf_counter()
for n in range(10, 40):
    frame(n)
print((time.perf_counter() - began) * 1000 / 30)`;

/** Each is a box, the inlet of its moving setting, that setting for frame $f1, and its own peer if it has one. */
export const VISUALS = [
  ["#shade $f1 * (0.5 + 0.5 * sin(20 * hypot(u, v) + $f2))", 1, "$f1 / 10"],
  ["#warp y + 0.05 * sin(9 * x + $f2); x + 0.05 * cos(7 * y + $f2)", 1, "$f1 / 10"],
  ["#osc", 1, "10 + $f1 / 10"],
  ["#noise", 1, "4 + $f1 / 50"],
  ["#cells", 1, "5 + $f1 / 50"],
  ["#shape 5", 2, "0.2 + $f1 / 500"],
  ["#gradient", 1, "$f1 / 100"],
  ["#transform 0 1.2", 1, "130 * $f1"],
  ["#kaleidoscope", 1, "5 + $f1 / 50"],
  ["#tile", 1, "3 + $f1 / 50"],
  ["#pixelate", 1, "0.02 + $f1 / 2000"],
  ["#modulate", 2, "0.05 + $f1 / 1000"],
  ["#blend", 2, "$f1 / 100"],
  ["#mask", 0],
  ["#key", 3, "0.2 + $f1 / 500"],
  ["#feedback 0.8 1.02 0 100", 3, "10 * $f1"],
  ["#fit (720 1280)", 1, "900 + $f1; 1920"],
  ["#levels", 3, "1 + $f1 / 100"],
  ["#histogram", 0],
  ["#rgb_to_hsv", 0],
  ["#hsv_to_rgb", 0],
  ["#lut LOOK", 2, "0.2 + $f1 / 100"],
  ["#text Don’t stop", 3, "0.1 + $f1 / 1000"],
  ["#gaussian", 1, "1.5 + $f1 / 100", "cv2.GaussianBlur(a, (0, 0), 1.5 + n / 100, out)"],
  ["#gaussian", 1, "10 + $f1 / 10", "cv2.GaussianBlur(a, (0, 0), 10 + n / 10, out)"],
  ...[3, 5, 15].map((size) => [`#median ${size}`, 0, "", `cv2.medianBlur(a, ${size}, out)`]),
];

function cube(size = 33) {
  const share = (i, power) => ((Math.floor(i / size ** power) % size) / (size - 1)) ** (0.8 + 0.2 * power);
  const lines = Array.from({ length: size ** 3 }, (_, i) =>
    [0, 1, 2].map((power) => share(i, power).toFixed(6)).join(" "),
  );
  return written("look.cube", `LUT_3D_SIZE ${size}\n${lines.join("\n")}\n`);
}

function filterFor([box, inlet, setting], look) {
  const formulas = setting?.split(";") ?? [];
  const value = formulas.length > 1 ? `[expr ${formulas[0]}] -> [pack f ${formulas[1]}]` : `[expr ${setting}]`;
  return [
    `[inlet] -> both = [#t] -> x = [${box.replace("LOOK", look)}] -> [outlet]`,
    inlet > 0 ? `[inlet] -> ${value} -> x:${inlet}` : "[inlet]",
    /^#(modulate|blend|mask|key)/.test(box) ? "both:1 -> x:1" : "",
  ].join("\n");
}

/** A slider sweeps its range twice, and is timed on the third sweep. */
const SWEEPS = { warm: 90, frames: 30, count: "[+ 1] -> [mod 40]" };
/** A size that came back would find its plan again. */
const EVER_NEW = { warm: 90, frames: 30 };

async function objects() {
  const path = picture(1080, 1920);
  const look = cube();
  const rows = [];
  for (const each of VISUALS) {
    const [box, , setting, peer] = each;
    const [ours, theirs] = await inTurns(
      3,
      () => movingFrameTime(filterFor(each, look), path, box.startsWith("#fit") ? EVER_NEW : SWEEPS),
      () => python("-c", OPENCV, path, peer ?? WARP_AFFINE),
    );
    const name =
      box === "#gaussian" ? `${box} ${setting.split(" ")[0]}` : box.startsWith("#median") ? box : box.split(" ")[0];
    rows.push([`\`${name}\``, ours, /\.(\w+)/.exec(peer ?? WARP_AFFINE)[1], theirs, ours / theirs]);
  }
  table(["Box", "ms", "Peer in OpenCV", "Its ms", "Times as long"], rows);
}

const SINK = "[#out grid file /dev/null, type uint8]";
const REFERENCE = `param rows\nparam columns
screen = [#canvas $rows $columns] -> [#osc 20] -> [#kaleidoscope 5] -> bent = [#modulate 0.1]
  -> [#feedback 0.7, zoom 1.02, angle 60] -> ${SINK}
screen -> [#noise 3] -> bent:1`;
const PIECES = "prism spiral marble aurora tunnel pool halftone banner julia mercury pulse".split(" ");

const runFor = (patch, frames, rows) => [
  "run",
  patch,
  `rows=${rows}`,
  `columns=${(rows * 16) / 9}`,
  "--fast",
  "--duration",
  String((frames * 1000) / 60),
];

async function pieces() {
  const texts = { "That of [Live visuals](visuals.md)": REFERENCE };
  for (const name of PIECES)
    texts[name] = readFileSync(join(ROOT, `patches/${name}.gp`), "utf8").replace(/\[#out window.*\]/, SINK);
  const rows = [];
  for (const [name, text] of Object.entries(texts)) {
    const patch = written("piece.gp", text);
    const [short, long] = await inTurns(
      3,
      ...[20, 320].map((frames) => () => timed(() => gridpatch(...runFor(patch, frames, 1080)))),
    );
    rows.push([name, (300 * 1000) / (long - short)]);
  }
  table(["Piece at 1080p", "Frames a second, flat out"], rows);
}

function memory() {
  written("piece.gp", REFERENCE);
  table(
    ["Frames of the first piece at 360p", "Peak MB"],
    [1000, 10_000].map((frames) => [String(frames), measured(...runFor(at("piece.gp"), frames, 360)).megabytes]),
  );
}

export default async () => {
  for (const part of [objects, pieces, memory]) {
    await part();
    console.log();
  }
};
