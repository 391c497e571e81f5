// How `apply` and `batch` decode a movie, so that it looks in their output as it does in a player.
import { channel, type Grid } from "../../runtime/index.ts";
import { BT709, isWide, toBt709 } from "../../runtime/picture/gamut.ts";
import { atWhite, type PictureDepth, whiteAt } from "../../runtime/picture/index.ts";
import type { Picture } from "../io/description.ts";
import type { FilteringOptions } from "../io/format.ts";
import { type Fit, fittedSize } from "../pictures/fit.ts";
import type { RawLayout } from "./colorspaces.ts";
import { type Colour, HD_COLOUR } from "./colour.ts";
import { isUntaggedHd } from "./decoder.ts";
import { pixelsOf } from "./pixel-formats.ts";
import { planarOf } from "./planes.ts";
import type { Facts } from "./probe.ts";

type WantedDepth = PictureDepth | "auto";

/** As with pictures, a depth of 16 keeps deep samples, and leaves those of 8 bits as they are. */
export const atDepth = (frame: Grid, depth: WantedDepth): Grid =>
  depth === "auto" || depth === 16 ? frame : atWhite(frame, whiteAt(depth));

/** A smaller size has even sides, without which H.264 needs a profile that few players take. */
function sizeFor(size: Facts["size"], fit: Fit | undefined): Facts["size"] {
  const [rows, columns] = fittedSize(size, fit);
  if (rows === size[0] && columns === size[1]) return size;
  const even = (side: number): number => Math.max(1, side - (side % 2));
  return [even(rows), even(columns)];
}

export class Look {
  readonly layout: RawLayout;
  /** That of the pictures that it gives. */
  readonly colour: Colour;
  readonly isLossless: boolean;
  readonly #facts: Facts;
  readonly #depth: WantedDepth;
  /** Whether the output cannot hold the movie's colours, so that they become those of BT.709. */
  readonly #converts: boolean;

  constructor(facts: Facts, isLossless: boolean, depth: WantedDepth, filtering: FilteringOptions) {
    const { colour, size, bits, hasAlpha } = facts;
    this.#facts = facts;
    this.#depth = depth;
    this.#converts = isWide(colour) && !filtering.canShow(colour);
    this.colour = this.#converts ? HD_COLOUR : isUntaggedHd(facts) ? { ...colour, matrix: BT709 } : colour;
    this.isLossless = isLossless;
    const fitted = sizeFor(size, filtering.fit);
    const keepsPlanes = isLossless && fitted === size && !this.#converts && !(bits > 8 && depth === 8);
    this.layout = {
      size: fitted,
      planar: keepsPlanes ? planarOf(facts, this.colour) : undefined,
      colorspace: hasAlpha ? "rgba" : "rgb",
      depth: this.#converts || (bits > 8 && depth !== 8) ? 16 : 8,
    };
    if (facts.hasDolbyVision) filtering.warn("its Dolby Vision data is not kept");
  }

  pictureOf(decoded: Grid): Picture {
    const { bits, colour, pixelFormat, hasAlpha } = this.#facts;
    if (this.#converts) {
      const grid = atDepth(
        toBt709(decoded, colour).withWhite(65535),
        bits > 8 || this.#depth === "float" ? this.#depth : 8,
      );
      return { grid: grid.computed(), description: { bits: grid.white === 255 ? 8 : bits } };
    }
    const isGrey = pixelsOf(pixelFormat).model === "grey" && !hasAlpha;
    return { grid: atDepth(isGrey ? channel(decoded, 0) : decoded, this.#depth), description: { bits } };
  }
}
