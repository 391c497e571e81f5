import { fail } from "../../runtime/index.ts";
import { EXIF_MARKER, EXIF_PREFIX, exifIn, type Segment } from "../codecs/jpeg.ts";
import { ByteReader } from "../files/byte-reader.ts";
import { startsWith } from "../format.ts";
import { type Carrier, latin1 } from "./carrier.ts";

const [JFIF_MARKER, START_OF_SCAN] = [0xe0, 0xda];
const FRAME_MARKERS = [0xc0, 0xc1, 0xc2];
const [PROFILE_MARKER, PROFILE_PREFIX] = [0xe2, "ICC_PROFILE\0"];
const MAX_SEGMENT_BYTES = 65533;
/** A profile is cut into pieces, each of which follows its number and their count. */
const PIECE_START = PROFILE_PREFIX.length + 2;
const PIECE_BYTES = MAX_SEGMENT_BYTES - PIECE_START;

/** The segments before the pixels, of a file that is known to be sound. */
function headerOf(input: ByteReader): Segment[] {
  const segments: Segment[] = [];
  input.skip(2);
  for (;;) {
    while (input.byte() !== 0xff);
    while (input.peekByte() === 0xff) input.byte();
    const marker = input.byte();
    if (marker === START_OF_SCAN) return segments;
    segments.push({ marker, data: input.take(Math.max(0, input.take(2).readUInt16BE() - 2)) });
  }
}

function segment(marker: number, ...parts: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.of(0xff, marker, 0, 0), ...parts]);
  if (bytes.length - 4 > MAX_SEGMENT_BYTES) fail("JPEG has room for only 64 KiB of EXIF data");
  bytes.writeUInt16BE(bytes.length - 2, 2);
  return bytes;
}

function profileSegments(profile: Uint8Array): Buffer[] {
  const count = Math.ceil(profile.length / PIECE_BYTES);
  if (count > 255) fail("JPEG has room for only 16 MiB of colour profile");
  return Array.from({ length: count }, (_, i) => {
    const piece = profile.subarray(i * PIECE_BYTES, (i + 1) * PIECE_BYTES);
    return segment(PROFILE_MARKER, latin1(PROFILE_PREFIX), Buffer.of(i + 1, count), piece);
  });
}

export const jpegCarrier: Carrier = {
  read(input) {
    const segments = headerOf(input);
    const pieces = segments
      .filter(({ marker, data }) => marker === PROFILE_MARKER && startsWith(data, PROFILE_PREFIX))
      .sort((a, b) => a.data[PROFILE_PREFIX.length] - b.data[PROFILE_PREFIX.length])
      .map(({ data }) => data.subarray(PIECE_START));
    return { exif: exifIn(segments), profile: pieces.length > 0 ? Buffer.concat(pieces) : undefined };
  },
  isGrey: (file) =>
    headerOf(ByteReader.of(file)).some(({ marker, data }) => FRAME_MARKERS.includes(marker) && data[5] === 1),
  embed(file, { exif, profile }) {
    const at = file[3] === JFIF_MARKER ? 4 + file.readUInt16BE(4) : 2;
    return [
      file.subarray(0, at),
      ...(exif ? [segment(EXIF_MARKER, latin1(EXIF_PREFIX), exif)] : []),
      ...(profile ? profileSegments(profile) : []),
      file.subarray(at),
    ];
  },
};
