// An input file as it is published: readable by a browser, with the values that Node reads and no metadata.
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { kindOfFile, type SiteFile } from "../../browser/manifest.ts";
import { FormatOptions, formatByContent, openFileReader } from "../../formats/index.ts";
import { ByteReader } from "../../formats/io/byte-reader.ts";
import { Child, causeIn, fileUrl, inputArgs, QUIET } from "../../formats/movies/ffmpeg.ts";
import { MARKERS, readJpeg, type Segment, tidied } from "../../formats/pictures/codecs/jpeg-segments.ts";
import { jpegMetadata } from "../../formats/pictures/metadata/jpeg.ts";
import { orientationOf } from "../../formats/pictures/orientation.ts";
import { laneOf } from "../../runtime/engine/storage.ts";
import { bytesOf, fail } from "../../runtime/index.ts";

export interface Asset extends Pick<SiteFile, "channels" | "raw"> {
  /** Or a function that writes the file. */
  readonly content: Uint8Array | ((path: string) => void);
}

/** An EXIF block up to the value of its one field, which is the orientation. */
const BARE_EXIF = "457869660000" + "4d4d002a00000008" + "0001" + "011200030000000100";
const CMYK_CHANNELS = 4;

const isMetadata = ({ marker }: Segment): boolean => marker >= MARKERS.exif && marker !== MARKERS.adobe;

function jpegAsset(path: string): Asset | undefined {
  const jpeg = readJpeg(ByteReader.of(readFileSync(path)));
  const channels = jpeg.frame[5];
  if (channels === CMYK_CHANNELS) return undefined;
  const data = Buffer.from(`${BARE_EXIF}0${orientationOf(jpegMetadata(jpeg.segments))}000000000000`, "hex");
  const exif = { marker: MARKERS.exif, data, following: Buffer.alloc(0) };
  return {
    content: tidied({ ...jpeg, segments: [exif, ...jpeg.segments.filter((each) => !isMetadata(each))] }),
    channels,
  };
}

function rawAsset(path: string, warn: (problem: string) => void): Asset {
  const reader = openFileReader({ name: path, isLiteral: true }, new FormatOptions());
  try {
    const grid = reader.read() ?? fail(`cannot read ${path}: it is empty`);
    if (reader.read()) warn(`only the first frame of ${path} is exported; a browser plays movies through #movie`);
    const isPicture = reader.format?.holds !== "grids";
    const values = (isPicture ? grid.cast("uint8") : grid).values();
    return {
      content: deflateSync(bytesOf(values)),
      raw: { dims: grid.dims, type: grid.type, lane: laneOf(values), isPicture },
    };
  } finally {
    reader.close();
  }
}

function copyStreams(movie: string, path: string): void {
  const copying = ["-map", "0:v:0?", "-map", "0:a:0?", "-c", "copy", "-map_metadata", "-1", "-y"];
  const ending = new Child("ffmpeg", [...QUIET, ...inputArgs(movie), ...copying, fileUrl(path)]).end();
  if (!ending.isSuccess) fail(`cannot export ${movie}: ${causeIn(ending)}`);
}

export function assetOf(path: string, warn: (problem: string) => void): Asset {
  const kind = kindOfFile(path);
  if (kind === "movie") return { content: (target) => copyStreams(path, target) };
  const format = kind === "sound" ? undefined : formatByContent(path);
  const isPicture = format !== undefined || /\.tga(\.gz)?$/i.test(path);
  if (!isPicture) return { content: readFileSync(path) };
  return (format?.name === "jpeg" ? jpegAsset(path) : undefined) ?? rawAsset(path, warn);
}
