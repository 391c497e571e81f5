// The warnings for what an input has and its output cannot hold.
import type { Description, Metadata } from "../io/description.ts";
import type { Format } from "../io/format.ts";
import { isChosen } from "../pictures/metadata/index.ts";
import type { FilterSettings } from "./settings.ts";

/** A text that names the program which wrote the file is not true of a new one. */
const isStamp = ([keyword, text]: readonly string[]): boolean => keyword === "Software" || /^Lav[cf]\d/.test(text);

const listed = (names: readonly string[]): string =>
  names.length < 2 ? names.join("") : `${names.slice(0, -1).join(", ")} and ${names.at(-1)}`;

function metadataNames({ exif, xmp, iptc, resolution, texts }: Metadata): [keyof Metadata, string][] {
  const present: [keyof Metadata, string, unknown][] = [
    ["exif", "EXIF data", exif],
    ["xmp", "XMP data", xmp],
    ["iptc", "IPTC data", iptc],
    ["resolution", "resolution", isChosen(resolution)],
    ["texts", "comments", texts?.some((text) => !isStamp(text))],
  ];
  return present.flatMap(([feature, name, value]) => (value ? [[feature, name]] : []));
}

function movieNames({ movie }: Description, { mute, strip }: FilterSettings): string[] {
  if (!movie) return [];
  const { tracks, tags, hasChapters, pixelAspect } = movie.facts;
  const present = {
    "pixel aspect ratio": pixelAspect !== undefined,
    sound: !mute && tracks.some(({ kind }) => kind === "audio"),
    subtitles: tracks.some(({ kind }) => kind === "subtitle"),
    chapters: hasChapters,
    title: !strip && "title" in tags,
    date: !strip && ("creation_time" in tags || "date" in tags),
  };
  return Object.entries(present).flatMap(([name, isThere]) => (isThere ? [name] : []));
}

function depthLosses({ bits = 8, values, white, movie }: Description, format: Format, depth: number): string[] {
  const losses: string[] = [];
  if (values && !movie) {
    const numbers = values.numbers();
    if (numbers.some((value: number) => !(value >= 0 && value <= (white ?? 1))))
      losses.push(`its values outside 0…${white} are clipped; [#in] reads them after cast f`);
  }
  // The writer of movies knows what its codec can hold.
  if (bits > depth && format.features?.includes("depth"))
    losses.push(`its ${bits} bits a sample are reduced to ${depth}${depth < 16 ? "; --depth 16 keeps more" : ""}`);
  return losses;
}

/** A colour profile is not among these, since the pixels are converted where it cannot be kept. */
export function lossesOf(description: Description, format: Format, settings: FilterSettings): string[] {
  const { name, features = [], frames = "one" } = format;
  const { colourChunks, plays, movie } = description;
  const metadata = settings.strip ? [] : metadataNames(description);
  // A stream of frames at a steady rate is expected to be bare.
  const isUneven = plays !== undefined || movie?.last !== undefined;
  const hasOwnTiming = settings.framerate === undefined && (isUneven || (movie && frames === "all at once"));
  const lost = [
    ...metadata.flatMap(([feature, words]) => (features.includes(feature) ? [] : [words])),
    ...(features.includes("tracks") ? [] : movieNames(description, settings)),
    ...(hasOwnTiming && frames !== "one" && !features.includes("time") ? ["timing"] : []),
  ];
  return [
    ...(description.losses ?? []),
    ...depthLosses(description, format, settings.depth ?? 8),
    ...(colourChunks && (settings.strip || !features.includes("colourChunks"))
      ? ["its gamma and primaries are not kept, so its colours may change"]
      : []),
    ...(lost.length > 0 ? [`${name} has no place for its ${listed(lost)}`] : []),
  ];
}

/** What a run in place would lose for good. That includes conversions which look right, and so need no warning. */
export function lossesInPlace(description: Description, format: Format, settings: FilterSettings): string[] {
  const inks = description.encoding?.isCmyk ? ["its CMYK is converted to sRGB"] : [];
  return [...lossesOf(description, format, settings), ...inks];
}
