import { isUtf8 } from "node:buffer";
import type { Description, Metadata } from "../../io/description.ts";
import { startsWith } from "../../io/format.ts";
import { latin1 } from "../../io/latin1.ts";
import { MARKERS, type Segment, segment } from "../codecs/jpeg-segments.ts";
import { EXIF_PREFIX, resolutionOf } from "./exif.ts";
import { withExifResolution } from "./index.ts";
import { asResource, iptcIn } from "./iptc.ts";

const JFIF_PREFIX = "JFIF\0";
const PROFILE_PREFIX = "ICC_PROFILE\0";
const PHOTOSHOP_PREFIX = "Photoshop 3.0\0";
const XMP_PREFIX = "http://ns.adobe.com/xap/1.0/\0";
const EXTENDED_XMP_PREFIX = "http://ns.adobe.com/xmp/extension/\0";
const MAX_SEGMENT_BYTES = 65533;
/** A profile is cut into pieces, each of which follows its number and their count. */
const PROFILE_PIECE_BYTES = MAX_SEGMENT_BYTES - PROFILE_PREFIX.length - 2;
const MAX_PROFILE_PIECES = 255;
/** The inches in each of JFIF's units. The first is only a ratio. */
const UNITS = [0, 1, 1 / 2.54];

/** The data of the segments of one kind, without their prefix. */
function blocksIn(segments: readonly Segment[], wanted: number, prefix: string): Buffer[] {
  return segments
    .filter(({ marker, data }) => marker === wanted && startsWith(data, prefix))
    .map(({ data }) => data.subarray(prefix.length));
}

export const exifIn = (segments: readonly Segment[]): Buffer | undefined =>
  blocksIn(segments, MARKERS.exif, EXIF_PREFIX)[0];

export function jpegMetadata(segments: readonly Segment[]): Description {
  const profile = blocksIn(segments, MARKERS.profile, PROFILE_PREFIX)
    .sort((a, b) => a[0] - b[0])
    .map((piece) => piece.subarray(2));
  const jfif = blocksIn(segments, MARKERS.jfif, JFIF_PREFIX).find((data) => data.length >= 7);
  const comments = blocksIn(segments, MARKERS.comment, "").map((data) =>
    data.toString(isUtf8(data) ? "utf8" : "latin1").replace(/\0+$/, ""),
  );
  const [xmp] = blocksIn(segments, MARKERS.exif, XMP_PREFIX);
  const metadata = withExifResolution({
    profile: profile.length > 0 ? Buffer.concat(profile) : undefined,
    exif: exifIn(segments),
    xmp,
    iptc: iptcIn(Buffer.concat(blocksIn(segments, MARKERS.photoshop, PHOTOSHOP_PREFIX))),
    resolution: jfif && resolutionOf(jfif.readUInt16BE(3), jfif.readUInt16BE(5), UNITS[jfif[2]]),
    texts: comments.map((text) => ["Comment", text]),
  });
  const hasLongXmp = blocksIn(segments, MARKERS.exif, EXTENDED_XMP_PREFIX).length > 0;
  return { ...metadata, losses: hasLongXmp ? ["its XMP data past 64 KiB is not kept"] : [] };
}

function piecesOf(bytes: Uint8Array, length: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / length) }, (_, i) =>
    bytes.subarray(i * length, (i + 1) * length),
  );
}

function jfifSegment(resolution: readonly number[]): Buffer {
  const data = Buffer.of(1, 1, UNITS.indexOf(1), 0, 0, 0, 0, 0, 0);
  for (const [i, each] of resolution.entries()) data.writeUInt16BE(Math.min(65535, Math.round(each) || 1), 3 + 2 * i);
  return segment(MARKERS.jfif, latin1(JFIF_PREFIX), data);
}

/** The pieces of a file that was just encoded, with the metadata in it. */
export function jpegWith(file: Buffer, metadata: Metadata, warn: (problem: string) => void): Uint8Array[] {
  const { profile, exif, xmp, iptc, resolution, texts = [] } = metadata;
  const single = (what: string, marker: number, prefix: string, data: Uint8Array | undefined): Buffer[] => {
    if (!data) return [];
    if (prefix.length + data.length <= MAX_SEGMENT_BYTES) return [segment(marker, latin1(prefix), data)];
    warn(`its ${what} is not kept: JPEG has room for only 64 KiB of it`);
    return [];
  };
  const profilePieces = profile ? piecesOf(profile, PROFILE_PIECE_BYTES) : [];
  if (profilePieces.length > MAX_PROFILE_PIECES) {
    warn("its colour profile is not kept: JPEG has room for only 16 MiB of it");
    profilePieces.length = 0;
  }
  const resources = iptc ? piecesOf(asResource(iptc), MAX_SEGMENT_BYTES - PHOTOSHOP_PREFIX.length) : [];
  const afterJfif = file[3] === MARKERS.jfif ? 4 + file.readUInt16BE(4) : 2;
  return [
    file.subarray(0, 2),
    resolution ? jfifSegment(resolution) : file.subarray(2, afterJfif),
    ...single("EXIF data", MARKERS.exif, EXIF_PREFIX, exif),
    ...single("XMP data", MARKERS.exif, XMP_PREFIX, xmp),
    ...profilePieces.map((piece, i) =>
      segment(MARKERS.profile, latin1(PROFILE_PREFIX), Buffer.of(i + 1, profilePieces.length), piece),
    ),
    ...resources.map((piece) => segment(MARKERS.photoshop, latin1(PHOTOSHOP_PREFIX), piece)),
    // A comment has no keyword, so any other text says what it was.
    ...texts.flatMap(([keyword, text]) =>
      single("comment", MARKERS.comment, "", Buffer.from(/^comment$/i.test(keyword) ? text : `${keyword}: ${text}`)),
    ),
    file.subarray(afterJfif),
  ];
}
