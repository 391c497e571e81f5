// From the name of a codec to an encoder of FFmpeg's and its arguments.
import { fail, suggestion } from "../../runtime/index.ts";
import type { RawLayout } from "./colorspaces.ts";
import type { Container } from "./containers.ts";
import { begin, outputOf } from "./ffmpeg.ts";
import { bitsOf, type Mastering } from "./probe.ts";

export interface Encoder {
  /** What it was asked for by. */
  readonly codec: string;
  readonly name: string;
  readonly pixelFormats: readonly string[];
  /** What `parameter` may set. */
  readonly options: readonly string[];
}

/** QuickTime's names for what FFmpeg has under another. */
const SYNONYMS = new Map(
  Object.entries({ raw: "rawvideo", yuv2: "rawvideo", jpeg: "mjpeg", h265: "hevc", rle: "qtrle" }),
);
/** For these it has no encoder, or not in every build. */
const NEAREST = new Map(
  Object.entries({
    mjpa: "mjpeg",
    mjpb: "mjpeg",
    mjpegb: "mjpeg",
    divx: "mpeg4",
    xvid: "mpeg4",
    libxvid: "mpeg4",
    dv: "dvvideo",
    h264: "mpeg4",
    libx264: "mpeg4",
    libopenh264: "h264",
    hevc: "h264",
    libx265: "h264",
    av1: "vp9",
    vp9: "vp8",
  }),
);
const COMMON_OPTIONS = [
  "b",
  "bf",
  "bufsize",
  "g",
  "level",
  "maxrate",
  "minrate",
  "pix_fmt",
  "profile",
  "q",
  "qmax",
  "qmin",
  "threads",
];

const described = new Map<string, Omit<Encoder, "codec"> | undefined>();

/** The questions that FFmpeg is still answering. */
const asked = new Map<string, () => string>();

/** For the name of a codec, it lists all its encoders, the best first. */
const askAbout = (wanted: string): (() => string) =>
  /^\w[\w-]*$/.test(wanted) ? begin("ffmpeg", ["-h", `encoder=${wanted}`]) : () => "";

/** Asks about the encoder that `encoderFor` will most likely want, so that FFmpeg starts while the input is opened. */
export function anticipateEncoder(codec: string | undefined, container: Container): void {
  const wanted = codec === undefined ? container.codecs[0] : (SYNONYMS.get(codec) ?? codec);
  try {
    if (!described.has(wanted) && !asked.has(wanted)) asked.set(wanted, askAbout(wanted));
  } catch {
    // `encoderFor` asks again, and its caller names the file.
  }
}

function describe(wanted: string): Omit<Encoder, "codec"> | undefined {
  if (!described.has(wanted)) {
    const answer = asked.get(wanted) ?? askAbout(wanted);
    asked.delete(wanted);
    const [, text] = answer().split(/^Encoder /m);
    const isVideo = text !== undefined && !/Supported sample formats/.test(text);
    const found = isVideo && {
      name: text.split(" ")[0],
      pixelFormats: /Supported pixel formats: (.*)/.exec(text)?.[1].split(" ") ?? [],
      options: [...COMMON_OPTIONS, ...Array.from(text.matchAll(/^ {2}-(\S+)/gm), ([, option]) => option)],
    };
    described.set(wanted, found || undefined);
  }
  return described.get(wanted);
}

export function encoderFor(
  codec: string | undefined,
  container: Container,
  warn: (problem: string) => void,
  isHdr = false,
): Encoder {
  if (codec === undefined) {
    const usual = (isHdr ? container.hdrCodecs : undefined) ?? container.codecs;
    const name = usual.find(describe) ?? fail(`this FFmpeg has no encoder for ${container.name}`);
    return encoderFor(name, container, warn);
  }
  const own = SYNONYMS.get(codec) ?? codec;
  for (let name: string | undefined = own; name; name = NEAREST.get(name)) {
    const found = describe(name);
    if (found && name !== own) warn(`FFmpeg has no encoder for ${codec}, so its nearest, ${found.name}, is used`);
    if (found) return { ...found, codec };
  }
  const names = Array.from(outputOf("ffmpeg", ["-encoders"]).matchAll(/^ V\S{5} (\w\S*)/gm), ([, name]) => name);
  const known = [...SYNONYMS.keys(), ...NEAREST.keys(), ...names];
  return fail(
    `FFmpeg has no encoder for ${codec}${suggestion(codec, known) || "; `ffmpeg -encoders` lists those that it has"}`,
  );
}

export const holdsTenBits = ({ pixelFormats }: Encoder): boolean => pixelFormats.some((format) => bitsOf(format) >= 10);

export function holdsColourTags({ name }: Encoder, { holds }: Container): boolean {
  return holds.includes("colour tags") || /^(libx26|libvpx-vp9|mpeg2video|prores)/.test(name);
}

/** H.264 codes fields of 4:2:0 only in pairs of two rows. */
export function holdsFields({ name }: Encoder, { muxer }: Container, rows: number): boolean {
  if (name === "libx264") return rows % 4 === 0;
  if (/^(mpeg2video|mpeg4|prores|dvvideo|dnxhd|ffv1)/.test(name)) return true;
  return !name.startsWith("lib") && name !== "mpeg1video" && ["mov", "matroska"].includes(muxer);
}

export function keepsAlpha({ codec, name, pixelFormats }: Encoder, { muxer }: Container): boolean {
  if (name.startsWith("libvpx")) return muxer === "webm" || muxer === "matroska";
  if (SYNONYMS.get(codec) === "rawvideo" || codec === "rawvideo") return codec !== "yuv2" && muxer !== "mp4";
  return pixelFormats.some((format) => /^(rgba|bgra|argb|gbrap|yuva4[24][24])/.test(format));
}

/** The format to encode, where FFmpeg's own choice would not play everywhere. */
export function pixelFormatFor(
  { codec, name, pixelFormats }: Encoder,
  { muxer }: Container,
  layout: RawLayout,
  isDeep: boolean,
): string | undefined {
  const hasAlpha = layout.colorspace.length === 4;
  if (codec === "yuv2") return "yuyv422";
  if (name === "rawvideo") return muxer === "mov" ? (hasAlpha ? "argb" : "rgb24") : hasAlpha ? "bgra" : "bgr24";
  if (name === "mjpeg") return "yuvj420p";
  const isLossless = /^(ffv1|ffvhuff|huffyuv|utvideo|magicyuv|jpeg2000|tiff)$/.test(name);
  if (isLossless || !pixelFormats.includes("yuv420p")) return undefined;
  if (hasAlpha && pixelFormats.includes("yuva420p")) return "yuva420p";
  // These two cannot halve an odd side for their colours.
  const format = /^libx26[45]$/.test(name) && layout.size.some((side) => side % 2 === 1) ? "yuv444p" : "yuv420p";
  return isDeep && pixelFormats.includes(`${format}10le`) ? `${format}10le` : format;
}

/** x265 also needs telling to keep quiet, or the cause of a fault would be lost among its lines. */
export function hdrArgs({ name }: Encoder, { display, light }: Mastering = {}): string[] {
  const given = (pairs: Record<string, string | undefined>): string[] =>
    Object.entries(pairs).flatMap(([key, value]) => (value ? [`${key}=${value}`] : []));
  if (name === "libx265")
    return ["-x265-params:v", given({ "log-level": "error", "master-display": display, "max-cll": light }).join(":")];
  const parameters = name === "libx264" ? given({ "mastering-display": display, cll: light }) : [];
  return parameters.length > 0 ? ["-x264-params:v", parameters.join(":")] : [];
}

/** A quality of 1…100, in each encoder's own terms. */
export function qualityArgs({ name }: Encoder, quality: number): string[] {
  const scale = (best: number, worst: number): string =>
    String(Math.round(best + ((worst - best) * (100 - quality)) / 99));
  if (/^libx26[45]$/.test(name)) return ["-crf:v", scale(12, 51), "-preset:v", "veryfast"];
  if (name === "libvpx-vp9") return ["-crf:v", scale(15, 63), "-b:v", "0", "-cpu-used:v", "4", "-row-mt:v", "1"];
  if (name === "libvpx") return ["-crf:v", scale(4, 63), "-b:v", "50M", "-cpu-used:v", "4"];
  return /^(mjpeg|mpeg[124]|msmpeg4|h263|flv|wmv)/.test(name) ? ["-qmin:v", "1", "-q:v", scale(1, 16)] : [];
}

/** What a container needs before it takes a codec. */
export function containerArgs({ codec, name }: Encoder, { muxer }: Container, hasAlpha: boolean): string[] {
  if (name === "rawvideo" && muxer === "matroska") return ["-allow_raw_vfw", "1"];
  // Apple's players take HEVC only under this tag.
  if (name === "libx265" && (muxer === "mov" || muxer === "mp4")) return ["-tag:v", "hvc1"];
  // VP8 cannot code alpha together with its hidden frames.
  if (name === "libvpx" && hasAlpha) return ["-auto-alt-ref:v", "0"];
  return codec === "yuv2" && muxer === "mov" ? ["-tag:v", "yuv2"] : [];
}
