import { startsWith } from "../format.ts";
import { type Carrier, latin1, readWithSharp } from "./carrier.ts";

const FIRST_CHUNK = 12;
const FEATURES_BYTES = 10;
const [HAS_PROFILE, HAS_ALPHA, HAS_EXIF] = [0x20, 0x10, 0x08];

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
  if (startsWith(file, "VP8L", FIRST_CHUNK)) features[0] = data[4] & HAS_ALPHA;
  features.writeUIntLE(columns - 1, 4, 3);
  features.writeUIntLE(rows - 1, 7, 3);
  return [features, file.subarray(FIRST_CHUNK)];
}

export const webpCarrier: Carrier = {
  read: readWithSharp,
  isGrey: () => false,
  embed(file, { exif, profile }, { rows, columns }) {
    const [features, pixels] = split(file, rows, columns);
    features[0] |= (profile ? HAS_PROFILE : 0) | (exif ? HAS_EXIF : 0);
    const before = profile ? [chunk("ICCP", profile)] : [];
    const after = exif ? [chunk("EXIF", exif)] : [];
    return [chunk("RIFF", latin1("WEBP"), chunk("VP8X", features), ...before, pixels, ...after)];
  },
};
