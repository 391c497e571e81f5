// How `apply` and `batch` decode a movie, so that it looks in their output as it does in a player.
import type { Grid } from "../../runtime/index.ts";
import { BT709, isHdr, isWide, toBt709, UNSPECIFIED } from "../../runtime/picture/gamut.ts";
import { type Depth, scaled } from "../../runtime/picture/samples.ts";
import type { Picture } from "../io/description.ts";
import type { FilteringOptions } from "../io/format.ts";
import { type Fit, fittedSize } from "../pictures/fit.ts";
import type { RawLayout } from "./colorspaces.ts";
import { assumedMatrix, type Colour, HD_COLOUR, isYuvFormat } from "./colour.ts";
import type { Filtering } from "./decoder.ts";
import type { Facts } from "./probe.ts";

/** A smaller size has even sides, without which H.264 needs a profile that few players take. */
function sizeFor(size: Facts["size"], fit: Fit | undefined): Facts["size"] {
  const [rows, columns] = fittedSize(size, fit);
  if (rows === size[0] && columns === size[1]) return size;
  const even = (side: number): number => Math.max(1, side - (side % 2));
  return [even(rows), even(columns)];
}

export class Look {
  readonly layout: RawLayout;
  readonly decoding: Filtering;
  /** That of the pictures that it gives. */
  readonly colour: Colour;
  readonly #facts: Facts;
  readonly #depth: Depth;
  /** Whether the output cannot hold the movie's colours, so that they become those of BT.709. */
  readonly #converts: boolean;

  constructor(facts: Facts, depth: Depth, filtering: FilteringOptions) {
    const { colour, size, isTurned, pixelFormat, bits, hasAlpha } = facts;
    const isUntaggedHd =
      colour.matrix === UNSPECIFIED && isYuvFormat(pixelFormat) && assumedMatrix(size[isTurned ? 1 : 0]) === BT709;
    this.#facts = facts;
    this.#depth = depth;
    this.#converts = isWide(colour) && !filtering.canShow(colour);
    this.colour = this.#converts ? HD_COLOUR : isUntaggedHd ? { ...colour, matrix: BT709 } : colour;
    this.decoding = { ...filtering, matrix: isUntaggedHd ? BT709 : undefined };
    this.layout = {
      size: sizeFor(size, filtering.fit),
      colorspace: hasAlpha ? "rgba" : "rgb",
      depth: this.#converts || (bits > 8 && (depth === 16 || isHdr(colour))) ? 16 : 8,
    };
    if (facts.hasDolbyVision) filtering.warn("its Dolby Vision data is not kept");
  }

  pictureOf(decoded: Grid): Picture {
    const { bits, colour } = this.#facts;
    if (this.layout.depth === 8) return { grid: decoded, description: { bits } };
    if (this.#converts) {
      const grid = scaled(toBt709(decoded, colour), 65535, this.#depth).computed();
      return { grid, description: { bits: this.#depth } };
    }
    if (this.#depth === 16) return { grid: decoded, description: { bits } };
    return { grid: scaled(decoded, 65535, 8).computed(), description: { bits, values: decoded, white: 65535 } };
  }
}
