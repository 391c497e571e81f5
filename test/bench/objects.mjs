// The time of every grid object on a 1080p frame, with its result computed.
import * as gp from "../../dist/index.js";
import { gridpatch, picture, table } from "./support.mjs";
import { VISUALS } from "./visuals.mjs";

const RGB = "#cast";
const GREY = "#rgb_to_greyscale";
const POSITIONS = "#slice (0 0 0) (1080 1920 2)";
const RGBA = "#rgb_to_rgba";
const STAR = "(5 2 # 0 960 1079 400 400 1919 400 0 1079 1500)";

/** Each is a box, what makes its input from the frame, and what makes the grids for its other inlets. */
// biome-ignore format: one case a line would run to a hundred lines
const CASES = [
  ["# + 1"], ["#from_8bit"], ["#fold +"], ["#fold max", "#redim 1080 5760"], ["#fold + (1920 3 #)"], ["#scan +"], ["#scan +", "#redim 1080 5760"],
  ["#outer + (1 2 3)", GREY], ["#inner (3 3 # 1 2 3 4)"], ["#inner (64 64 # 1 2 3)", "#redim 97200 64"], ["#convolve (9 9 # 1 2 3 4)"],
  ["#perspective"], ["#complex_sq", POSITIONS], ["#fade 8"], ["#fade_lin 3 5"], ["#clip 20 200"], ["#fft, real 1", "#cast f"],
  ["#lop_space 0 64"], ["#lop_space 1 64"], ["#expr $f1 > 99 ? $f1 * 2 : 0"], ["#for (0 0) (1080 1920)"],
  ["#import (1080 1920 3)"], ["#dim"], ["#type"], ["#finished"], ["#t"], ["#change"], ["#swap"], ["#cast f"], ["#ravel"], ["#redim 1000 1000 7"],
  ["#store", POSITIONS, RGB], ["#join -1", RGB, GREY], ["#join 0", RGB, RGB], ["#transpose"], ["#transpose 1 2"], ["#reverse 1"],
  ["#slice (9 9) (999 1999)"], ["#grade"], ["#sort"], ["#grade", "#redim 1080 5760"], ["#sort", "#redim 1080 5760"], ["#border"],
  ["#compress", "#ravel", "#ravel"], ["#extract_diagonal"], ["#reinterval 0 255 16 235"], ["#print"],
  ["#scale_by 2"], ["#downscale_by 3 smoothly"], ["#downscale_by 90 smoothly"], ["#scale_to (720 1280)"], ["#scale_to (720 1280) smoothly"],
  ["#scale_to (0 160) smoothly"], ["#remap_image"], ["#rotate 1000", POSITIONS], ["#spread"], [GREY], ["#greyscale_to_rgb", GREY], [RGBA],
  ["#rgba_to_rgb", RGBA], ["#rgb_to_yuv"], ["#yuv_to_rgb"], ["#hueshift 3000"], ["#contrast 280 300"], ["#posterize 5"], ["#solarize"],
  ["#gamma 400"], ["#saturation 400"], ["#apply_colormap_channelwise", RGB, "#redim 256 3"], ["#checkers", POSITIONS], ["#layer", RGBA, RGB],
  ["#draw_image put, alpha 1", RGB, RGBA], [`#draw_polygon + (9 9 9) ${STAR}`], ["#draw_rect put 0 (2 2 # 9 9 999 1900)"],
  ["#text_to_image", "#redim 98 320"], ["#centroid", GREY], ["#moment 2", GREY], ["#labelling", `${GREY}] -> [# > 127`],
  ["#fastblur (31 31)"], ["#motion_detection 9"], ["#delay_image 2"], ["#peephole"],
  ["#premultiply", RGBA], ["#unpremultiply", RGBA], ["#bleed", RGBA], ["#to_8bit"], ["#depth 16"],
];

/** These take or give a few values, or are bound by a file, a device or a message for each value. */
const NOT_FOR_FRAMES =
  "#pack #unpack #to_float #to_list #to_symbol #to_literal #make_cross #mouse #color #in #out #camera #window #white #sound #movie #many #tabread #tabwrite".split(
    " ",
  );

/** The sections `pictures` and `measuring` time these beside OpenCV. */
const TIMED_ELSEWHERE =
  "#flatten #crop #flip #trim #turn #overlay #blobs #dilate #erode #montage #sharpness #stack #stats #threshold".split(
    " ",
  );

function through(boxes, grid) {
  const patch = gp.createPatch(`[inlet] -> [${boxes}] -> [outlet]`);
  let result;
  patch.listen(0, (answer) => {
    result = answer.computed();
  });
  patch.send(0, grid);
  return result;
}

function timeOf(frame, [box, input = RGB, ...others]) {
  const loop = box === "#remap_image" ? "x:1 -> [#cast f] -> [# * 0.9] -> x:1" : "";
  const patch = gp.createPatch(`x = [${box}]\n${loop}`, { print() {} });
  if (box !== "#print") patch.listen("x", (answer) => answer.computed?.());
  others.forEach((make, i) => void patch.send(`x:${i + 1}`, through(make, frame)));
  const grid = box.startsWith("#for") ? gp.BANG : through(input, frame);
  const times = Array.from({ length: 9 }, () => {
    const start = performance.now();
    patch.send("x", grid);
    return performance.now() - start;
  });
  if (patch.errors > 0) throw new Error(`[${box}] failed`);
  return [`\`${box.replace(STAR, "…")}\`${loop && ", bilinear"}`, grid.dims?.join(" × "), Math.min(...times)];
}

export default function objects() {
  const covered = [
    ...NOT_FOR_FRAMES,
    "#canvas",
    ...VISUALS.map(([box]) => box.split(/[ ,]/)[0]),
    ...TIMED_ELSEWHERE,
    ...CASES.map(([box]) => box.split(/[ ,]/)[0]),
  ];
  const missing = gridpatch("help")
    .match(/#\w*/g)
    .filter((name) => !covered.includes(name));
  if (missing.length > 0) throw new Error(`the benchmark has no case for ${missing}`);
  const frame = gp.readGrid(picture(1080, 1920));
  table(
    ["Box", "Input", "ms"],
    CASES.map((each) => timeOf(frame, each)).sort((a, b) => b[2] - a[2]),
  );
}
