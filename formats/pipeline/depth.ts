// The depth and the alpha of the pictures that a filter is handed, and of those that it gives.
import { type Grid, isFloat, type PictureRole, type White } from "../../runtime/index.ts";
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
import type { FilteringOptions, Format } from "../io/format.ts";
import { checkedLevels, keepsAnyValues } from "../io/range-advice.ts";

/** What the boxes of a filter say about the pictures that it can take. It is plain data. */
export interface DepthNeeds {
  /** Whether it does arithmetic on the picture with no `[#white]`, so that its numbers mean 0…255. */
  readonly needsBytes: boolean;
  /** Whether it scales its own numbers. Any other filter makes its bare grids from 0 to 255. */
  readonly followsWhite: boolean;
  /** Whether it removes alpha on purpose, or cannot do without. */
  readonly alpha?: "drops" | "needs";
  /** Whether it brings samples that have no white into range by itself. */
  readonly stretches?: boolean;
  /** Whether it lays frames side by side, which then need one colour space. */
  readonly makesSheet?: boolean;
  readonly geometry?: FilteringOptions["geometry"];
}

const nameOf = (leaf: Leaf): string => (leaf instanceof ObjectBox ? leaf.objectClass.name : "");

/** What a box does with a picture at this inlet. A class that does not say, such as a plug-in, may compute with it. */
function roleOf(leaf: Leaf, inlet: number): PictureRole {
  if (!(leaf instanceof ObjectBox)) return "keeps";
  const { name, picture, relays } = leaf.objectClass;
  if (picture) return typeof picture === "function" ? picture(inlet, leaf) : picture;
  if (leaf.outlets.length === 0 || name === "msg") return "ends";
  const takesGrids = name.startsWith("#") || leaf.handlers.some(({ grid, operand }) => grid ?? operand);
  return takesGrids && !relays ? "computes" : "keeps";
}

/** Each box that the picture of a filter can come to, with what it does to it. */
function reachedBoxes(filter: Instance): [Leaf, PictureRole][] {
  const leaves = filter.leaves();
  const cords = new Map(filter.instances().flatMap((each) => [...each.cords]));
  const owners = new Map(leaves.flatMap((leaf) => leaf.inlets.map((inlet) => [inlet, leaf] as const)));
  const onward = (leaf: Leaf, role: PictureRole): readonly Outlet[] => {
    const name = nameOf(leaf);
    if (name === "send") return leaves.filter((each) => nameOf(each) === "receive").flatMap(({ outlets }) => outlets);
    // Outlet 1 gives positions.
    if (name === "#remap_image") return leaf.outlets.slice(0, 1);
    return role === "ends" ? [] : leaf.outlets;
  };
  const reached = new Set<Inlet>(filter.inlets.slice(0, 1));
  const found: [Leaf, PictureRole][] = [];
  for (const inlet of reached) {
    const leaf = owners.get(inlet);
    if (!leaf) continue;
    const role = roleOf(leaf, leaf.inlets.indexOf(inlet));
    found.push([leaf, role]);
    for (const outlet of onward(leaf, role)) for (const next of cords.get(outlet) ?? []) reached.add(next);
  }
  return found;
}

export function depthNeedsOf(filter: Instance): DepthNeeds {
  const reached = reachedBoxes(filter);
  const roles = new Set(reached.map(([, role]) => role));
  const has = (...wanted: string[]): boolean => filter.leaves().some((leaf) => wanted.includes(nameOf(leaf)));
  const deepens = reached.some(([leaf]) => nameOf(leaf) === "#depth" && (leaf as ObjectBox).settings.depth !== 8);
  return {
    needsBytes: !has("#white") && roles.has("computes"),
    followsWhite: deepens || has("#white", "#from_8bit"),
    stretches: roles.has("stretches"),
    alpha: has("#layer") ? "needs" : has("#flatten", "#rgba_to_rgb") ? "drops" : undefined,
    makesSheet: has("#montage"),
    geometry: (["moves", "scales"] as const).find((role) => roles.has(role)),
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
    if (this.#options.needs.stretches) return false;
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
