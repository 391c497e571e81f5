import { zlib } from "../../../native/require.ts";
import { causeOf } from "../../../runtime/index.ts";
import type { Description, Metadata } from "../../io/description.ts";
import { latin1 } from "../../io/latin1.ts";
import {
  type Chunk,
  chunk,
  chunksOf,
  dataOf,
  END_OF_HEADER,
  type PngFile,
  wholeChunk,
  words,
} from "../codecs/png-chunks.ts";
import { coloursOfGamut, profileOf, SRGB_CHROMATICITIES, SRGB_CURVE } from "../icc.ts";
import { INCHES_A_METRE, resolutionOf, unprefixed } from "./exif.ts";
import { withExifResolution } from "./index.ts";
import { asResource, iptcIn } from "./iptc.ts";

const MAX_BLOCK = 2 ** 24;
const XMP_KEYWORD = "XML:com.adobe.xmp";
/** ImageMagick and ExifTool keep a block that has no chunk of its own as text: its name, its length and hexadecimal. */
const RAW_KEYWORD = "Raw profile type ";
/** ImageMagick also writes its own properties as text, such as date:create and copies of EXIF fields. */
const PROPERTY = /^(date|exif|exifEX|icc|jpeg|png|tiff|xmp|dc|photoshop|heic|webp):/;
/** gAMA and cHRM count in such parts. */
const PARTS = 100_000;
/** What gAMA says in a file that means sRGB, and how near a number must be to sRGB's to be taken for it. */
const SRGB_GAMMA = 0.45455;
const NEAR = 0.005;

const inflated = (data: Buffer): Buffer => zlib().inflateSync(data, { maxOutputLength: MAX_BLOCK });

function textOf(name: string, data: Buffer): [keyword: string, text: string] {
  const end = data.indexOf(0);
  const keyword = data.toString("latin1", 0, end);
  if (name === "tEXt") return [keyword, data.toString("latin1", end + 1)];
  if (name === "zTXt") return [keyword, inflated(data.subarray(end + 2)).toString("latin1")];
  // After two bytes on its compression come a language and a translated keyword.
  const text = data.subarray(data.indexOf(0, data.indexOf(0, end + 3) + 1) + 1);
  return [keyword, (data[end + 1] ? inflated(text) : text).toString()];
}

/** What cICP says, or where there is no profile, gAMA and cHRM. Nothing, if that is sRGB. */
function statedColours({ file, chunks }: PngFile, hasProfile: boolean): Metadata | undefined {
  const find = (wanted: string, length: number): Chunk | undefined =>
    chunks.find(({ name, start, end }) => name === wanted && end - start === length);
  const isGrey = (file[25] & 2) === 0;
  const points = find("cICP", 4);
  if (points) {
    const gamut = { primaries: file[points.start], transfer: file[points.start + 1] };
    return coloursOfGamut(gamut, isGrey) ?? { profile: undefined };
  }
  if (hasProfile || find("sRGB", 1)) return undefined;
  const stating = [find("gAMA", 4), isGrey ? undefined : find("cHRM", 32)];
  const [[gamma] = [], given] = stating.map(
    (each) =>
      each &&
      Array.from({ length: (each.end - each.start) / 4 }, (_, i) => file.readUInt32BE(each.start + 4 * i) / PARTS),
  );
  const hasCurve = gamma > 0 && Math.abs(gamma - SRGB_GAMMA) > NEAR;
  const hasPrimaries = given?.[1] && given.some((each, i) => Math.abs(each - SRGB_CHROMATICITIES[i]) > NEAR);
  if (!hasCurve && !hasPrimaries) return undefined;
  const chromaticities = hasPrimaries ? given : SRGB_CHROMATICITIES;
  return {
    profile: profileOf(gamma > 0 ? [1 / gamma] : SRGB_CURVE, isGrey ? undefined : chromaticities),
    colourChunks: Buffer.concat(stating.flatMap((each) => (each ? [wholeChunk(file, each)] : []))),
  };
}

export function pngMetadata(png: PngFile): Description {
  const losses: string[] = [];
  const readAll = <T>(names: readonly string[], read: (data: Buffer, name: string) => T): T[] =>
    png.chunks.flatMap((each) => {
      try {
        return names.includes(each.name) ? [read(dataOf(png.file, each), each.name)] : [];
      } catch (error) {
        losses.push(`its ${each.name} chunk is corrupt, and is not kept: ${causeOf(error)}`);
        return [];
      }
    });
  const texts = readAll(["tEXt", "zTXt", "iTXt"], (data, name) => textOf(name, data));
  const textFor = (wanted: string): string | undefined =>
    texts.find(([keyword]) => keyword.toLowerCase() === wanted.toLowerCase())?.[1];
  const raw = (type: string): Buffer | undefined => {
    const digits = textFor(RAW_KEYWORD + type)?.replace(/^\n.*\n\s*\d+\s|\s/g, "");
    return digits ? Buffer.from(digits, "hex") : undefined;
  };
  const xmp = textFor(XMP_KEYWORD);
  // The profile follows a name and the number of its compression.
  const profile = readAll(["iCCP"], (data) => inflated(data.subarray(data.indexOf(0) + 2)))[0] ?? raw("icc");
  const metadata = withExifResolution({
    profile,
    ...statedColours(png, profile !== undefined),
    exif: unprefixed(readAll(["eXIf"], (data) => data)[0] ?? raw("exif") ?? raw("APP1")),
    xmp: xmp ? Buffer.from(xmp) : raw("xmp"),
    iptc: iptcIn(raw("iptc") ?? raw("8bim")),
    resolution: readAll(["pHYs"], (data) =>
      resolutionOf(data.readUInt32BE(0), data.readUInt32BE(4), data[8] * INCHES_A_METRE),
    )[0],
    texts: texts.filter(
      ([keyword]) => keyword !== XMP_KEYWORD && !keyword.startsWith(RAW_KEYWORD) && !PROPERTY.test(keyword),
    ),
  });
  return { ...metadata, losses };
}

const unicodeChunk = (keyword: string, text: Uint8Array): Buffer => chunk("iTXt", latin1(`${keyword}\0\0\0\0\0`), text);

function textChunk([keyword, text]: readonly [string, string]): Buffer {
  const isLatin1 = !/[\u0100-\uffff]/.test(text);
  return isLatin1 ? chunk("tEXt", latin1(`${keyword}\0${text}`)) : unicodeChunk(keyword, Buffer.from(text));
}

function iptcChunk(iptc: Uint8Array): Buffer {
  const resource = asResource(iptc);
  const lines = resource.toString("hex").replace(/.{1,72}/g, "$&\n");
  return textChunk([`${RAW_KEYWORD}iptc`, `\nIPTC profile\n${String(resource.length).padStart(8)}\n${lines}`]);
}

/** The pieces of a file that was just encoded, with the metadata in it, and without the encoder's own resolution. */
export function pngWith(file: Buffer, metadata: Metadata): Uint8Array[] {
  const { profile, gamut, colourChunks, exif, xmp, iptc, resolution, texts = [] } = metadata;
  const perMetre = resolution?.map((each) => Math.round(each * INCHES_A_METRE));
  const added = [
    // The last two say that the samples are RGB, of the full range.
    gamut && chunk("cICP", Buffer.of(gamut.primaries, gamut.transfer, 0, 1)),
    colourChunks ?? (profile && chunk("iCCP", latin1("ICC profile\0\0"), zlib().deflateSync(profile))),
    perMetre && chunk("pHYs", words(...perMetre), Buffer.of(1)),
    exif && chunk("eXIf", exif),
    xmp && unicodeChunk(XMP_KEYWORD, xmp),
    iptc && iptcChunk(iptc),
    ...texts.map(textChunk),
  ];
  const own = chunksOf(file).find(({ name }) => name === "pHYs");
  const rest = own
    ? [file.subarray(END_OF_HEADER, own.start - 8), file.subarray(own.end + 4)]
    : [file.subarray(END_OF_HEADER)];
  return [file.subarray(0, END_OF_HEADER), ...added.filter((piece) => piece !== undefined), ...rest];
}
