// The everyday boxes, and blurring and sharpening at 16 bits, at 1080p beside OpenCV.
import { execFileSync } from "node:child_process";
import * as gp from "../../dist/index.js";
import { at, median, picture, ROOT, table } from "./support.mjs";

const FRAMES = 15;
const BORDER = "[#crop (0 0) (880 1520)] -> [#border (100 200) (100 200)]";

/** Each makes an input from the picture. */
const INPUTS = {
  a: "[#t]",
  deep: "[#depth 16]",
  framed: BORDER,
  rgba: "[#shade r; g; b; x]",
  logo: "[#fit (270 480)] -> [#shade b; g; r; y]",
};

/** Each is a chain, its input, and the same in OpenCV. */
const CASES = [
  ["[#crop (100 200) (720 1280)]", "a", "a[100:820, 200:1480].copy()"],
  ["[#trim]", "framed", "trim(framed)"],
  ["[#turn right]", "a", "cv2.rotate(a, cv2.ROTATE_90_CLOCKWISE)"],
  ["[#turn half]", "a", "cv2.rotate(a, cv2.ROTATE_180)"],
  ["[#flip across]", "a", "cv2.flip(a, 1)"],
  ["[#flip down]", "a", "cv2.flip(a, 0)"],
  ["[#fit (1200 1200) pad, background white]", "a", "pad(cv2.resize(a, (1200, 675), interpolation=cv2.INTER_AREA))"],
  ["[#flatten]", "rgba", "over(rgba, white)"],
  ["[#overlay LOGO, anchor bottom-right]", "a", "overlay(a.copy())"],
  ["[#gaussian 2]", "deep", "cv2.GaussianBlur(deep, (0, 0), 2)"],
  ["[#gaussian 10]", "deep", "cv2.GaussianBlur(deep, (0, 0), 10)"],
  ["[blur]", "deep", "cv2.GaussianBlur(deep, (0, 0), 2.45)"],
  ["[sharpen]", "deep", "cv2.filter2D(deep, -1, CROSS, borderType=cv2.BORDER_REPLICATE)"],
  ["[#fit (450 800)]", "deep", "cv2.resize(deep, (800, 450), interpolation=cv2.INTER_AREA)"],
];

const OPENCV = `
import sys, time, cv2, numpy as np
a, deep, framed, rgba, logo = (cv2.imread(f"{sys.argv[1]}/{name}.png", -1) for name in "a deep framed rgba logo".split())
CROSS, white = np.float32([[0, -1, 0], [-1, 5, -1], [0, -1, 0]]), np.full_like(a, 255)
def trim(picture):
    corner = picture[0, 0].tolist()
    x, y, w, h = cv2.boundingRect(cv2.bitwise_not(cv2.inRange(picture, tuple(corner), tuple(corner))))
    return picture[y:y + h, x:x + w].copy()
def pad(picture):
    return cv2.copyMakeBorder(picture, 262, 263, 0, 0, cv2.BORDER_CONSTANT, value=(255, 255, 255))
def over(front, back):
    alpha = cv2.extractChannel(front, 3).astype(np.float32)
    return cv2.blendLinear(cv2.cvtColor(front, cv2.COLOR_BGRA2BGR), back, alpha, 255 - alpha)
def overlay(picture):
    picture[-270:, -480:] = over(logo, picture[-270:, -480:])
    return picture
for expression in sys.argv[2:]:
    frame, times = eval("lambda: " + expression), []
    for n in range(${FRAMES + 3}):
        began = time.perf_counter()
        frame()
        times.append((time.perf_counter() - began) * 1000)
    print(np.median(times[3:]))`;

/** A chain as a function. */
function filterOf(chain, white = 255) {
  const patch = gp.createPatch(`[inlet] -> ${chain} -> [outlet]`, { path: [`${ROOT}/patches`] });
  let result;
  patch.session.bareWhite = white;
  patch.listen(0, (grid) => {
    result = grid;
  });
  patch.start();
  return (grid) => {
    patch.send(0, grid);
    return result;
  };
}

/** Each result is computed into the same memory, as a writer has it done and as NumPy's allocator does for OpenCV. */
function frameTime(filter, input) {
  const [type, Samples] = input.white === 255 ? ["uint8", Uint8Array] : ["int16", Int16Array];
  const memory = new Samples(filter(input).size);
  const times = Array.from({ length: 8 * FRAMES }, () => {
    const start = performance.now();
    filter(input)
      .cast(type)
      .valuesIn(() => memory);
    return performance.now() - start;
  });
  return median(times.slice(-FRAMES));
}

export default () => {
  const source = gp.readGrid(picture(1080, 1920));
  const inputs = {};
  for (const [name, chain] of Object.entries(INPUTS)) {
    inputs[name] = filterOf(chain)(source).computed();
    gp.writeGrid(at(`${name}.png`), inputs[name]);
  }
  const peers = CASES.map(([, , peer]) => peer);
  const theirs = execFileSync("/usr/bin/python3", ["-c", OPENCV, at(""), ...peers], { encoding: "utf8" }).split("\n");
  const rows = CASES.map(([chain, name], i) => {
    const input = inputs[name];
    const ours = frameTime(filterOf(chain.replace("LOGO", at("logo.png")), input.white), input);
    const label = `\`${chain.replace("LOGO", "logo.png")}\``;
    return [label, name === "deep" ? "16" : "8", ours, Number(theirs[i]), ours / theirs[i]];
  });
  table(["At 1080p", "Bits", "ms", "OpenCV's ms", "Times as long"], rows);
};
