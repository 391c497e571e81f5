// The kinds of movie file, and what goes into each.
import { startsWith } from "../io/format.ts";

export interface Container {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly suffixes: readonly string[];
  signature?(head: Buffer): boolean;
  /** FFmpeg's name for it. */
  readonly muxer: string;
  /** The first of these that FFmpeg has is the default. */
  readonly codecs: readonly string[];
  /** The same for HDR, where they differ. Few players take H.264 of 10 bits. */
  readonly hdrCodecs?: readonly string[];
  /** Sound in these codecs is copied. */
  readonly audio: readonly string[];
  /** Other sound goes to the first of these that FFmpeg has and that holds its channels. */
  readonly soundEncoders: readonly string[];
  /** Subtitles in these codecs are copied. Other text is converted to the first. */
  readonly subtitles: readonly string[];
  /** `tags` are the title, the date and the like, and `own tags` those of any name. */
  readonly holds: readonly ("chapters" | "tags" | "own tags" | "colour tags")[];
}

const brandOf = (head: Buffer): string => (startsWith(head, "ftyp", 4) ? head.toString("latin1", 8) : "");
/** AVIF and HEIF pictures come in the same boxes as MP4. */
const isPicture = (head: Buffer): boolean => /avi[fs]|mif1|msf1|hei[cx]/.test(brandOf(head));
const isMatroska = (head: Buffer): boolean => startsWith(head, "\x1a\x45\xdf\xa3");
const H264 = ["libx264", "mpeg4"];
const HEVC = ["libx265", ...H264];
const EVERYTHING = ["chapters", "tags", "own tags", "colour tags"] as const;
const PCM = [
  "pcm_s16le",
  "pcm_s16be",
  "pcm_s24le",
  "pcm_s24be",
  "pcm_s32le",
  "pcm_f32le",
  "pcm_u8",
  "pcm_alaw",
  "pcm_mulaw",
];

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
    hdrCodecs: HEVC,
    audio: ["aac", "mp3", "ac3", "eac3", "alac", ...PCM],
    soundEncoders: ["aac"],
    subtitles: ["mov_text"],
    holds: EVERYTHING,
  },
  {
    name: "mp4",
    suffixes: ["mp4", "m4v"],
    signature: (head) => brandOf(head) !== "" && !brandOf(head).startsWith("qt") && !isPicture(head),
    muxer: "mp4",
    codecs: H264,
    hdrCodecs: HEVC,
    audio: ["aac", "mp3", "ac3", "eac3", "alac", "opus"],
    soundEncoders: ["aac"],
    subtitles: ["mov_text"],
    holds: EVERYTHING,
  },
  {
    name: "matroska",
    suffixes: ["mkv"],
    signature: (head) => isMatroska(head) && !head.includes("webm"),
    muxer: "matroska",
    codecs: H264,
    hdrCodecs: HEVC,
    audio: [
      ..."aac mp2 mp3 ac3 eac3 dts truehd alac flac opus vorbis wavpack tta wmav2 adpcm_ms adpcm_ima_wav".split(" "),
      ...PCM,
    ],
    soundEncoders: ["flac"],
    subtitles: ["subrip", "ass", "webvtt", "dvd_subtitle", "dvb_subtitle", "hdmv_pgs_subtitle"],
    holds: EVERYTHING,
  },
  {
    name: "webm",
    suffixes: ["webm"],
    signature: (head) => isMatroska(head) && head.includes("webm"),
    muxer: "webm",
    codecs: ["libvpx-vp9", "libvpx"],
    audio: ["opus", "vorbis"],
    soundEncoders: ["libopus", "libvorbis", "opus"],
    subtitles: ["webvtt"],
    holds: EVERYTHING,
  },
  {
    name: "avi",
    suffixes: ["avi"],
    signature: (head) => startsWith(head, "RIFF") && startsWith(head, "AVI ", 8),
    muxer: "avi",
    codecs: ["mpeg4"],
    audio: ["ac3", "mp3", "mp2", "pcm_s16le"],
    soundEncoders: ["ac3"],
    subtitles: [],
    holds: ["tags"],
  },
  {
    name: "mpeg",
    suffixes: ["mpg", "mpeg", "vob"],
    signature: (head) => startsWith(head, "\0\0\x01\xba") || startsWith(head, "\0\0\x01\xb3"),
    muxer: "mpeg",
    codecs: ["mpeg2video"],
    audio: ["mp2", "mp3", "ac3", "pcm_dvd"],
    soundEncoders: ["mp2", "ac3"],
    subtitles: ["dvd_subtitle"],
    holds: [],
  },
  {
    name: "mpegts",
    suffixes: ["ts", "mts", "m2ts"],
    // A stream usually starts with a table of its programmes or of its services.
    signature: (head) => startsWith(head, "G@\0") || startsWith(head, "G@\x11"),
    muxer: "mpegts",
    codecs: ["libx264", "mpeg2video"],
    audio: ["aac", "mp2", "mp3", "ac3", "eac3"],
    hdrCodecs: ["libx265", "libx264", "mpeg2video"],
    soundEncoders: ["aac"],
    subtitles: ["dvb_subtitle"],
    holds: [],
  },
];
