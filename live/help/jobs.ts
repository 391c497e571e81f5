// The classes by the job that they do, for someone who does not know their names.
import { RARE_FAMILY } from "../../objects/old/index.ts";
import type { ClassRegistry } from "../../runtime/patch/classes.ts";

export interface Job {
  /** What people call it. The first is its title. */
  readonly words: readonly string[];
  /** The usual choice first. */
  readonly names: readonly string[];
}

export const JOBS: readonly Job[] = Object.entries({
  "resize scale shrink enlarge thumbnail downscale upscale resample": "#fit #scale_by",
  "crop cut trim autocrop": "#crop #trim #slice",
  "pad extend margin frame letterbox": "#fit #border",
  "rotate turn spin zoom scroll translate orient": "#turn #transform #rotate",
  "flip mirror flop reflect": "#flip #kaleidoscope #reverse",
  "distort displace remap bend": "#warp #modulate #kaleidoscope #tile #pixelate #remap_image",
  "blur smooth soften denoise": "#gaussian #median #convolve",
  "sharpen edges emboss kernel": "#convolve #sharpness",
  "composite overlay watermark logo paste mix crossfade chromakey": "#overlay #blend #mask #key #flatten #draw_image",
  "alpha transparency opacity background": "#flatten #rgb_to_rgba #rgba_to_rgb #premultiply #unpremultiply #bleed",
  "threshold binarize binarise otsu": "#threshold #posterize",
  "morphology erosion dilation opening closing": "#erode #dilate #median",
  "brightness contrast exposure gamma normalize normalise curves tone": "#levels #lut #histogram",
  "colour color hue saturate grade tint": "#hueshift #saturation #lut #rgb_to_hsv #hsv_to_rgb",
  "grey gray greyscale grayscale monochrome": "#rgb_to_greyscale #greyscale_to_rgb",
  "invert negative negate formula shader glsl": "#shade #warp #expr # expr",
  "depth bits convert": "#depth #white #cast",
  "text caption label annotate font title": "#text",
  "draw rectangle polygon circle": "#draw_rect #draw_polygon #shape",
  "measure statistics mean average deviation focus": "#stats #sharpness #histogram",
  "count regions components particles segment track": "#blobs #threshold #centroid #moment",
  "frames projection collage sheet timelapse": "#stack #montage",
  "pattern generate stripes voronoi": "#osc #noise #cells #shape #gradient #canvas",
  "trails echo motion": "#feedback #fade #delay_image #motion_detection",
  "beat bpm rhythm clock": "tempo metro #sound",
  "read open load video webcam": "#in #movie #camera",
  "write save show record": "#out #window #peephole",
  "csv spreadsheet report": "column skip metadata",
  "audio music microphone spectrum": "#sound #fft",
  "midi controller": "ctlin notein bendin pgmin midirealtimein tempo",
  "network udp tcp": "oscin oscout netreceive netsend",
}).map(([words, names]) => ({ words: words.split(" "), names: names.split(" ") }));

/** GridFlow's classes whose job a newer one does at any depth, and with alpha. */
export const NEWER: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "#contrast": "#levels",
    "#downscale_by": "#fit",
    "#fastblur": "#gaussian",
    "#gamma": "#levels",
    "#labelling": "#blobs",
    "#layer": "#overlay",
    "#scale_to": "#fit",
    "#text_to_image": "#text",
  }),
);

/** A shell takes a bare # for a comment, so it is optional. */
const bare = (word: string): string => word.replace(/^#/, "").toLowerCase();

export const jobNamed = (word: string): Job | undefined => JOBS.find(({ words }) => words.includes(bare(word)));

/** Fewer letters would match too many jobs. */
const MIN_START = 3;

/** The classes of each job that has a word with this start. */
export function namesByJob(start: string): string[] {
  const isBegun = (word: string): boolean => bare(start).length >= MIN_START && word.startsWith(bare(start));
  return JOBS.flatMap(({ words, names }) => (words.some(isBegun) ? names : []));
}

/** The other classes that share a job with this one. */
export function relativesOf(name: string): string[] {
  const related = JOBS.flatMap(({ names }) => (names.includes(name) ? names : []));
  return [...new Set(related)].filter((each) => each !== name);
}

/** The names to offer as completions. Those of `help gridflow` are among them only if no other name matches. */
export function namesToOffer(classes: ClassRegistry, matches: (name: string) => boolean): string[] {
  const old = new Set([...NEWER.keys(), ...(classes.families.get(RARE_FAMILY) ?? []).map(({ name }) => name)]);
  const common = classes.names().filter((name) => !old.has(classes.find(name)?.name ?? name));
  return common.some(matches) ? common : classes.names();
}
