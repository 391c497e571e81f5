import { defineFormat, startsWith } from "../../io/format.ts";
import { QUALITY } from "../quality.ts";
import { wholeFile } from "../sharp/client.ts";
import { decodeTiff } from "./read.ts";
import { encodeTiff, joinPages } from "./write.ts";

export const tiff = defineFormat({
  name: "tiff",
  summary: "Pages are frames, and may differ in size and channels. Writes 8 or 16 bits or floats, without loss.",
  suffixes: ["tif", "tiff"],
  signature: (head) => ["II*\0", "MM\0*", "II+\0", "MM\0+"].some((magic) => startsWith(head, magic)),
  frames: "all at once",
  // biome-ignore format: a list
  features: ["profile", "exif", "xmp", "iptc", "resolution", "geography", "grey", "depth", "values", "extra channels"],
  settings: { quality: QUALITY },
  decode: (input, options) => decodeTiff(wholeFile(input), options),
  encode: ([grid], options) => encodeTiff(grid, options),
  join: joinPages,
});
