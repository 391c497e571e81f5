import { channel, type Grid } from "../../../runtime/index.ts";
import { hasAlpha, samplesOf } from "../../../runtime/picture/index.ts";
import { defineFormat, startsWith } from "../../io/format.ts";
import { FRAMERATE } from "../../io/framerate.ts";
import { anyOf } from "../masks.ts";
import { QUALITY } from "../quality.ts";
import { decodeWithSharp, encodeAnimation, wholeFile } from "../sharp/client.ts";

/** Browsers obey no shorter delay, and sharp takes no longer one. */
const DELAYS = { unit: 10, shortest: 20, longest: 65530, keepsStated: true };

const hasPartialAlpha = (samples: Grid): boolean =>
  hasAlpha(samples) && anyOf(channel(samples, -1).op("%", 255).op("!=", 0));

export const gif = defineFormat({
  name: "gif",
  summary: "Stills and animations, in up to 256 colours.",
  suffixes: ["gif"],
  signature: (head) => startsWith(head, "GIF87a") || startsWith(head, "GIF89a"),
  frames: "all at once",
  features: ["time"],
  settings: { quality: QUALITY, framerate: FRAMERATE },
  decode: (input, options) => decodeWithSharp(wholeFile(input), options),
  encode(frames, options) {
    if (options.filtering && frames.some((frame) => hasPartialAlpha(samplesOf(frame, 8))))
      options.filtering.warn("its partial alpha is not kept: in a GIF a pixel is either clear or opaque");
    const choice = { format: "gif", settings: { keepDuplicateFrames: true } } as const;
    return encodeAnimation(choice, frames, options, DELAYS).map((file) => [file]);
  },
});
