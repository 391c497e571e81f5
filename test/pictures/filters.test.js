// Each ready filter on a photograph, by apply and by batch, against OpenCV or a formula in NumPy.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Grid, readGrid, writeGrid } from "../../index.ts";
import { toolsIn } from "../media/support.js";
import { FILTERS } from "../patches/gallery.js";
import { jsonLines, SAMPLE, sharedFolder } from "../support/command.js";

const pictures = sharedFolder("pictures");
const PHOTOGRAPH = pictures ? join(pictures, "jpeg/Landscape_1.jpg") : SAMPLE;

/** Each formula takes `a`, which is RGB from 0 to 255. Then come the greatest and the mean difference that it allows. */
const JUDGES = {
  copy: ["a", 0, 0],
  measure: ["a", 0, 0],
  web: ["a", 0, 0],
  negative: ["255 - a", 0.01, 0.01],
  blur: ["cv2.GaussianBlur(a, (0, 0), 6 ** 0.5)", 2, 0.4],
  sharpen: ["around(a, [[0, -1, 0], [-1, 5, -1], [0, -1, 0]])", 0.01, 0.01],
  edges: ["4 * (abs(around(grey(a), [[-1, 0, 1]])) + abs(around(grey(a), [[-1], [0], [1]])))", 8, 2],
  emboss: ["128 + around(grey(a), [[-2, -1, 0], [-1, 0, 1], [0, 1, 2]])", 4, 1],
  sepia: ["grey(a)[..., None] * [290, 250, 195] / 256 + [13.5, 3.5, 0]", 1.5, 0.4],
  posterize: ["np.floor(a * 5 / 256) * 255 / 4", 1, 0.6],
  thumbnail: ["cv2.resize(a, (320, 240), interpolation=cv2.INTER_LINEAR)", 1, 0.3],
  vignette: ["a * (1 - 1.6 * (((x + 0.5) / 200 - 0.5) ** 2 + ((y + 0.5) / 150 - 0.5) ** 2))[..., None]", 0.6, 0.3],
  dither: [
    "255 * (grey(a) > 16 * np.int32([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]])[y % 4, x % 4] + 8.5)",
    255,
    0.3,
  ],
  swirl: ["swirled(a)", 6, 0.4],
  histogram: ["bars(a)", 215, 0.1],
  watermark: ["marked(a)", 130, 0.25],
};

const NUMPY = `
import json, sys, cv2, numpy as np
from PIL import Image, ImageDraw, ImageFont
y, x = np.mgrid[:150, :200]
def read(path):
    samples = cv2.imread(path, -1)
    values = samples * (255 / np.iinfo(samples.dtype).max)
    return samples.dtype.name, np.ascontiguousarray(values[..., ::-1]) if values.ndim == 3 else values
def grey(a):
    return a @ [77, 151, 28] / 256
def around(a, kernel):
    return cv2.filter2D(a, -1, np.float64(kernel), borderType=cv2.BORDER_REPLICATE)
def swirled(a):
    place = (x - 99.5) + 1j * (y - 74.5)
    place = place * np.exp(1j * np.radians(150) * np.maximum(0, 1 - abs(place) / 75) ** 2)
    return cv2.remap(a, np.float32(place.real + 99.5), np.float32(place.imag + 74.5), cv2.INTER_LINEAR)
def bars(a):
    roots = np.sqrt([np.bincount(np.int32(a[..., c] + 0.5).ravel(), minlength=256) for c in range(3)]).T
    return 25 + 215 * (np.arange(144, 0, -1)[:, None, None] <= np.int32(144 * roots / roots.max()))
def marked(a):
    """FreeType's letters at eight times the size, over a dark rim of one pixel."""
    ink = Image.new("L", (1600, 1200))
    font = ImageFont.truetype(sys.argv[1], 72)
    ImageDraw.Draw(ink).text((1600 - 36, 1200 - 36), "© gridpatch", 255, font, "rd")
    ink = np.float64(ink.reduce(8)) / 255
    rim = 0.8 * cv2.dilate(ink, np.ones((3, 3)))
    return a * (1 - (ink + rim * (1 - ink)) * 170 / 255)[..., None] + 170 * ink[..., None]
def judged(formula, given, made):
    (wanted, a), (got, ours) = read(given), read(made)
    off = abs(ours - np.clip(eval(formula), 0, 255))
    return {"made": made, "keepsDepth": got == wanted, "worst": off.max(), "mean": off.mean()}
print(json.dumps([judged(*each) for each in json.loads(sys.argv[2])]))`;

const FONT = join(import.meta.dirname, "../../node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf");

test("every ready filter has a judge", () => expect(Object.keys(JUDGES).sort()).toEqual(FILTERS.toSorted()));

test("each gives what its judge does, at 8 and 16 bits and with no flag", () => {
  const { cwd, run, python, tries } = toolsIn();
  mkdirSync(join(cwd, "in"));
  run(
    "convert",
    PHOTOGRAPH,
    "-resize",
    "200x150!",
    "-strip",
    "-depth",
    "16",
    "-write",
    "PNG48:in/16.png",
    "-depth",
    "8",
    "PNG24:in/8.png",
  );
  const cases = [];
  for (const [name, [formula]] of Object.entries(JUDGES)) {
    const runs = [
      tries("apply", name, "in/8.png", `${name}.png`),
      tries("batch", name, "in", "-o", name, "--jobs", "1"),
    ];
    for (const { status, stderr } of runs) expect([status, stderr.match(/.*warning.*/)], name).toEqual([0, null]);
    expect(readdirSync(join(cwd, name)).filter((file) => file.endsWith(".png")).length).toBe(2);
    expect(readFileSync(join(cwd, name, "8.png")).equals(readFileSync(join(cwd, `${name}.png`))), name).toBe(true);
    cases.push([formula, "in/8.png", `${name}.png`], [formula, "in/16.png", `${name}/16.png`]);
    if (name !== "measure") continue;
    const values = readGrid(join(cwd, "in/8.png")).numbers();
    const means = [0, 1, 2].map((c) => values.reduce((sum, value, i) => sum + (i % 3 === c ? value : 0), 0) / 30_000);
    expect(jsonLines(runs[0].stdout).map(({ data }) => data)).toEqual([
      [150, 200, 3],
      means.map((mean) => expect.closeTo(mean, 6)),
    ]);
  }
  const faults = JSON.parse(python(NUMPY, FONT, JSON.stringify(cases))).filter(({ made, keepsDepth, worst, mean }) => {
    const [, mostWorst, mostMean] = JUDGES[/^\w+/.exec(made)[0]];
    return !keepsDepth || worst > mostWorst || mean > mostMean;
  });
  expect(faults).toEqual([]);
}, 120_000);

test("a filter's own numbers mean 0…255, unless it asks for the white or --depth says otherwise", () => {
  const { cwd, convert, succeeds, run } = toolsIn();
  writeFileSync(join(cwd, "invert.gp"), "[inlet] -> x = [# inv+] -> [outlet]\n[#white] -> x:1");
  convert("-size 2x2 xc:#03e803e803e8 -depth 16 PNG48:deep.png");
  const levelAfter = (chain, ...flags) => {
    const warnings = succeeds("apply", chain.startsWith("[") ? ["-e", chain] : chain, "deep.png", "out.png", flags);
    return [run("identify", "-format", "%z %[fx:round(65535 * r)]", join(cwd, "out.png")).toString(), warnings];
  };
  expect(levelAfter("[# + 40]")).toEqual([`8 ${44 * 257}`, expect.stringMatching(/^.*warning.*--depth 16.*\n$/)]);
  expect(levelAfter("[# + 40]", "--depth", "16")).toEqual(["16 1040", ""]);
  expect(levelAfter("invert.gp")).toEqual(["16 64535", ""]);
  expect(levelAfter("[#flip]", "--depth", "8")[0]).toBe(`8 ${4 * 257}`);
});

test("signed samples keep their values, or a warning says that they do not", () => {
  const { cwd, succeeds } = toolsIn();
  writeGrid(join(cwd, "a.npy"), Grid.of([3, 3, 1], [-900], "int16"));
  expect(succeeds("apply", "blur", "a.npy", "b.npy")).toBe("");
  expect(new Set(readGrid(join(cwd, "b.npy")).numbers())).toEqual(new Set([-900]));
  expect(succeeds("apply", "negative", "a.npy", "b.npy")).toContain("outside 0…255 are clipped");
});

test("an opaque alpha is set aside and put back, unless the filter removes it", () => {
  const { cwd, convert, succeeds } = toolsIn();
  convert("-size 2x2 xc:red PNG32:shot.png");
  const pixelAfter = (chain) => {
    const warnings = succeeds("apply", "-e", chain, "shot.png", "out.png");
    const out = readGrid(join(cwd, "out.png"));
    return [...out.numbers().slice(0, out.dims[2]), warnings];
  };
  expect(pixelAfter("[# inv+ 255]")).toEqual([0, 255, 255, 255, ""]);
  expect(pixelAfter("[# inv+ 255] -> [#flatten]")).toEqual([0, 255, 255, ""]);
  expect(pixelAfter("[# + 300]")).toEqual([255, 255, 255, 255, expect.stringContaining("most are clipped")]);
  expect(pixelAfter("[# > 9]")).toEqual([1, 0, 0, 255, expect.stringContaining("only from 0 to 1")]);
});
