import { zlib } from "../../../native/require.ts";
import { causeOf } from "../../../runtime/index.ts";
import type { Description, Metadata } from "../../io/description.ts";
import { latin1 } from "../../io/latin1.ts";
import { chunk, chunksOf, dataOf, END_OF_HEADER, type PngFile, wholeChunk, words } from "../codecs/png-chunks.ts";
import { INCHES_A_METRE, resolutionOf, unprefixed } from "./exif.ts";
import { withExifResolution } from "./index.ts";
import { asResource, iptcIn } from "./iptc.ts";

const MAX_BLOCK = 2 ** 24;
const XMP_KEYWORD = "XML:com.adobe.xmp";
/** ImageMagick and ExifTool keep a block that has no chunk of its own as text: its name, its length and hexadecimal. */
const RAW_KEYWORD = "Raw profile type ";
/** ImageMagick also writes its own properties as text, such as date:create and copies of EXIF fields. */
const PROPERTY = /^(date|exif|exifEX|icc|jpeg|png|tiff|xmp|dc|photoshop|heic|webp):/;
/** The numbers of sRGB in gAMA and cHRM, in 100,000ths. */
const SRGB = { gAMA: [45455], cHRM: [31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000] };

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

/** The chunks that say what the colours are, if they are not those of sRGB. */
function colourChunksIn({ file, chunks }: PngFile): Buffer | undefined {
  const isOverruled = chunks.some(({ name }) => name === "sRGB" || name === "iCCP");
  const stating = chunks.filter(({ name }) => name === "cICP" || (!isOverruled && name in SRGB));
  const differs = stating.some((each) => {
    const data = dataOf(file, each);
    if (each.name === "cICP") return data[0] !== 1 || data[1] !== 13;
    const expected = SRGB[each.name as keyof typeof SRGB];
    return data.length === 4 * expected.length && expected.some((n, i) => Math.abs(data.readUInt32BE(4 * i) - n) > 500);
  });
  return differs ? Buffer.concat(stating.map((each) => wholeChunk(file, each))) : undefined;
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
  const metadata = withExifResolution({
    // The profile follows a name and the number of its compression.
    profile: readAll(["iCCP"], (data) => inflated(data.subarray(data.indexOf(0) + 2)))[0] ?? raw("icc"),
    exif: unprefixed(readAll(["eXIf"], (data) => data)[0] ?? raw("exif") ?? raw("APP1")),
    xmp: xmp ? Buffer.from(xmp) : raw("xmp"),
    iptc: iptcIn(raw("iptc") ?? raw("8bim")),
    resolution: readAll(["pHYs"], (data) =>
      resolutionOf(data.readUInt32BE(0), data.readUInt32BE(4), data[8] * INCHES_A_METRE),
    )[0],
    texts: texts.filter(
      ([keyword]) => keyword !== XMP_KEYWORD && !keyword.startsWith(RAW_KEYWORD) && !PROPERTY.test(keyword),
    ),
    colourChunks: colourChunksIn(png),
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
  const { profile, exif, xmp, iptc, resolution, texts = [], colourChunks } = metadata;
  const perMetre = resolution?.map((each) => Math.round(each * INCHES_A_METRE));
  const added = [
    profile && chunk("iCCP", latin1("ICC profile\0\0"), zlib().deflateSync(profile)),
    colourChunks,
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
