// The setting `quality`, and the quality at which a JPEG file was written.
import { setting } from "../../runtime/index.ts";
import type { EncodeOptions } from "../io/format.ts";
import { MARKERS } from "./codecs/jpeg-segments.ts";

export const DEFAULT_QUALITY = 85;

export const QUALITY = setting.optional(
  setting.integer(`The higher, the larger the file. By default ${DEFAULT_QUALITY}.`, DEFAULT_QUALITY, {
    least: 1,
    most: 100,
  }),
  "default",
);

/** The standard's quantizers for brightness and for colour, which are those of quality 50. Their order does not matter here. */
// biome-ignore format: a table
const STANDARD = [
  [
    16, 11, 10, 16, 24, 40, 51, 61, 12, 12, 14, 19, 26, 58, 60, 55, 14, 13, 16, 24, 40, 57, 69, 56,
    14, 17, 22, 29, 51, 87, 80, 62, 18, 22, 37, 56, 68, 109, 103, 77, 24, 35, 55, 64, 81, 104, 113, 92,
    49, 64, 78, 87, 103, 121, 120, 101, 72, 92, 95, 98, 112, 100, 103, 99,
  ],
  [17, 18, 24, 47, 18, 21, 26, 66, 24, 26, 56, 47, 66, ...Array(51).fill(99)],
];

const sumOf = (numbers: Iterable<number>): number => [...numbers].reduce((sum, each) => sum + each, 0);
/** libjpeg's scale, for the qualities from 50 up. */
const sumAt = (table: readonly number[], quality: number): number =>
  sumOf(table.map((each) => Math.max(1, Math.floor((each * (200 - 2 * quality) + 50) / 100))));

/** The least quality, from the default up, that is no coarser than the tables in these segments. */
export function qualityOf(segments: Buffer): number {
  const sums: number[] = [];
  const marker = Buffer.of(0xff, MARKERS.quantizers);
  for (let at = segments.indexOf(marker); at >= 0 && at + 4 <= segments.length; at = segments.indexOf(marker, at)) {
    const end = at + 2 + segments.readUInt16BE(at + 2);
    // A table is its precision and number, and 64 steps. One of 16 bits is coarser than any that matters.
    for (at += 4; at < end; at += segments[at] >> 4 ? 129 : 65)
      if (segments[at] < STANDARD.length) sums[segments[at]] = sumOf(segments.subarray(at + 1, at + 65));
  }
  let quality = DEFAULT_QUALITY;
  while (quality < 100 && sums.some((sum, i) => sumAt(STANDARD[i], quality) > sum)) quality++;
  return quality;
}

/** For a format whose best quality is lossless, and is kept if the input has it. */
export function qualityFor(
  format: string,
  { quality: given, descriptions }: EncodeOptions & { readonly quality?: number },
): { quality: number; lossless: boolean } {
  const encoding = descriptions?.[0]?.encoding;
  const quality = given ?? (encoding?.format === format && encoding.isLossless ? 100 : DEFAULT_QUALITY);
  return { quality, lossless: quality === 100 };
}
