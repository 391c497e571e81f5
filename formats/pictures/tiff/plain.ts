import type { Pixels } from "../sharp/protocol.ts";
import { type Field, longs, shorts, TYPES, tiffOf } from "./structure.ts";
import { PHOTOMETRIC, TAGS } from "./tags.ts";

/** The fields that say what the pixels of a page are. */
export function layoutFields([rows, columns, channels]: readonly number[], bits: number, colours: number): Field[] {
  return [
    longs(TAGS.columns, columns),
    longs(TAGS.rows, rows),
    shorts(TAGS.bits, ...Array(channels).fill(bits)),
    shorts(TAGS.channels, channels),
    shorts(TAGS.photometric, colours === 1 ? PHOTOMETRIC.grey : PHOTOMETRIC.rgb),
  ];
}

/** Grey or RGB pixels and their profile as a file, with no compression. */
export function plainTiff({ bytes, rows, columns, channels, type }: Pixels, profile: Uint8Array): Buffer {
  const fields = [
    ...layoutFields([rows, columns, channels], type === "ushort" ? 16 : 8, channels),
    { tag: TAGS.profile, type: TYPES.undefined, value: Buffer.from(profile) },
  ];
  return Buffer.concat(tiffOf([{ fields, blocks: [bytes] }]));
}
