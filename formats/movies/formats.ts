import { type Gamut, isHdr } from "../../runtime/picture/gamut.ts";
import { defineFormat, type Format } from "../io/format.ts";
import { anticipateEncoder, encoderFor, holdsColourTags, holdsTenBits } from "./codecs.ts";
import { CONTAINERS, type Container } from "./containers.ts";
import { MovieReader } from "./reader.ts";
import { MOVIE_SETTINGS } from "./settings.ts";
import { MovieWriter } from "./writer.ts";

export const MOVIE_FORMATS: readonly Format[] = CONTAINERS.map((container) =>
  defineFormat({
    name: container.name,
    aliases: container.aliases,
    summary: "Movies, through FFmpeg, with exact seeking.",
    suffixes: container.suffixes,
    signature: container.signature,
    frames: "many",
    features: ["time", "tracks"],
    settings: MOVIE_SETTINGS,
    readFile: (path, options, host) => new MovieReader(path, container, options, host),
    writeFile(target, options, host) {
      // Old patches say quicktime or mpeg for any movie, so a movie's suffix outranks the name.
      const actual = CONTAINERS.find(({ suffixes }) => suffixes.includes(target.suffix)) ?? container;
      return new MovieWriter(target, actual, options, host);
    },
  }),
);

const containerOf = (format: Format): Container | undefined => CONTAINERS[MOVIE_FORMATS.indexOf(format)];

/** Starts what can be done for a movie that is to be written, before it has a frame. */
export function anticipateWriting(format: Format, codec: string | undefined): void {
  const container = containerOf(format);
  if (container) anticipateEncoder(codec, container);
}

/** Whether a file of a format, in this codec, can hold HDR or a wide gamut as it is. */
export function canShowGamut(format: Format, codec: string | undefined, gamut: Gamut): boolean {
  const container = containerOf(format);
  if (!container) return false;
  const encoder = encoderFor(codec, container, () => {}, isHdr(gamut));
  return holdsColourTags(encoder, container) && (!isHdr(gamut) || holdsTenBits(encoder));
}
