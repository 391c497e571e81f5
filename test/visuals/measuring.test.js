// The boxes that measure pictures, make masks and gather frames, against OpenCV and NumPy.
import { expect, test } from "vitest";
import { channel, Grid, join, slice } from "../../index.ts";
import { answers, listenToAll } from "../support/boxes.js";
import { observed, runText } from "../support/patch.js";
import { byNumPy, furthest } from "./numpy.js";
import { drawn, PHOTO, speckled, through } from "./support.js";

// Its rows are no multiple of those that are summed at once.
const photo = slice(PHOTO, 0, 0, 75).withWhite(255).computed();
const GRIDS = {
  photo,
  grey: channel(photo, 1),
  deep: photo.op("*", 200).op("+", speckled(photo.dims, 199)).withWhite(65535),
  floats: photo.cast("float32").op("/", 255).withWhite(1),
  signed: speckled([40, 50, 2], 3000).op("-", 2000).redim([40, 100]),
  offset: speckled([40, 50, 1]).cast("float64").op("+", 1e9),
  specks: speckled([61, 67, 1], 99).op("<", 38).op("*", 255),
  frames: speckled([19, 20, 90], 65535).redim([19, 20, 30, 3]),
};

const square = (side) => `np.ones((${side}, ${side}), np.uint8)`;
const PICTURES = [
  ["#threshold 120", "grey", "cv2.threshold(bytes_(grey), 120, 255, 0)[1]"],
  ["#threshold", "grey", "otsu(bytes_(grey), 255)"],
  ["#threshold auto", "photo", "np.dstack([otsu(gray(bytes_(photo)), 255)] * 3)"],
  ["#threshold auto", "deep", "np.dstack([otsu(gray(deep.astype('uint16')), 65535)] * 3)"],
  ["#threshold 120", "deep", "np.dstack([(gray(deep.astype('uint16')) > 120 * 257) * 65535] * 3)"],
  ["#threshold 25000/65535", "deep", "np.dstack([(gray(deep.astype('uint16')) > 25000) * 65535] * 3)"],
  ["#threshold 45%", "floats", "np.dstack([gray(floats) > 0.45] * 3)"],
  ...[2, 3, 6, 31, 300].map((side) => [`#erode ${side}`, "photo", `cv2.erode(bytes_(photo), ${square(side)})`]),
  ["#dilate", "specks", `cv2.dilate(bytes_(specks), ${square(3)})`],
  ["#dilate 7", "deep", `cv2.dilate(deep.astype('uint16'), ${square(7)})`],
  ["#dilate 4", "floats", `cv2.dilate(floats, ${square(4)})`],
  ["#erode 5", "signed", `cv2.erode(signed.astype('int16'), ${square(5)})`],
];
const STATS = ["photo", "deep", "floats", "signed", "offset"].map((name) => [
  name,
  `a = np.atleast_3d(${name}).astype('float64')\n[f(a, (0, 1)) for f in (np.mean, np.std, np.min, np.max)]`,
]);
const SHARPNESS = [
  ["photo", "cv2.Laplacian(gray(bytes_(photo)), cv2.CV_64F).var()"],
  ["deep", "cv2.Laplacian(gray(deep.astype('uint16')) / 257, cv2.CV_64F).var()"],
  ["floats", "cv2.Laplacian(gray(floats).astype('float64') * 255, cv2.CV_64F).var()"],
];
const BLOBS = [1, 6].map((least) => [
  least,
  `n, labels, stats, centres = cv2.connectedComponentsWithStats(bytes_(specks))
order = sorted(range(1, n), key=lambda k: np.argmax(labels == k))
[[*stats[k, [1, 0, 3, 2]], *centres[k, ::-1], stats[k, 4]] for k in order if stats[k, 4] >= ${least}]`,
]);
const STACKS = [
  ["", 19, "frames"],
  ["mean", 19, "np.floor(frames.mean(0) + 0.5)"],
  ["median", 19, "np.median(frames, 0)"],
  ["median", 4, "np.floor(np.median(frames[:4], 0) + 0.5)"],
  ["min", 19, "frames.min(0)"],
  ["max", 8, "frames[:8].max(0)"],
];
const SHEET = `cells = [*frames[:5], None]
cells = [np.full((20, 30, 3), (65535, 0, 0)) if cell is None else cell for cell in cells]
cells = [cv2.copyMakeBorder(cell.astype('uint16'), 0, 2, 0, 2, cv2.BORDER_CONSTANT, value=(65535, 0, 0)) for cell in cells]
np.vstack([np.hstack(cells[:3]), np.hstack(cells[3:])])[:-2, :-2]`;

const theirs = byNumPy(
  GRIDS,
  [...[PICTURES, STATS, SHARPNESS, BLOBS, STACKS].flat().map((each) => each.at(-1)), SHEET],
  `import cv2
bytes_ = lambda a: a.astype("uint8")
gray = lambda a: cv2.cvtColor(a, cv2.COLOR_RGB2GRAY)
otsu = lambda a, white: cv2.threshold(a, 0, white, cv2.THRESH_OTSU)[1]`,
);

/** All that leaves a box, on any outlet. */
function outputsOf(box, ...messages) {
  const { patch, problems } = observed(`x = [${box}]`);
  const outputs = [];
  listenToAll(patch, (message) => outputs.push(message));
  patch.start();
  for (const message of messages) patch.send("x", message);
  expect(problems).toEqual([]);
  return outputs;
}

const valuesIn = (outputs) => outputs.flatMap((each) => (each instanceof Grid ? [...each.numbers()] : each));
const gathered = (box, frames) => outputsOf(box, ...frames, ["bang"])[0];
const firstFrames = (count) =>
  Array.from({ length: count }, (_, i) => slice(GRIDS.frames, 0, i, 1).redim([20, 30, 3]).withWhite(65535));

test.each(PICTURES)("[%s] on %s gives what OpenCV gives", (box, name, script) => {
  const { dims, white, type } = GRIDS[name];
  const result = through(box, GRIDS[name]);
  expect([furthest(result, theirs(script)), result.dims, result.type]).toEqual([0, dims, type]);
  if (white) expect(result.white).toBe(white);
});

test("Otsu's level parts floats as it does bytes, and passes over what is transparent", () => {
  const { grey } = GRIDS;
  const mask = through("#threshold", grey);
  expect(
    furthest(through("#threshold", grey.cast("float32").op("*", 9).op("-", 700).withWhite(1)), mask.op("/", 255)),
  ).toBe(0);
  const padded = join([join([grey, grey.like(255)], 2), Grid.of([200, 128, 2], [0])], 0);
  expect(furthest(channel(slice(through("#threshold", padded), 0, 0, 75), 0), mask)).toBe(0);
});

test("#threshold refuses a level of 16 bits, and says how to write it", async () => {
  expect(await answers("#threshold", "level 3000")).toEqual([expect.stringContaining("write 3000/65535")]);
});

test("#dilate spreads no colour of a transparent pixel", async () => {
  expect(await answers("#dilate", "1 4 2 # 10 255 200 0 200 0 200 0")).toEqual(["1 4 2 # 10 255 10 255 200 0 200 0"]);
});

test.each(STATS)("#stats of %s are NumPy's", (name, script) => {
  const ours = valuesIn(outputsOf("#stats", GRIDS[name]).reverse());
  expect(ours).toEqual([...theirs(script).numbers()].map((value) => expect.closeTo(value, name === "offset" ? 5 : 8)));
});

test.each(SHARPNESS)("#sharpness of %s is OpenCV's variance of the Laplacian", (name, script) => {
  const [ours] = outputsOf("#sharpness", GRIDS[name]);
  expect(ours / theirs(script).numbers()[0]).toBeCloseTo(1, name === "floats" ? 3 : 9);
});

test.each(BLOBS)("[#blobs %i] finds OpenCV's components, in reading order", (least, script) => {
  const expected = [...theirs(script).numbers()];
  expect(expected.length).toBeGreaterThan(100);
  expect(valuesIn(outputsOf(`#blobs ${least}`, GRIDS.specks))).toEqual(expected.map((each) => expect.closeTo(each, 9)));
});

test("#blobs joins no run across the picture's sides, and sees any colour but nothing transparent", async () => {
  const areas = async (picture) => (await answers("#blobs", picture)).filter((line) => !line.includes(":"));
  expect(await areas("3 3 1 # 1 0 1 1 0 1 1 0 1")).toEqual(["3", "3"]);
  expect(await areas("1 3 4 # 0 0 1 255 9 9 9 0 0 0 0 255")).toEqual(["1"]);
  expect(await areas("2 2 1 # 0")).toEqual([]);
});

test.each(STACKS)("[#stack %s] of %i frames is NumPy's", (mode, count, script) => {
  const result = gathered(`#stack ${mode}`, firstFrames(count));
  const expected = theirs(script);
  expect([result.dims, result.type, result.white, furthest(result, expected)]).toEqual([
    expected.dims,
    "int32",
    65535,
    0,
  ]);
});

test("#stack brings frames to one depth, weights a mean by alpha, and keeps floats", () => {
  const pixel = (values, white, type) => Grid.of([1, 1, values.length], values, type).withWhite(white);
  const meanOf = (...frames) => valuesIn([gathered("#stack mean", frames)]);
  expect(meanOf(pixel([100], 255), pixel([200 * 257], 65535))).toEqual([150]);
  expect(meanOf(pixel([200, 255], 255), pixel([0, 0], 255))).toEqual([200, 128]);
  expect(meanOf(pixel([-1], 1, "float32"), pixel([2.5], 1, "float32"))).toEqual([0.75]);
  expect(meanOf(pixel([2 ** 31 - 1]), pixel([2 ** 31 - 1]))).toEqual([2 ** 31 - 1]);
});

test("#stack refuses a frame of another size and keeps the rest, and gives them when the input ends", async () => {
  const { printed, problems } = await runText(
    "x = [#stack max] -> [print -n]\nx <- 1 2 1 # 1 5, 1 1 1 # 9, 1 2 1 # 3 2",
  );
  expect(problems).toEqual([expect.stringContaining("as in the first frame")]);
  expect(printed).toEqual(["1 2 1 # 3 5"]);
});

test("#montage lays frames out as OpenCV pads and NumPy stacks them", () => {
  const sheet = gathered("#montage, gap 2, background red", firstFrames(5));
  expect([sheet.dims, sheet.white, furthest(sheet, theirs(SHEET))]).toEqual([[42, 94, 3], 65535, 0]);
});

test("#montage centres smaller frames, and lays transparent ones over its background", () => {
  const frames = [drawn([3, 1, 1], () => 10), Grid.of([1, 1, 2], [0, 51])];
  expect(valuesIn([gathered("#montage 2, background 100", frames)])).toEqual([10, 100, 10, 80, 10, 100]);
  expect(valuesIn([gathered("#montage 2, background transparent", frames)]).slice(4, 8)).toEqual([10, 255, 0, 51]);
});
