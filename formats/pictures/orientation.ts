// The eight orientations of EXIF, from 1, which is upright.
import { type Grid, reverse, transpose } from "../../runtime/index.ts";
import type { Metadata } from "../io/description.ts";
import { xmpValue } from "./metadata/xmp.ts";
import { TiffStructure } from "./tiff/structure.ts";
import { TAGS } from "./tiff/tags.ts";

/** What the file itself states, or else its EXIF data, or else its XMP data. */
export function orientationOf({ exif, xmp }: Metadata, stated?: number): number {
  const value =
    stated ??
    (exif && new TiffStructure(exif).numbers(TAGS.orientation)[0]) ??
    Number(xmpValue(xmp, "tiff:Orientation"));
  return value >= 1 && value <= 8 ? value : 1;
}

const isSideways = (orientation: number): boolean => orientation > 4;

/** A size or a resolution, which a quarter turn exchanges. */
export const uprightPair = <T>([a, b]: readonly [T, T], orientation: number): [T, T] =>
  isSideways(orientation) ? [b, a] : [a, b];

export function upright(picture: Grid, orientation: number): Grid {
  const turned = isSideways(orientation) ? transpose(picture, 0, 1) : picture;
  const across = [2, 3, 6, 7].includes(orientation) ? reverse(turned, 1) : turned;
  return [3, 4, 7, 8].includes(orientation) ? reverse(across, 0) : across;
}
