// The kinds of movie file, and what goes into each.
import { startsWith } from "../format.ts";

export interface Container {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly suffixes: readonly string[];
  signature?(head: Buffer): boolean;
  /** FFmpeg's name for it. */
  readonly muxer: string;
  /** The first of these that FFmpeg has is the default. */
  readonly codecs: readonly string[];
  /** Sound in these codecs is copied, and any other is encoded in the first. */
  readonly audio: readonly string[] | "any";
}

const brandOf = (head: Buffer): string => (startsWith(head, "ftyp", 4) ? head.toString("latin1", 8) : "");
/** AVIF and HEIF pictures come in the same boxes as MP4. */
const isPicture = (head: Buffer): boolean => /avi[fs]|mif1|msf1|hei[cx]/.test(brandOf(head));
const isMatroska = (head: Buffer): boolean => startsWith(head, "\x1a\x45\xdf\xa3");
const H264 = ["libx264", "mpeg4"];

export const CONTAINERS: readonly Container[] = [
  {
    name: "quicktime",
    aliases: ["quicktimehw", "quicktimeapple"],
    suffixes: ["mov", "qt"],
    signature: (head) =>
      brandOf(head).startsWith("qt") ||
      (head[0] === 0 && ["moov", "mdat", "wide"].some((box) => startsWith(head, box, 4))),
    muxer: "mov",
    codecs: H264,
    audio: ["aac", "mp3", "ac3", "alac", "pcm_s16le", "pcm_s16be", "pcm_s24le", "pcm_s24be"],
  },
  {
    name: "mp4",
    suffixes: ["mp4", "m4v"],
    signature: (head) => brandOf(head) !== "" && !brandOf(head).startsWith("qt") && !isPicture(head),
    muxer: "mp4",
    codecs: H264,
    audio: ["aac", "mp3", "ac3", "eac3", "alac", "opus"],
  },
  {
    name: "matroska",
    suffixes: ["mkv"],
    signature: (head) => isMatroska(head) && !head.includes("webm"),
    muxer: "matroska",
    codecs: H264,
    audio: "any",
  },
  {
    name: "webm",
    suffixes: ["webm"],
    signature: (head) => isMatroska(head) && head.includes("webm"),
    muxer: "webm",
    codecs: ["libvpx-vp9", "libvpx"],
    audio: ["libopus", "opus", "vorbis"],
  },
  {
    name: "avi",
    suffixes: ["avi"],
    signature: (head) => startsWith(head, "RIFF") && startsWith(head, "AVI ", 8),
    muxer: "avi",
    codecs: ["mpeg4"],
    audio: ["ac3", "mp3", "mp2", "pcm_s16le"],
  },
  {
    name: "mpeg",
    suffixes: ["mpg", "mpeg", "vob"],
    signature: (head) => startsWith(head, "\0\0\x01\xba") || startsWith(head, "\0\0\x01\xb3"),
    muxer: "mpeg",
    codecs: ["mpeg2video"],
    audio: ["mp2", "mp3", "ac3"],
  },
  {
    name: "mpegts",
    suffixes: ["ts", "mts", "m2ts"],
    // A stream usually starts with a table of its programmes or of its services.
    signature: (head) => startsWith(head, "G@\0") || startsWith(head, "G@\x11"),
    muxer: "mpegts",
    codecs: ["libx264", "mpeg2video"],
    audio: ["aac", "mp2", "mp3", "ac3", "eac3"],
  },
];
