// Raw frames with their timestamps, for FFmpeg's input: the least of Matroska that it takes. A bare pipe has no times.
import type { Timing } from "../io/description.ts";
import { latin1 } from "../io/format.ts";
import type { RawLayout } from "./colorspaces.ts";

const IDS = {
  ebml: 0x1a45dfa3,
  docType: 0x4282,
  segment: 0x18538067,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  tracks: 0x1654ae6b,
  trackEntry: 0xae,
  trackNumber: 0xd7,
  trackType: 0x83,
  codec: 0x86,
  defaultDuration: 0x23e383,
  video: 0xe0,
  width: 0xb0,
  height: 0xba,
  pixelFormat: 0x2eb524,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  blockGroup: 0xa0,
  blockDuration: 0x9b,
  block: 0xa1,
} as const;
const UNKNOWN_LENGTH = Buffer.of(0xff);
/** Track 1, at the time of its cluster, with no flags. */
const BLOCK_HEADER = Buffer.of(0x81, 0, 0, 0);

const idOf = (id: number): Buffer => Buffer.from(id.toString(16), "hex");

function eightBytes(number: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(Math.round(number)));
  return bytes;
}

/** An element whose last `more` bytes are written after it. */
function element(id: number, parts: readonly Buffer[], more = 0): Buffer {
  const length = eightBytes(parts.reduce((total, part) => total + part.length, more));
  length[0] = 1;
  return Buffer.concat([idOf(id), length, ...parts]);
}

const number = (id: number, value: number): Buffer => element(id, [eightBytes(value)]);

/** Times are in microseconds. */
export function streamHeader([rows, columns]: RawLayout["size"], tag: Buffer, framesASecond: number): Buffer {
  const video = [number(IDS.width, columns), number(IDS.height, rows), element(IDS.pixelFormat, [tag])];
  const track = [
    number(IDS.trackNumber, 1),
    number(IDS.trackType, 1),
    element(IDS.codec, [latin1("V_UNCOMPRESSED")]),
    number(IDS.defaultDuration, 1e9 / framesASecond),
    element(IDS.video, video),
  ];
  return Buffer.concat([
    element(IDS.ebml, [element(IDS.docType, [latin1("matroska")])]),
    idOf(IDS.segment),
    UNKNOWN_LENGTH,
    element(IDS.info, [number(IDS.timestampScale, 1000)]),
    element(IDS.tracks, [element(IDS.trackEntry, track)]),
  ]);
}

/** What comes before the bytes of a frame. */
export function frameHeader({ start, duration }: Timing, bytes: number): Buffer {
  const block = element(IDS.block, [BLOCK_HEADER], bytes);
  const group = element(IDS.blockGroup, [number(IDS.blockDuration, 1000 * duration), block], bytes);
  return element(IDS.cluster, [number(IDS.timestamp, 1000 * start), group], bytes);
}
