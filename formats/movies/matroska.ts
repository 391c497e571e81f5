// Raw frames and samples with their timestamps, for FFmpeg's input: the least of Matroska that it takes. A bare pipe has no times.
import type { Timing } from "../io/description.ts";
import { latin1 } from "../io/latin1.ts";
import type { SampleFormat } from "../media.ts";
import type { Views } from "./probe.ts";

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
  stereoMode: 0x53b8,
  projection: 0x7670,
  projectionType: 0x7671,
  projectionPrivate: 0x7672,
  yaw: 0x7673,
  pitch: 0x7674,
  roll: 0x7675,
  audio: 0xe1,
  sampleRate: 0xb5,
  channels: 0x9f,
  bitDepth: 0x6264,
  simpleBlock: 0xa3,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  blockGroup: 0xa0,
  blockDuration: 0x9b,
  block: 0xa1,
} as const;
const UNKNOWN_LENGTH = Buffer.of(0xff);
/** Track 1, at the time of its cluster, with no flags. */
const BLOCK_HEADER = Buffer.of(0x81, 0, 0, 0);

/** Track 2, at the time of its cluster, as a key frame. */
const SOUND_HEADER = Buffer.of(0x82, 0, 0, 0x80);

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

function float(id: number, value: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(value);
  return element(id, [bytes]);
}

/** FFmpeg passes these on from its input to the encoded track, and has no option for them. */
function viewElements({ stereoMode, sphere }: Views = {}): Buffer[] {
  const stereo = stereoMode === undefined ? [] : [number(IDS.stereoMode, stereoMode)];
  if (!sphere) return stereo;
  const { isCube, fields, pose } = sphere;
  // A word of version and flags comes first.
  const words = [0, ...fields].map((field) => eightBytes(field).subarray(4));
  const angles = [IDS.yaw, IDS.pitch, IDS.roll].map((id, i) => float(id, pose[i]));
  const projection = [number(IDS.projectionType, isCube ? 2 : 1), element(IDS.projectionPrivate, words), ...angles];
  return [...stereo, element(IDS.projection, projection)];
}

export interface PictureTrack {
  readonly size: readonly [rows: number, columns: number];
  readonly tag: Buffer;
  /** The milliseconds of a frame. */
  readonly step: number;
  readonly views?: Views;
}

/** Times are in microseconds. */
export function streamHeader({ size: [rows, columns], tag, step, views }: PictureTrack, sound?: SampleFormat): Buffer {
  const track = (type: 1 | 2, codec: string, ...rest: Buffer[]): Buffer =>
    element(IDS.trackEntry, [
      number(IDS.trackNumber, type),
      number(IDS.trackType, type),
      element(IDS.codec, [latin1(codec)]),
      ...rest,
    ]);
  const video = [
    number(IDS.width, columns),
    number(IDS.height, rows),
    element(IDS.pixelFormat, [tag]),
    ...viewElements(views),
  ];
  const tracks = [track(1, "V_UNCOMPRESSED", number(IDS.defaultDuration, 1e6 * step), element(IDS.video, video))];
  if (sound) {
    const audio = [float(IDS.sampleRate, sound.rate), number(IDS.channels, sound.channels), number(IDS.bitDepth, 32)];
    tracks.push(track(2, "A_PCM/FLOAT/IEEE", element(IDS.audio, audio)));
  }
  return Buffer.concat([
    element(IDS.ebml, [element(IDS.docType, [latin1("matroska")])]),
    idOf(IDS.segment),
    UNKNOWN_LENGTH,
    element(IDS.info, [number(IDS.timestampScale, 1000)]),
    element(IDS.tracks, tracks),
  ]);
}

/** What comes before the bytes of a frame. */
export function frameHeader({ start, duration }: Timing, bytes: number): Buffer {
  const block = element(IDS.block, [BLOCK_HEADER], bytes);
  const group = element(IDS.blockGroup, [number(IDS.blockDuration, 1000 * duration), block], bytes);
  return element(IDS.cluster, [number(IDS.timestamp, 1000 * start), group], bytes);
}

/** Interleaved samples that start at that many milliseconds. */
export function soundBlock(start: number, { buffer, byteOffset, byteLength }: Float32Array): Buffer {
  const block = element(IDS.simpleBlock, [SOUND_HEADER, Buffer.from(buffer, byteOffset, byteLength)]);
  return element(IDS.cluster, [number(IDS.timestamp, 1000 * start), block]);
}
