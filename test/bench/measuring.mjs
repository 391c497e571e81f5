// The boxes that measure pictures, make masks and gather frames, at 1080p beside OpenCV.
import { execFileSync } from "node:child_process";
import * as gp from "../../dist/index.js";
import { at, median, photograph, table } from "./support.mjs";

/** A box that gathers gets this many frames for each result. */
const GATHERED = 25;
const square = (side) => `np.ones((${side}, ${side}), np.uint8)`;

/** Each is a box, the picture that it gets, and the same work on `a` in OpenCV. */
const CASES = [
  ["#threshold 100", "grey", "cv2.threshold(a, 100, 255, cv2.THRESH_BINARY, out)"],
  ["#threshold auto", "grey", "cv2.threshold(a, 0, 255, cv2.THRESH_OTSU, out)"],
  ["#threshold auto", "deep", "cv2.threshold(a, 0, 65535, cv2.THRESH_OTSU, out)"],
  ["#erode 3", "colour", `cv2.erode(a, ${square(3)}, out)`],
  ["#dilate 3", "grey", `cv2.dilate(a, ${square(3)}, out)`],
  ["#dilate 15", "colour", `cv2.dilate(a, ${square(15)}, out)`],
  ["#stats", "colour", "cv2.meanStdDev(a), [cv2.minMaxLoc(each) for each in cv2.split(a)]"],
  ["#stats", "deep", "cv2.meanStdDev(a), cv2.minMaxLoc(a)"],
  ["#sharpness", "colour", "cv2.meanStdDev(cv2.Laplacian(cv2.cvtColor(a, cv2.COLOR_RGB2GRAY), cv2.CV_16S))"],
  ["#blobs", "mask", "cv2.connectedComponentsWithStats(a)"],
  ["#stack mean", "colour", "mean(frames)"],
  ["#stack max", "colour", "reduce(lambda total, each: cv2.max(total, each, out), frames)"],
  ["#montage 5", "colour", "cv2.vconcat([cv2.hconcat(frames[k : k + 5]) for k in range(0, 25, 5)])"],
];

const RUNS = 31;
const OPENCV = `
import json, sys, time, cv2, numpy as np
from functools import reduce
def mean(frames):
    total = np.zeros(frames[0].shape, np.float32)
    for each in frames:
        cv2.accumulate(each, total)
    return cv2.convertScaleAbs(total, alpha=1 / len(frames))
for path, work in json.loads(sys.argv[1]):
    a = np.load(path).astype("uint16" if "deep" in path else "uint8").squeeze()
    out, frames, run, times = np.empty_like(a), [a.copy() for _ in range(${GATHERED})], eval("lambda: (" + work + ")"), []
    for _ in range(${RUNS}):
        began = time.perf_counter()
        run()
        times.append(time.perf_counter() - began)
    print(1000 * np.median(times))`;

/** The median time of a box. Its pictures go to the null device, as in the other sections, and each outlet is heard. */
function timeOf(box, picture, bits) {
  const givesPicture = !/stats|sharpness|blobs/.test(box);
  const sink = givesPicture ? ` -> [#out grid file /dev/null, type ${bits === 8 ? "uint8" : "int16"}]` : "";
  const patch = gp.createPatch(`x = [${box}]${sink}`);
  const outlets = { "#stats": 4, "#blobs": 3, "#sharpness": 1 }[box] ?? 0;
  for (let outlet = 0; outlet < outlets; outlet++) patch.listen(`x:${outlet}`, () => {});
  const copy = () => gp.Grid.from(picture.dims, picture.stored().slice(), "int32").withWhite(picture.white);
  const messages = /stack|montage/.test(box) ? [...Array.from({ length: GATHERED }, copy), ["bang"]] : [picture];
  patch.start();
  const times = Array.from({ length: 2 * RUNS }, () => {
    const began = performance.now();
    for (const message of messages) patch.send("x", message);
    return performance.now() - began;
  });
  patch.close();
  return median(times.slice(RUNS));
}

export default async () => {
  const colour = gp.readGrid(photograph(1080, 1920));
  const held = (grid, Type, white) => gp.Grid.from(grid.dims, Type.from(grid.numbers()), "int32").withWhite(white);
  const grey = held(gp.channel(colour, 1), Uint8Array, 255);
  const pictures = {
    colour,
    grey,
    deep: held(grey.op("*", 256).op("+", gp.channel(colour, 0)), Uint16Array, 65535),
    mask: held(grey.op(">", 100).op("*", 255), Uint8Array, 255),
  };
  for (const [name, each] of Object.entries(pictures)) gp.writeGrid(at(`${name}.npy`), each.withWhite(undefined));
  const ours = CASES.map(([box, name]) => timeOf(box, pictures[name], name === "deep" ? 16 : 8));
  const work = JSON.stringify(CASES.map(([, name, peer]) => [at(`${name}.npy`), peer]));
  const theirs = execFileSync("/usr/bin/python3", ["-c", OPENCV, work], { encoding: "utf8" }).split("\n").map(Number);
  const labels = { colour: "RGB", grey: "grey", deep: "grey, 16 bits", mask: "mask" };
  table(
    ["Box at 1080p", "Picture", "ms", "OpenCV's ms", "Times as fast"],
    CASES.map(([box, name], i) => [`\`${box}\``, labels[name], ours[i], theirs[i], theirs[i] / ours[i]]),
  );
};
