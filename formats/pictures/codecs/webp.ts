import { pictureDims } from "../../../runtime/picture/index.ts";
import { defineFormat, startsWith } from "../../io/format.ts";
import { FRAMERATE } from "../../io/framerate.ts";
import { metadataToWrite } from "../metadata/index.ts";
import { webpDescription, webpWith } from "../metadata/webp.ts";
import { orientationOf } from "../orientation.ts";
import { QUALITY, qualityFor } from "../quality.ts";
import { decodeWithSharp, describedAs, encodeAnimation, wholeFile } from "../sharp/client.ts";

/** Browsers obey no shorter delay. */
const DELAYS = { unit: 1, shortest: 11, longest: 65535 };

export const webp = defineFormat({
  name: "webp",
  summary: "Stills and animations. A quality of 100 writes without loss.",
  suffixes: ["webp"],
  signature: (head) => startsWith(head, "RIFF") && startsWith(head, "WEBP", 8),
  frames: "all at once",
  features: ["profile", "exif", "xmp", "resolution", "time"],
  settings: { quality: QUALITY, framerate: FRAMERATE },
  decode(input, options) {
    const file = wholeFile(input);
    const description = webpDescription(file);
    return decodeWithSharp(file, options, orientationOf(description)).map(describedAs(description));
  },
  encode(frames, options) {
    const dims = pictureDims(frames[0]).with(2, 3);
    const settings = { ...qualityFor("webp", options), exact: true };
    const work = encodeAnimation({ format: "webp", settings }, frames, options, DELAYS);
    return work.map((file) => [webpWith(file, metadataToWrite(options, dims), dims)]);
  },
});
