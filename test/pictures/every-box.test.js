// Every picture box and ready filter, at each depth and with 1 to 4 channels. A picture box is any class that answers a
// picture with a picture, so a new one joins by itself.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { depthNeedsOf } from "../../formats/pipeline/depth.ts";
import { Grid } from "../../index.ts";
import { classes } from "../../objects/index.ts";
import { dryRun } from "../../runtime/editing/dry-run.ts";
import { parsePatch } from "../../runtime/patch/library.ts";
import { atWhite, flattened, hasAlpha } from "../../runtime/picture/index.ts";
import { ROOT } from "../support/command.js";
import { drawn, filterOf, speck } from "./support.js";

const PATCHES = join(ROOT, "patches");
const SIZE = [20, 28];

/** Arguments for the boxes that do nothing, or too much, without any. */
const ARGUMENTS = {
  "#crop": "(2 3) (9 11)",
  "#fit": "(30 17) pad, background (9 90 200)",
  "#gamma": "400",
  "#gaussian": "1.5",
  "#hueshift": "50deg",
  "#levels": "0.02 0.9 1.2",
  "#pixelate": "4px",
  "#redim": "10 14 3",
  "#saturation": "100",
  "#scale_to": "(13 17) smoothly",
  "#downscale_by": "2 smoothly",
  "#shade": "$f1 * x + 0.1",
  "#text": "Hi, size 16px, colour orange, shadow 0.5",
  "#transform": "30deg 1.3",
  "#contrast": "220 300",
  "#threshold": "40%",
  thumbnail: "17",
  web: "17 17",
};

const SECOND_PICTURE = ["#overlay", "#blend", "#mask", "#key", "#modulate", "#join"];
/** These give the depth that they are told to. */
const CONVERTERS = ["#depth", "#to_8bit", "#from_8bit"];
/** General boxes, and GridFlow's, that pass a white on although their numbers are those of bytes or of no picture. */
const ON_BYTES =
  "#cast #import #fade #fade_lin #lop_space #spread #rgb_to_yuv #yuv_to_rgb #draw_polygon #draw_rect #draw_points #draw_lattice #many #extract_diagonal".split(
    " ",
  );
const HAS_STATE = ["#feedback", "#change", "#delay_image"];
/** These jump at some level, so a rounding on the way may decide a few pixels. */
const STEPPED = ["dither", "#threshold", "#rgb_to_hsv"];

const textOf = (name) => `${name} ${ARGUMENTS[name] ?? ""}`.trim();

function pictureAt(white, channels, top, shift = 0) {
  const level = (y, x, c) =>
    c === channels - 1 && channels % 2 === 0
      ? Math.min(255, 40 + 12 * x)
      : Math.round((top * (speck(y >> 2, (x >> 2) + shift, c) + 2 * x)) / 310);
  return drawn([...SIZE, channels], (y, x, c) => (level(y, x, c) * white) / 255, white);
}

/** A chart has the depth that its filter is handed, and any other result that of its own input. */
function resultOf(
  name,
  picture,
  filter = filterOf(textOf(name), { white: name === "histogram" ? picture.white : 255 }),
) {
  const second = SECOND_PICTURE.includes(name) ? pictureAt(picture.white, picture.dims[2], 255, 5) : undefined;
  const result = filter(picture, second);
  return { result: result instanceof Grid ? result : undefined, problems: filter.problems };
}

function answersWithPicture(name) {
  try {
    return resultOf(name, pictureAt(65535, 3, 255)).result?.white !== undefined;
  } catch {
    // It has no outlet, or needs arguments that no picture box does.
    return false;
  }
}

const gridClasses = [...new Set([...classes.families.values()].flat())]
  .map(({ name }) => name)
  .filter((name) => /^#./.test(name));
const HOSTED = ["#in", "#out", "#camera", "#window", "#movie", "#sound", "#canvas"];
const boxes = gridClasses.filter(
  (name) => ![...HOSTED, ...CONVERTERS, ...ON_BYTES].includes(name) && answersWithPicture(name),
);
const filters = readdirSync(PATCHES)
  .filter(
    (file) =>
      /^(?!keep-alpha).*\.gp$/.test(file) && /^(\w+ = )?\[inlet\]/m.test(readFileSync(join(PATCHES, file), "utf8")),
  )
  .map((file) => file.replace(".gp", ""));

test("the lists are whole", () => {
  expect(boxes).toEqual(
    expect.arrayContaining(["#shade", "#gaussian", "#fit", "#overlay", "#feedback", "#blend", "#osc", "#lut"]),
  );
  expect(filters).toEqual(expect.arrayContaining(["blur", "sharpen", "web", "histogram"]));
});

/** The values as they would be seen, on the scale of 255: clipped, and each colour weighted by alpha. */
function look(result, white) {
  const values = Float64Array.from(result.numbers(), (value) => Math.min(255, Math.max(0, (value * 255) / white)));
  const channels = result.dims[2];
  if (!hasAlpha(result)) return values;
  return values.map((value, i) =>
    i % channels === channels - 1 ? value : (value * values[i - (i % channels) + channels - 1]) / 255,
  );
}

describe.each([...boxes, ...filters])("%s", (name) => {
  test("gives the same look at every depth, and keeps the depth", () => {
    for (const channels of [1, 2, 3, 4])
      for (const top of [7, 255]) {
        const [bytes, ...deeper] = [255, 65535, 1].map((white) => {
          const where = `${channels} channels up to ${top} of 255, with a white of ${white}`;
          const { result, problems } = resultOf(name, pictureAt(white, channels, top));
          expect(problems, where).toEqual([]);
          expect([result.white ?? 255, result.type], where).toEqual([white, white === 1 ? "float32" : "int32"]);
          return { where, dims: result.dims, values: look(result, white) };
        });
        // Edges are amplified differences of rounded greys, and a byte has only 256 hues.
        const tolerance = { edges: 10, emboss: 5, "#hsv_to_rgb": 7 }[name] ?? 2;
        for (const { where, dims, values } of deeper) {
          expect(dims, where).toEqual(bytes.dims);
          const off = values.filter((value, i) => !(Math.abs(value - bytes.values[i]) <= tolerance)).length;
          expect(off / values.length, where).toBeLessThanOrEqual(STEPPED.includes(name) ? 0.02 : 0);
        }
      }
  });

  test("is handed a file's own depth", () => {
    const { tree } = dryRun(parsePatch(`[inlet] -> [${textOf(name)}] -> [outlet]`), { classes, path: [PATCHES] });
    expect(depthNeedsOf(tree).needsBytes).toBe(false);
  });

  // These show or count what lies under transparency, since that is their job or since they see no pixels.
  const showsHidden = ["#rgba_to_rgb", "#redim", "#ravel", "#sort", "#transpose", "#join", "histogram"].includes(name);
  if (!showsHidden)
    test("shows nothing of the colour under transparency", () => {
      for (const white of [255, 65535, 1])
        for (const channels of [2, 4]) {
          const [dark, light] = [0, white].map((hidden) => {
            const isShown = (y, x) => Math.hypot(y - 10, x - 13) < 7;
            const at = (y, x, c) =>
              c === channels - 1 ? isShown(y, x) * white : isShown(y, x) ? (white * (200 - 50 * c)) / 255 : hidden;
            const { result } = resultOf(name, drawn([...SIZE, channels], at, white));
            return atWhite(flattened(result.withWhite(white)), 255);
          });
          expect(
            dark.op("abs-", light).measured().bounds()[1],
            `${channels} channels, white ${white}`,
          ).toBeLessThanOrEqual(1);
        }
    });

  if (!HAS_STATE.includes(name))
    test("does not depend on earlier frames", () => {
      const dim = pictureAt(255, 3, 7);
      const filter = filterOf(textOf(name));
      const [first, , , last] = [dim, pictureAt(65535, 4, 255), pictureAt(255, 1, 255), dim].map(
        (picture) => resultOf(name, picture, filter).result,
      );
      expect([last.equals(first), last.white]).toEqual([true, first.white]);
    });
});
