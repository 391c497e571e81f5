// The depth and the alpha of the pictures that a filter is handed, and of those that it gives.
import { type Grid, isFloat, type White } from "../../runtime/index.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import type { Instance } from "../../runtime/patch/instance.ts";
import type { Inlet, Outlet } from "../../runtime/patch/ports.ts";
import type { Leaf } from "../../runtime/patch/unit.ts";
import {
  atWhite,
  colourOf,
  depthOf,
  hasAlpha,
  isOpaque,
  type PictureDepth,
  redrawOf,
  toLevels,
  whiteAt,
  withChannels,
  withRedraw,
} from "../../runtime/picture/index.ts";
import type { Format } from "../io/format.ts";
import { checkedLevels, keepsAnyValues } from "../io/range-advice.ts";

/** What the boxes of a filter say about the pictures that it can take. It is plain data. */
export interface DepthNeeds {
  /** Whether it does arithmetic on the picture with no `[#white]`, so that its numbers mean 0…255. */
  readonly needsBytes: boolean;
  /** Whether it scales its own numbers. Any other filter makes its bare grids from 0 to 255. */
  readonly followsWhite: boolean;
  /** Whether it removes alpha on purpose, or cannot do without. */
  readonly alpha?: "drops" | "needs";
}

const names = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** These pass a picture on at any depth. */
const CARRIERS = names(`
  #shade #warp #osc #noise #cells #shape #gradient #transform #kaleidoscope #tile #pixelate #modulate #blend #mask #key
  #feedback #levels #lut #rgb_to_hsv #hsv_to_rgb #contrast #posterize #solarize #gamma #saturation #hueshift
  #rgb_to_greyscale #greyscale_to_rgb #rgb_to_rgba #rgba_to_rgb #premultiply #unpremultiply #bleed #flatten
  #gaussian #fastblur #median #erode #dilate #threshold #text #overlay #stack #montage
  #fit #crop #trim #turn #flip #scale_by #downscale_by #scale_to #remap_image #delay_image
  #t #swap #change #store #redim #ravel #slice #join #transpose #reverse #border #sort`);

/** These take a picture of any depth, and what they give is not on its scale. */
const ENDS = names(`
  #dim #type #finished #histogram #stats #sharpness #blobs #white #depth #to_8bit #out #window #peephole #print
  #to_list #to_float #to_literal #unpack`);

const nameOf = (leaf: Leaf): string => (leaf instanceof ObjectBox ? leaf.objectClass.name : "");

/** Whether a box computes with the values that come to this inlet as plain numbers. Any plug-in may. */
function isArithmetic(leaf: Leaf, inlet: number): boolean {
  if (!(leaf instanceof ObjectBox)) return false;
  const { settings, args, objectClass } = leaf;
  const { name } = objectClass;
  if (name === "#store") return inlet === 0;
  if (name === "#clip") return args.length > 0;
  if (name === "#cast") return settings.type === "uint8" || settings.type === "int16";
  // Levels such as 16 235 were chosen for bytes.
  if (name === "#levels") return isByteLevel(Math.max(Number(settings.black), Number(settings.white ?? 0)));
  const takesGrids = name.startsWith("#") || leaf.handlers.some(({ grid, operand }) => grid ?? operand);
  return takesGrids && !objectClass.relays && !CARRIERS.has(name) && !ENDS.has(name) && leaf.outlets.length > 0;
}

const isByteLevel = (level: number): boolean => level >= 2 && level <= 255;

/** Each inlet that the picture of a filter can come to, as its box and its number. */
function reachedInlets(filter: Instance): [Leaf, number][] {
  const leaves = filter.leaves();
  const cords = new Map(filter.instances().flatMap((each) => [...each.cords]));
  const owners = new Map(leaves.flatMap((leaf) => leaf.inlets.map((inlet) => [inlet, leaf] as const)));
  const onward = (leaf: Leaf): readonly Outlet[] => {
    const name = nameOf(leaf);
    if (name === "send") return leaves.filter((each) => nameOf(each) === "receive").flatMap(({ outlets }) => outlets);
    // Outlet 1 gives positions.
    if (name === "#remap_image") return leaf.outlets.slice(0, 1);
    return ENDS.has(name) || name === "msg" ? [] : leaf.outlets;
  };
  const reached = new Set<Inlet>(filter.inlets.slice(0, 1));
  const found: [Leaf, number][] = [];
  for (const inlet of reached) {
    const leaf = owners.get(inlet);
    if (!leaf) continue;
    found.push([leaf, leaf.inlets.indexOf(inlet)]);
    for (const outlet of onward(leaf)) for (const next of cords.get(outlet) ?? []) reached.add(next);
  }
  return found;
}

export function depthNeedsOf(filter: Instance): DepthNeeds {
  const reached = reachedInlets(filter);
  const has = (...wanted: string[]): boolean => filter.leaves().some((leaf) => wanted.includes(nameOf(leaf)));
  const deepens = reached.some(([leaf]) => nameOf(leaf) === "#depth" && (leaf as ObjectBox).settings.depth !== 8);
  return {
    needsBytes: !has("#white") && reached.some(([leaf, inlet]) => isArithmetic(leaf, inlet)),
    followsWhite: deepens || has("#white", "#from_8bit"),
    alpha: has("#layer") ? "needs" : has("#flatten", "#rgba_to_rgb") ? "drops" : undefined,
  };
}

export interface FilterDepthOptions {
  /** That of `--depth`. */
  readonly asked: PictureDepth | undefined;
  readonly needs: DepthNeeds;
  readonly isStill: boolean;
  readonly warn: (problem: string) => void;
  /** Told of a loss of depth, which a run in place refuses. By default it is a warning. */
  readonly lose?: (problem: string) => void;
}

/** Stands on both sides of a filter, for the frames of one file. */
export class FilterDepth {
  /** The white of a bare grid in the filter, once it has been handed a frame. */
  white: White = 255;
  readonly #options: FilterDepthOptions;
  #frame: Grid | undefined;
  #putsAlphaBack = false;
  #isFirst = true;

  constructor(options: FilterDepthOptions) {
    this.#options = options;
  }

  /** Takes a frame at the file's own depth. A bare one, as of signed samples, keeps its values. */
  handIn(read: Grid): Grid {
    const { asked, needs, isStill } = this.#options;
    const white = this.#whiteFor(read);
    const picture = read.white && read.white !== white ? atWhite(read, white) : read;
    const setsAlphaAside =
      isStill && read.white !== undefined && needs.alpha !== "needs" && hasAlpha(read) && isOpaque(read);
    this.white = asked || needs.followsWhite ? white : 255;
    this.#putsAlphaBack = setsAlphaAside && needs.alpha !== "drops";
    this.#frame = withRedraw(setsAlphaAside ? colourOf(picture) : picture, redrawOf(read));
    return this.#frame;
  }

  /** Makes a result ready for the writer of a format. */
  takeBack(result: Grid, format: Format): Grid {
    const { asked, warn } = this.#options;
    // Signed and 32-bit samples are no levels, and TIFF holds them as they are.
    const isSamples = !this.#frame?.white && !asked && !result.white && format.name === "tiff" && !isFloat(result.type);
    let picture = isSamples ? result : result.withWhite(result.white ?? this.white);
    if (this.#isFirst && !isSamples && !keepsAnyValues(format)) picture = checkedLevels(result, this.white, warn);
    if (this.#isFirst && this.#clipsSamples(result))
      warn(`its values outside 0…${result.white} are clipped, since the filter needs a white and the file has none`);
    this.#isFirst = false;
    const lacksAlpha = picture.dims.length === 3 && (picture.dims[2] === 1 || picture.dims[2] === 3);
    return this.#putsAlphaBack && lacksAlpha ? withChannels(picture, picture.dims[2] + 1) : picture;
  }

  /** Whether a box has taken a bare frame for levels that it goes beyond. */
  #clipsSamples({ white, type }: Grid): boolean {
    const frame = this.#frame;
    if (!white || isFloat(type) || !frame || frame.white || isFloat(frame.type)) return false;
    return !toLevels(frame, white).cast(frame.type).equals(frame);
  }

  #whiteFor(read: Grid): White {
    const { asked, needs, warn, lose = warn } = this.#options;
    if (asked) return whiteAt(asked);
    if (!read.white || read.white === 255) return 255;
    // `[#white]` has spoken once for all the frames.
    if (!needs.needsBytes) return (needs.followsWhite && this.#frame?.white) || read.white;
    const had = depthOf(read) === 16 ? "16 bits a sample" : "floats";
    lose(`its ${had} are reduced to 8 bits, since the filter's numbers mean 0…255; --depth 16 hands it 0…65535`);
    return 255;
  }
}
