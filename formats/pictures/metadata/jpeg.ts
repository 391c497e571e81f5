import { isUtf8 } from "node:buffer";
import { require } from "../../../native/require.ts";
import type { Description, Metadata } from "../../io/description.ts";
import { startsWith } from "../../io/format.ts";
import { latin1 } from "../../io/latin1.ts";
import { MARKERS, type Segment, segment } from "../codecs/jpeg-segments.ts";
import { words } from "../codecs/png-chunks.ts";
import { resolutionOf, unprefixed } from "./exif.ts";
import { withExifResolution } from "./index.ts";
import { asResource, droppedResources, iptcIn } from "./iptc.ts";
import { descriptionsIn, xmpValue, xmpWith } from "./xmp.ts";

const JFIF_PREFIX = "JFIF\0";
const EXIF_PREFIX = "Exif\0\0";
const PROFILE_PREFIX = "ICC_PROFILE\0";
const PHOTOSHOP_PREFIX = "Photoshop 3.0\0";
export const XMP_PREFIX = "http://ns.adobe.com/xap/1.0/\0";
const EXTENDED_XMP_PREFIX = "http://ns.adobe.com/xmp/extension/\0";
const MAX_SEGMENT_BYTES = 65533;
/** A profile is cut into pieces, each of which follows its number and their count. */
const PROFILE_PIECE_BYTES = MAX_SEGMENT_BYTES - PROFILE_PREFIX.length - 2;
/** Each piece of extended XMP data follows the MD5 digest of the whole, its length, and the place of the piece. */
const DIGEST_LETTERS = 32;
const XMP_PIECE_HEADER = DIGEST_LETTERS + 8;
const MAX_PROFILE_PIECES = 255;
/** The inches in each of JFIF's units. The first is only a ratio. */
const UNITS = [0, 1, 1 / 2.54];

/** The data of the segments of one kind, without their prefix. */
function blocksIn(segments: readonly Segment[], wanted: number, prefix: string): Buffer[] {
  return segments
    .filter(({ marker, data }) => marker === wanted && startsWith(data, prefix))
    .map(({ data }) => data.subarray(prefix.length));
}

/** With the part that did not fit in one segment. */
function xmpIn(segments: readonly Segment[]): Uint8Array | undefined {
  const [xmp] = blocksIn(segments, MARKERS.exif, XMP_PREFIX);
  const digest = xmpValue(xmp, "xmpNote:HasExtendedXMP");
  if (!digest) return xmp;
  const pieces = blocksIn(segments, MARKERS.exif, EXTENDED_XMP_PREFIX)
    .filter((piece) => startsWith(piece, digest) && piece.length > XMP_PIECE_HEADER)
    .sort((a, b) => a.readUInt32BE(XMP_PIECE_HEADER - 4) - b.readUInt32BE(XMP_PIECE_HEADER - 4));
  return xmpWith(xmp, descriptionsIn(Buffer.concat(pieces.map((piece) => piece.subarray(XMP_PIECE_HEADER)))));
}

export function jpegMetadata(segments: readonly Segment[]): Description {
  const profile = blocksIn(segments, MARKERS.profile, PROFILE_PREFIX)
    .sort((a, b) => a[0] - b[0])
    .map((piece) => piece.subarray(2));
  const jfif = blocksIn(segments, MARKERS.jfif, JFIF_PREFIX).find((data) => data.length >= 7);
  const comments = blocksIn(segments, MARKERS.comment, "").map((data) =>
    data.toString(isUtf8(data) ? "utf8" : "latin1").replace(/\0+$/, ""),
  );
  const resources = Buffer.concat(blocksIn(segments, MARKERS.photoshop, PHOTOSHOP_PREFIX));
  const metadata = withExifResolution({
    profile: profile.length > 0 ? Buffer.concat(profile) : undefined,
    exif: unprefixed(blocksIn(segments, MARKERS.exif, "Exif")[0]),
    xmp: xmpIn(segments),
    iptc: iptcIn(resources),
    resolution: jfif && resolutionOf(jfif.readUInt16BE(3), jfif.readUInt16BE(5), UNITS[jfif[2]]),
    texts: comments.map((text) => ["Comment", text]),
  });
  return { ...metadata, changes: droppedResources(resources) };
}

function piecesOf(bytes: Uint8Array, length: number): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes.length / length) }, (_, i) =>
    bytes.subarray(i * length, (i + 1) * length),
  );
}

/** XMP data that is too long for one segment is extended XMP data, of which the first segment only has the digest. */
function xmpSegments(xmp: Uint8Array): Buffer[] {
  if (XMP_PREFIX.length + xmp.length <= MAX_SEGMENT_BYTES) return [segment(MARKERS.exif, latin1(XMP_PREFIX), xmp)];
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  const extended = xmpWith(undefined, descriptionsIn(xmp));
  const digest = createHash("md5").update(extended).digest("hex").toUpperCase();
  const note = `<rdf:Description rdf:about="" xmlns:xmpNote="http://ns.adobe.com/xmp/note/" xmpNote:HasExtendedXMP="${digest}"/>`;
  const length = MAX_SEGMENT_BYTES - EXTENDED_XMP_PREFIX.length - XMP_PIECE_HEADER;
  const pieces = piecesOf(extended, length).map((piece, i) =>
    segment(MARKERS.exif, latin1(EXTENDED_XMP_PREFIX + digest), words(extended.length, i * length), piece),
  );
  return [...xmpSegments(xmpWith(undefined, note)), ...pieces];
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
    ...(xmp ? xmpSegments(xmp) : []),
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
