// The gain map of a JPEG: a second picture, which says how much brighter each part is on an HDR screen.
import { type Grid, sameDims } from "../../../runtime/index.ts";
import { samplesOf, scaledTo } from "../../../runtime/picture/index.ts";
import { ByteReader } from "../../io/byte-reader.ts";
import type { Description, GainMap, Metadata } from "../../io/description.ts";
import { startsWith } from "../../io/format.ts";
import { latin1 } from "../../io/latin1.ts";
import { Pending } from "../../io/pending.ts";
import { MARKERS, readJpeg, type Segment, segment, tidied } from "../codecs/jpeg-segments.ts";
import { decodeWithSharp, encodeWithSharp } from "../sharp/client.ts";
import { longs, TYPES, tiffOf } from "../tiff/structure.ts";
import { INDEX, ISO_GAIN_MAP } from "./attachments.ts";
import { jpegWith, XMP_PREFIX } from "./jpeg.ts";
import { xmpWith } from "./xmp.ts";

const MAP_QUALITY = 92;
/** The type in the index of the picture that is shown. */
const PRIMARY = 0x030000;

/** Its own segments that say how to apply it, as opposed to those of its pixels, or a camera's EXIF data. */
const isInstruction = ({ marker, data }: Segment): boolean =>
  marker === MARKERS.profile || (marker === MARKERS.exif && startsWith(data, XMP_PREFIX));

/** The map as a file, upright and scaled as its picture has been. */
export function gainMapFor({ file, orientation }: GainMap, { encoding }: Description, result: Grid): Pending<Buffer> {
  const size = encoding?.size ?? result.dims.slice(0, 2);
  const jpeg = readJpeg(ByteReader.of(file));
  if (orientation === 1 && sameDims(size, result.dims.slice(0, 2))) {
    const segments = jpeg.segments.filter((each) => each.marker !== MARKERS.exif || isInstruction(each));
    return Pending.of(tidied({ ...jpeg, segments }));
  }
  const instructions = jpeg.segments.filter(isInstruction).map(({ marker, data }) => segment(marker, data));
  return decodeWithSharp(file, { depth: 8 }, orientation)
    .andThen(([{ grid }]) => {
      const scaled = [0, 1].map((dim) => Math.ceil((grid.dims[dim] * result.dims[dim]) / size[dim]));
      const settings = { quality: MAP_QUALITY, chromaSubsampling: "4:4:4" };
      return encodeWithSharp({ format: "jpeg", settings }, [samplesOf(scaledTo(scaled, grid), 8)], 8);
    })
    .map((map) => Buffer.concat([map.subarray(0, 2), ...instructions, map.subarray(2)]));
}

/** How Android and Adobe announce a gain map. */
const announcement = (length: number): string =>
  '<rdf:Description rdf:about="" xmlns:Container="http://ns.google.com/photos/1.0/container/" ' +
  'xmlns:Item="http://ns.google.com/photos/1.0/container/item/" xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" ' +
  'hdrgm:Version="1.0"><Container:Directory><rdf:Seq>' +
  ['Item:Semantic="Primary"', `Item:Semantic="GainMap" Item:Length="${length}"`]
    .map((item) => `<rdf:li rdf:parseType="Resource"><Container:Item ${item} Item:Mime="image/jpeg"/></rdf:li>`)
    .join("") +
  "</rdf:Seq></Container:Directory></rdf:Description>";

/** The segment that lists two pictures of these lengths. `following` is how many bytes of the first come after it. */
function indexFor(first: number, second: number, following: number): Buffer {
  const index = (offset: number): Buffer => {
    const entries = Buffer.alloc(2 * INDEX.entryBytes);
    for (const [i, number] of [PRIMARY, first, 0, 0, 0, second, offset].entries()) entries.writeUInt32BE(number, 4 * i);
    const fields = [
      { tag: INDEX.versionTag, type: TYPES.undefined, value: latin1("0100") },
      longs(INDEX.countTag, 2),
      { tag: INDEX.entriesTag, type: TYPES.undefined, value: entries },
    ];
    return Buffer.concat(tiffOf([{ fields }], false));
  };
  // Offsets count from the index's own header.
  return segment(MARKERS.profile, latin1(INDEX.prefix), index(index(0).length + following));
}

/** The pieces of a file that was just encoded, with the metadata in it and the gain map after it. */
export function jpegWithGainMap(
  file: Buffer,
  metadata: Metadata,
  map: Buffer,
  warn: (problem: string) => void,
): Uint8Array[] {
  const xmp = map.includes("hdrgm:") ? xmpWith(metadata.xmp, announcement(map.length)) : metadata.xmp;
  const pieces = jpegWith(file, { ...metadata, xmp }, warn);
  const pixels = pieces.splice(-1)[0];
  // The four zeros are the version of the standard.
  if (map.includes(ISO_GAIN_MAP)) pieces.push(segment(MARKERS.profile, latin1(`${ISO_GAIN_MAP}\0`), Buffer.alloc(4)));
  const length = [...pieces, indexFor(0, 0, 0), pixels].reduce((sum, piece) => sum + piece.length, 0);
  return [...pieces, indexFor(length, map.length, pixels.length), pixels, map];
}
