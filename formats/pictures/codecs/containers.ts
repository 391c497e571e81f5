// The formats that only sharp reads and writes. A file is handled whole, with its frames or pages.
import { channel, fail, type Grid } from "../../../runtime/index.ts";
import { hasAlpha, inColour, pictureDims, samplesOf } from "../../../runtime/picture/samples.ts";
import type { ByteReader } from "../../io/byte-reader.ts";
import type { Description, Picture } from "../../io/description.ts";
import { type DecodeOptions, defineFormat, type EncodeOptions, startsWith } from "../../io/format.ts";
import { FRAMERATE } from "../../io/framerate.ts";
import { Pending } from "../../io/pending.ts";
import { attachmentsIn } from "../metadata/attachments.ts";
import { unprefixed } from "../metadata/exif.ts";
import { metadataToWrite, withExifResolution } from "../metadata/index.ts";
import { exifWithResolution, joinedPages, tiffMetadata } from "../metadata/tiff.ts";
import { webpWith } from "../metadata/webp.ts";
import { decodeWithSharp, encodeWithSharp } from "../sharp/client.ts";
import { animationFor, type DelayRange } from "../timing.ts";
import { QUALITY } from "./jpeg.ts";

const MAX_FILE = 2 ** 31;
/** A pipe or a gzip stream cannot say how long it is, so it gets less room than a file. */
const MAX_STREAM = 2 ** 27;
/** Browsers obey no shorter delay, and sharp takes no longer one. */
const GIF_DELAYS = { unit: 10, shortest: 20, longest: 65530, keepsStated: true };
const WEBP_DELAYS = { unit: 1, shortest: 11, longest: 65535 };

const wholeFile = (input: ByteReader): Buffer => input.rest(input.isFile ? MAX_FILE : MAX_STREAM);
const inBytes = (frame: Grid): Grid => samplesOf(frame, 8);

function decodeFile(
  file: Buffer,
  options: DecodeOptions,
  more: (page: number) => Description = () => ({}),
): Pending<Picture[]> {
  const described = ({ grid, description }: Picture, page: number): Picture => {
    const { losses = [], ...added } = more(page);
    const metadata = withExifResolution({ exif: unprefixed(description.exif) });
    return {
      grid,
      description: { ...description, ...metadata, ...added, losses: [...(description.losses ?? []), ...losses] },
    };
  };
  return decodeWithSharp(file, options).map((pictures) => pictures.map(described));
}

const decode = (input: ByteReader, options: DecodeOptions): Pending<Picture[]> => decodeFile(wholeFile(input), options);

function encodeAnimation(
  format: "gif" | "webp",
  given: readonly Grid[],
  options: EncodeOptions & { readonly quality: number },
  range: DelayRange,
): Pending<Buffer> {
  const { frames, ...animation } = animationFor(given, options, range);
  const samples = frames.map((frame) => inBytes(frame));
  return encodeWithSharp(format, samples, {
    ...options,
    depth: 8,
    animation: given.length > 1 ? animation : undefined,
  });
}

export const webp = defineFormat({
  name: "webp",
  summary: "Stills and animations. A quality of 100 writes without loss.",
  suffixes: ["webp"],
  signature: (head) => startsWith(head, "RIFF") && startsWith(head, "WEBP", 8),
  frames: "all at once",
  features: ["profile", "exif", "xmp", "resolution", "time"],
  settings: { quality: QUALITY, framerate: FRAMERATE },
  decode,
  encode(frames, options) {
    const dims = pictureDims(frames[0]).with(2, 3);
    return encodeAnimation("webp", frames, options, WEBP_DELAYS).map((file) => [
      webpWith(file, metadataToWrite(options, dims), dims),
    ]);
  },
});

function hasPartialAlpha(samples: Grid): boolean {
  if (!hasAlpha(samples)) return false;
  const alpha = channel(samples, -1);
  return alpha.op("min", alpha.op("inv+", 255)).measured().bounds()[1] > 0;
}

export const gif = defineFormat({
  name: "gif",
  summary: "Stills and animations, in up to 256 colours.",
  suffixes: ["gif"],
  signature: (head) => startsWith(head, "GIF87a") || startsWith(head, "GIF89a"),
  frames: "all at once",
  features: ["time"],
  settings: { quality: QUALITY, framerate: FRAMERATE },
  decode,
  encode(frames, options) {
    if (options.filtering && frames.some((frame) => hasPartialAlpha(inBytes(frame))))
      options.filtering.warn("its partial alpha is not kept: in a GIF a pixel is either clear or opaque");
    return encodeAnimation("gif", frames, options, GIF_DELAYS).map((file) => [file]);
  },
});

export const tiff = defineFormat({
  name: "tiff",
  summary: "Pages are frames, and may differ in size and channels. Writes 8 or 16 bits, without loss.",
  suffixes: ["tif", "tiff"],
  signature: (head) => ["II*\0", "MM\0*", "II+\0", "MM\0+"].some((magic) => startsWith(head, magic)),
  frames: "all at once",
  features: ["profile", "exif", "xmp", "iptc", "resolution", "grey", "depth", "page sizes"],
  settings: { quality: QUALITY },
  decode(input, options) {
    const file = wholeFile(input);
    const pages = options.filtering ? tiffMetadata(file) : [];
    const unread = { losses: ["the EXIF and IPTC data and the resolution of a BigTIFF are not read"] };
    return decodeFile(file, options, (page) => pages[page] ?? unread);
  },
  encode(frames, options) {
    const pages = frames.map((frame, i) => {
      const samples = samplesOf(frame, options.depth);
      return encodeWithSharp("tiff", [samples], options).map((file) => ({
        file,
        metadata: metadataToWrite(options, samples.dims, i),
      }));
    });
    return Pending.all(pages).map(joinedPages);
  },
});

/** The numbers of H.273 that mean sRGB or as good as it, for the primaries and for the transfer. 2 is unknown. */
const PLAIN_COLOURS = [
  [1, 2, 5, 6],
  [1, 2, 6, 13, 14, 15],
];
/** A file's properties come before its pixels, within so many bytes. */
const HEIF_HEADER_BYTES = 2 ** 16;

/** AVIF and HEIC may name their colours by numbers, in place of a profile. */
function decodeHeif(input: ByteReader, options: DecodeOptions): Pending<Picture[]> {
  const file = wholeFile(input);
  const at = file.subarray(0, Math.min(HEIF_HEADER_BYTES, file.length - 4)).indexOf("colrnclx");
  const isPlain = at < 0 || PLAIN_COLOURS.every((numbers, i) => numbers.includes(file.readUInt16BE(at + 8 + 2 * i)));
  const losses = [
    ...(isPlain || file.includes("colrprof") ? [] : ["its wide gamut or HDR is not kept, so its colours change"]),
    ...(options.filtering ? attachmentsIn(file) : []),
  ];
  return decodeFile(file, options, () => ({ losses }));
}

const brandsOf = (head: Buffer): string => (startsWith(head, "ftyp", 4) ? head.toString("latin1", 8) : "");

export const avif = defineFormat({
  name: "avif",
  summary: "Stills. A quality of 100 writes without loss.",
  suffixes: ["avif"],
  signature: (head) => /avi[fs]/.test(brandsOf(head)),
  features: ["profile", "exif", "xmp", "resolution"],
  settings: { quality: QUALITY },
  decode: decodeHeif,
  encode([frame], options) {
    const samples = inBytes(frame);
    const metadata = metadataToWrite(options, samples.dims.with(2, 3));
    const { profile, xmp, resolution } = metadata;
    const exif = exifWithResolution(metadata);
    const kept = profile || exif || xmp ? { profile, exif, xmp, resolution } : undefined;
    const shown = kept ? inColour(samples) : samples;
    return encodeWithSharp("avif", [shown], { ...options, depth: 8, metadata: kept }).map((file) => [file]);
  },
});

export const heic = defineFormat({
  name: "heic",
  aliases: ["heif"],
  summary: "Reads the main picture of a phone's HEIC file, in 8 bits.",
  suffixes: ["heic", "heif", "hif"],
  signature: (head) => /hei[cxms]|hev[cx]|mif1|msf1/.test(brandsOf(head)),
  decode: decodeHeif,
});

export const svg = defineFormat({
  name: "svg",
  summary: "Reads a drawing as RGBA, at the size that it states. It loads no other file.",
  suffixes: ["svg", "svgz"],
  signature: (head) => /^\s*<(!DOCTYPE )?svg\b/.test(head.toString("latin1")),
  decode(input, options) {
    const file = wholeFile(input);
    return file.includes("svg") ? decodeFile(file, options) : fail("it is not an SVG drawing");
  },
});
