import type { Description, Metadata } from "../../io/description.ts";
import { startsWith } from "../../io/format.ts";
import { latin1 } from "../../io/latin1.ts";
import { exifWithResolution, unprefixed } from "./exif.ts";
import { withExifResolution } from "./index.ts";

const FIRST_CHUNK = 12;
/** The place, size and time of a frame, before its own chunks. */
const FRAME_HEADER_BYTES = 16;
const FEATURES_BYTES = 10;
const HAS = { profile: 0x20, alpha: 0x10, exif: 0x08, xmp: 0x04 } as const;

function* chunksIn(bytes: Buffer, start: number): Generator<[name: string, data: Buffer]> {
  for (let at = start; at + 8 <= bytes.length; ) {
    const length = bytes.readUInt32LE(at + 4);
    yield [bytes.toString("latin1", at, at + 4), bytes.subarray(at + 8, at + 8 + length)];
    at += 8 + length + (length % 2);
  }
}

export function webpDescription(file: Buffer): Description {
  const top = [...chunksIn(file, FIRST_CHUNK)];
  const inFrames = top.flatMap(([name, data]) => (name === "ANMF" ? [...chunksIn(data, FRAME_HEADER_BYTES)] : []));
  const chunks = new Map([...inFrames, ...top]);
  const metadata = withExifResolution({ exif: unprefixed(chunks.get("EXIF")), xmp: chunks.get("XMP ") });
  return { ...metadata, encoding: { format: "webp", isLossless: chunks.has("VP8L") } };
}

function chunk(name: string, ...parts: Uint8Array[]): Buffer {
  const length = parts.reduce((total, part) => total + part.length, 0);
  const bytes = Buffer.concat([latin1(name), Buffer.alloc(4), ...parts, Buffer.alloc(length % 2)]);
  bytes.writeUInt32LE(length, 4);
  return bytes;
}

/** The VP8X chunk's data, which a file without metadata may lack, and the chunks that follow it. */
function split(file: Buffer, rows: number, columns: number): [features: Buffer, rest: Buffer] {
  const data = file.subarray(FIRST_CHUNK + 8);
  if (startsWith(file, "VP8X", FIRST_CHUNK))
    return [Buffer.from(data.subarray(0, FEATURES_BYTES)), data.subarray(FEATURES_BYTES)];
  const features = Buffer.alloc(FEATURES_BYTES);
  // The header of a lossless picture has its flag for alpha in the same bit.
  if (startsWith(file, "VP8L", FIRST_CHUNK)) features[0] = data[4] & HAS.alpha;
  features.writeUIntLE(columns - 1, 4, 3);
  features.writeUIntLE(rows - 1, 7, 3);
  return [features, file.subarray(FIRST_CHUNK)];
}

/** A file that was just encoded, with the metadata in it. */
export function webpWith(file: Buffer, metadata: Metadata, [rows, columns]: readonly number[]): Buffer {
  const { profile, xmp } = metadata;
  const exif = exifWithResolution(metadata);
  if (!profile && !exif && !xmp) return file;
  const [features, pixels] = split(file, rows, columns);
  features[0] |= (profile ? HAS.profile : 0) | (exif ? HAS.exif : 0) | (xmp ? HAS.xmp : 0);
  const optional = (name: string, data: Uint8Array | undefined): Buffer[] => (data ? [chunk(name, data)] : []);
  const chunks = [...optional("ICCP", profile), pixels, ...optional("EXIF", exif), ...optional("XMP ", xmp)];
  return chunk("RIFF", latin1("WEBP"), chunk("VP8X", features), ...chunks);
}
