// The warnings for what an input has and its output cannot hold.
import type { Grid } from "../../runtime/index.ts";
import type { Description, Metadata, Picture } from "../io/description.ts";
import type { DepthChoice, Format, MetadataChoice } from "../io/format.ts";
import { anyOf } from "../pictures/masks.ts";
import { isChosen } from "../pictures/metadata/exif.ts";

/** What bears on the losses, of the flags and the filter. */
interface Choices {
  readonly metadata?: MetadataChoice;
  readonly mute?: boolean;
  readonly framerate?: string;
  readonly depth?: DepthChoice;
  /** Whether the filter brings any values into range. */
  readonly stretches?: boolean;
}

/** A text that names the program which wrote the file is not true of a new one. */
const isStamp = ([keyword, text]: readonly string[]): boolean => keyword === "Software" || /^Lav[cf]\d/.test(text);

const listed = (names: readonly string[]): string =>
  names.length < 2 ? names.join("") : `${names.slice(0, -1).join(", ")} and ${names.at(-1)}`;

function metadataNames(
  { exif, xmp, iptc, resolution, texts, geography }: Metadata,
  isPublic: boolean,
): [keyof Metadata, string][] {
  const present: [keyof Metadata, string, unknown][] = [
    ["exif", "EXIF data", exif],
    ["xmp", "XMP data", xmp],
    ["iptc", "IPTC data", iptc],
    ["resolution", "resolution", isChosen(resolution)],
    ["texts", "comments", texts?.some((text) => !isStamp(text))],
    ["geography", "geographic tags", geography && !isPublic],
  ];
  return present.flatMap(([feature, name, value]) => (value ? [[feature, name]] : []));
}

function movieNames({ movie }: Description, mute: boolean | undefined, isBare: boolean): string[] {
  if (!movie) return [];
  const { tracks, tags, hasChapters, pixelAspect } = movie.facts;
  const present = {
    "pixel aspect ratio": pixelAspect !== undefined,
    sound: !mute && tracks.some(({ kind }) => kind === "audio"),
    subtitles: tracks.some(({ kind }) => kind === "subtitle"),
    chapters: hasChapters,
    title: !isBare && "title" in tags,
    date: !isBare && ("creation_time" in tags || "date" in tags),
  };
  return Object.entries(present).flatMap(([name, isThere]) => (isThere ? [name] : []));
}

const goesBeyond = (values: Grid, top: number): boolean => anyOf(values.op("<", 0)) || anyOf(values.op(">", top));

/** Floats and signed or 32-bit samples may not fit the levels of a picture, unless the filter has made them fit. */
function clipping({ grid, description }: Picture, { features = [], holds }: Format, depth: DepthChoice): string[] {
  const { values, white } = description;
  const isConverted = depth === 8 || depth === 16;
  if (!values || (!isConverted && (holds === "grids" || features.includes("values")))) return [];
  const top = isConverted || white === 1 ? (white ?? 1) : features.includes("depth") ? 65535 : 255;
  const isClipped = goesBeyond(values, top) && (isConverted || grid.white !== 1 || goesBeyond(grid, 1));
  return isClipped ? [`its values outside 0…${top} are clipped`] : [];
}

/** Colours are not among these, since the pixels are converted where the output cannot say what they are. */
export function lossesOf(result: Picture, format: Format, choices: Choices): string[] {
  const { description } = result;
  const { name, features = [], frames = "one" } = format;
  const { plays, movie, gainMap, extraChannels } = description;
  const isBare = choices.metadata === "none";
  const metadata = isBare ? [] : metadataNames(description, choices.metadata === "public");
  // A stream of frames at a steady rate is expected to be bare.
  const isUneven = plays !== undefined || movie?.last !== undefined;
  const hasOwnTiming = choices.framerate === undefined && (isUneven || (movie && frames === "all at once"));
  const lost = [
    ...metadata.flatMap(([feature, words]) => (features.includes(feature) ? [] : [words])),
    ...(gainMap && !features.includes("gain map") ? ["HDR gain map"] : []),
    ...(extraChannels && !features.includes("extra channels") ? ["extra channels"] : []),
    ...(features.includes("tracks") ? [] : movieNames(description, choices.mute, isBare)),
    ...(hasOwnTiming && frames !== "one" && !features.includes("time") ? ["timing"] : []),
  ];
  return [
    ...(description.losses ?? []),
    ...(choices.stretches && !choices.depth ? [] : clipping(result, format, choices.depth ?? "auto")),
    ...(lost.length > 0 ? [`${name} has no place for its ${listed(lost)}`] : []),
  ];
}

/** What a run in place would lose for good. That includes changes which look right, and so need no warning. */
export function lossesInPlace(result: Picture, format: Format, choices: Choices): string[] {
  const { encoding, changes = [], movie } = result.description;
  // A PNG under the name of a JPEG would lose its alpha, its depth and its exact pixels.
  const isMisnamed = !movie && encoding && !format.name.endsWith(encoding.format);
  const misnamed = isMisnamed ? [`it is a ${encoding.format} file, and would become ${format.name}`] : [];
  return [...lossesOf(result, format, choices), ...changes, ...misnamed];
}
