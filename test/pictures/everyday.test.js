// The everyday boxes against ImageMagick, OpenCV and NumPy.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { configureEngine, Grid, readGrid, slice, writeGrid } from "../../index.ts";
import { toolsIn } from "../media/support.js";
import { observed } from "../support/patch.js";
import { byPython, distance, drawn, filterOf, meanOf, speck, through } from "./support.js";

const photo = drawn([37, 52, 3], speck);
const translucent = drawn([37, 52, 4], speck);
const logo = drawn([10, 16, 4], (y, x, c) => speck(y + 90, x, c));
const bordered = (noise) =>
  drawn([37, 52, 3], (y, x, c) =>
    Math.hypot(y - 15, (x - 30) / 2) < 8 ? speck(y, x, c) >> 1 : 240 + (y + x > 0) * (speck(y, x, c) % (noise + 1)),
  );

/** Each is a box, its input, and ImageMagick's steps. `logo.png` is at hand. */
test.each([
  ["#crop (5 7) (20 30)", photo, "-crop 30x20+7+5"],
  ["#crop (-5 40) (20 30)", photo, "-crop 30x20+40-5"],
  ["#crop (5px 7) (0 100%)", photo, "-crop 37x32+7+5"],
  ["#trim", bordered(0), "-trim"],
  ["#trim 12", bordered(12), "-fuzz 6% -trim"],
  ["#turn right", translucent, "-rotate 90"],
  ["#turn left", photo, "-rotate -90"],
  ["#turn half", photo, "-rotate 180"],
  ["#flip across", photo, "-flop"],
  ["#flip down", translucent, "-flip"],
  ["#fit (61 52) pad, background salmon", photo, "-background salmon -gravity center -extent 52x61"],
  ['#fit (37 60) pad, background "#0f8"', photo, "-background #0f8 -gravity center -extent 60x37"],
  ["#flatten", translucent, "-background white -alpha remove -alpha off", 1],
  ["#flatten (10 200 90)", translucent, "-background rgb(10,200,90) -alpha remove -alpha off", 1],
  ["#overlay LOGO, anchor top-left", photo, "logo.png -composite", 1],
  ["#overlay LOGO, anchor bottom-right, margin 3px", photo, "logo.png -gravity southeast -geometry +3+3 -composite", 1],
  ["#overlay LOGO, anchor top-left, at (-4px 45px)", translucent, "logo.png -geometry +45-4 -composite", 1],
  [
    "#overlay LOGO, anchor top, amount 0.5",
    photo,
    "( logo.png -channel A -evaluate multiply 0.5 +channel ) -gravity north -composite",
    1,
  ],
])("[%s] is ImageMagick's", (box, picture, steps, tolerance = 0) => {
  const { cwd, convert } = toolsIn();
  writeGrid(join(cwd, "in.pam"), picture);
  writeGrid(join(cwd, "logo.pam"), logo);
  convert(
    `in.pam ${steps.replace("logo.png", "logo.pam")} +repage -alpha ${picture === translucent && !box.startsWith("#flatten") ? "on" : "off"} -depth 8 out.pam`,
  );
  const ours = through(box.replace("LOGO", `"${join(cwd, "logo.pam")}"`), picture);
  expect(distance(ours, readGrid(join(cwd, "out.pam")))).toBeLessThanOrEqual(tolerance);
});

test("#overlay is Porter and Duff's over at 16 bits and in floats, for a second picture of another depth", () => {
  const back = slice(slice(translucent, 0, 0, 10), 1, 0, 16);
  const prelude = `
f, b = logo / 255, back / 255
alpha = f[..., 3:] + b[..., 3:] * (1 - f[..., 3:])
over = np.dstack([(f[..., :3] * f[..., 3:] + b[..., :3] * b[..., 3:] * (1 - f[..., 3:])) / alpha, alpha])`;
  const [deep, floats] = byPython({ back, logo }, ["over * 65535", "over"], prelude);
  expect(distance(through("#overlay", through("#depth 16", back), logo), deep)).toBeLessThan(0.6);
  expect(distance(through("#overlay", through("#depth float", back), logo), floats)).toBeLessThan(1e-5);
});

test("#overlay scales to a size, makes grey into colour, and names a missing file", () => {
  const red = drawn([4, 8, 3], (_y, _x, c) => (c === 0 ? 255 : 0));
  const covered = through(
    "#overlay, size 25%, anchor bottom-right",
    drawn([40, 50, 1], () => 7),
    red,
  );
  expect(through("#trim", covered).equals(drawn([10, 20, 3], (_y, _x, c) => (c === 0 ? 255 : 0)))).toBe(true);
  expect(observed("[#overlay absent.png]").problems).toEqual([expect.stringContaining("absent.png")]);
});

test("#trim takes transparency of any colour for a border, and leaves a blank picture whole", () => {
  const spot = drawn([9, 9, 4], (y, x, c) => (c < 3 ? speck(y, x, c) : 255 * (y === 3 && x > 1 && x < 6)));
  expect(through("#trim", spot).dims).toEqual([1, 4, 4]);
  expect(
    through(
      "#trim",
      drawn([5, 6, 3], () => 9),
    ).dims,
  ).toEqual([5, 6, 3]);
});

test("#crop refuses a rectangle outside the picture", () => {
  const crop = filterOf("#crop (37 0) (5 5)");
  crop(photo);
  expect(crop.problems).toEqual([expect.stringMatching(/\(37 0\) lies outside .*\[37, 52, 3\]/)]);
});

test("#fit pads with transparency or colour that the picture lacks", () => {
  const grey = drawn([1, 1, 1], () => 7, 65535);
  expect([...through("#fit (1 2) pad, background transparent", grey).numbers()]).toEqual([7, 65535, 0, 0]);
  expect([...through("#fit (1 2) pad, background red", grey).numbers()]).toEqual([7, 7, 7, 65535, 0, 0]);
});

test.each([
  "#gaussian 2",
  "#gaussian 9",
  "#median 5",
  "#fit (0 30)",
  "#turn left",
  "#flip down",
  "#crop (1 2) (9 9)",
  "#trim",
])("[%s] takes negative values and [rows, columns], and leaves a bare grid bare", (box) => {
  const plane = Grid.of([37, 52], slice(photo, 2, 0, 1).numbers());
  const plain = through(box, plane.cast("float64"));
  for (const [type, scale, tolerance] of [
    ["int32", 1e5, 1],
    ["int16", 100, 1],
    ["float32", 1e-3, 1e-6],
  ]) {
    const shifted = through(
      box,
      plane
        .cast(type)
        .op("*", scale)
        .op("-", 200 * scale),
    );
    expect([shifted.white, shifted.type]).toEqual([undefined, type === "float32" ? type : "int32"]);
    expect(distance(shifted, plain.op("-", 200).op("*", scale))).toBeLessThanOrEqual(tolerance);
  }
});

test("#median of floats and of wide integers is NumPy's", () => {
  const floats = drawn([12, 15, 3], (y, x, c) => Math.sin(speck(y, x, c)), 1);
  const wide = drawn([12, 15, 3], (y, x, c) => (speck(y, x, c) - 99) * 9999).withWhite(undefined);
  const prelude = `
def median(a, n):
    padded = np.pad(a, [(n // 2, n // 2)] * 2 + [(0, 0)], "edge")
    return np.median(np.lib.stride_tricks.sliding_window_view(padded, (n, n), (0, 1)), (3, 4))`;
  const theirs = byPython({ floats, wide }, ["median(floats, 3)", "median(floats, 7)", "median(wide, 5)"], prelude);
  const ours = [through("#median 3", floats), through("#median 7", floats), through("#median 5", wide)];
  expect(ours.map((each, i) => distance(each, theirs[i]))).toEqual([0, 0, 0]);
});

test("shrinking counts every pixel equally, so it keeps the mean", () => {
  for (const length of [1, 2, 7, 13, 25, 26, 40, 51]) {
    const shrink = filterOf(`#fit (1 ${length}) stretch`);
    for (let lit = 0; lit < 52; lit++)
      expect(
        52 * meanOf(shrink(drawn([1, 52, 1], (_y, x) => Number(x === lit), 1))),
        `${lit} to ${length}`,
      ).toBeCloseTo(1, 4);
  }
});

test("no blur moves a spot", () => {
  const spot = drawn([201, 201, 1], (y, x) => Number(y === 100 && x === 100), 1);
  for (const box of ["blur 2", "blur 4", "blur 7", "#gaussian 0.6", "#gaussian 5", "#gaussian 12"]) {
    const values = filterOf(box, { white: 1 })(spot).numbers();
    const centre = (place) => values.reduce((sum, value, i) => sum + value * place(i), 0);
    expect(
      centre((i) => i % 201),
      box,
    ).toBeCloseTo(100, 1);
    expect(
      centre((i) => Math.floor(i / 201)),
      box,
    ).toBeCloseTo(100, 1);
  }
});

test("#gaussian of a vast radius is OpenCV's, and of any radius is the mean", () => {
  const ramp = drawn([150, 260, 1], (y, x) => (x > 90 ? 250 : y));
  const theirs = byPython(
    { ramp },
    [70, 150].map((sigma) => `cv2.GaussianBlur(np.float32(ramp), (0, 0), ${sigma})`),
  );
  for (const [i, sigma] of [70, 150].entries())
    expect(distance(through(`#gaussian ${sigma}`, ramp), theirs[i])).toBeLessThan(2);
  expect(new Set(through("#gaussian 1e12", ramp).numbers())).toEqual(new Set([Math.round(meanOf(ramp))]));
});

test("the resampling kernel gives the evaluator's values at any depth", () => {
  onTestFinished(() => configureEngine({ native: true }));
  const deep = drawn([40, 90, 3], (y, x, c) => 251 * speck(y, x, c), 65535);
  const inputs = [
    deep,
    deep.op("-", 3e4),
    deep.op("*", 3e4),
    deep.cast("float32"),
    slice(deep.cast("float64"), 2, 0, 1),
  ];
  const [plain, native] = [false, true].map((native) => {
    configureEngine({ native });
    return inputs.flatMap((input) =>
      ["2 3", "31 100"].map((size) => through(`#fit (${size}) stretch`, input.computed()).computed()),
    );
  });
  expect(native.map((each, i) => each.equals(plain[i]))).toEqual(plain.map(() => true));
});

test("an SVG that #fit or #overlay enlarges is drawn at that size", () => {
  const { cwd, succeeds } = toolsIn();
  writeFileSync(
    join(cwd, "a.svg"),
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><path d="M0 0h3v8h-3z"/></svg>',
  );
  succeeds("apply", "-e", "[#fit (40 80) cover] -> [#flatten]", "a.svg", "a.png");
  const overlaid = through(
    `#overlay "${join(cwd, "a.svg")}", size 80px`,
    drawn([40, 80, 3], () => 255),
  );
  const sharp = drawn([40, 80, 3], (_y, x) => 255 * (x >= 30));
  expect([distance(readGrid(join(cwd, "a.png")), sharp), distance(overlaid, sharp)]).toEqual([0, 0]);
});
