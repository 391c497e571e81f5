// From the name of a codec to an encoder of FFmpeg's and its arguments.
import { fail, suggestion } from "../../runtime/index.ts";
import type { Container } from "./containers.ts";
import { begin, outputOf } from "./ffmpeg.ts";
import { pixelsOf } from "./pixel-formats.ts";
import type { Mastering } from "./probe.ts";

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

export function encoderNamed(name: string): Encoder | undefined {
  const found = describe(name);
  return found && { ...found, codec: name };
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

export const holdsTenBits = ({ pixelFormats }: Encoder): boolean =>
  pixelFormats.some((format) => pixelsOf(format).bits >= 10);

export function holdsColourTags({ name }: Encoder, { holds }: Container): boolean {
  return holds.includes("colour tags") || /^(libx26|libvpx-vp9|mpeg2video|prores)/.test(name);
}

export const holdsFullRange = ({ name }: Encoder): boolean => /^(libx26|libvpx|libaom|libsvt|ffv1)/.test(name);

/** H.264 codes fields of 4:2:0 only in pairs of two rows. */
export function holdsFields({ name }: Encoder, { muxer }: Container, rows: number): boolean {
  if (name === "libx264") return rows % 4 === 0;
  if (/^(mpeg2video|mpeg4|prores|dvvideo|dnxhd|ffv1)/.test(name)) return true;
  return !name.startsWith("lib") && name !== "mpeg1video" && ["mov", "matroska"].includes(muxer);
}

export function keepsAlpha({ codec, name, pixelFormats }: Encoder, { muxer }: Container): boolean {
  if (name.startsWith("libvpx")) return muxer === "webm" || muxer === "matroska";
  if (SYNONYMS.get(codec) === "rawvideo" || codec === "rawvideo") return codec !== "yuv2" && muxer !== "mp4";
  return pixelFormats.some((format) => pixelsOf(format).hasAlpha);
}

/** The format to encode, where FFmpeg's own choice would not play everywhere. */
export function pixelFormatFor(
  { codec, name, pixelFormats }: Encoder,
  { muxer }: Container,
  hasAlpha: boolean,
  isDeep: boolean,
): string | undefined {
  if (codec === "yuv2") return "yuyv422";
  if (name === "rawvideo") return muxer === "mov" ? (hasAlpha ? "argb" : "rgb24") : hasAlpha ? "bgra" : "bgr24";
  if (name === "mjpeg") return "yuvj420p";
  const isLossless = /^(ffv1|ffvhuff|huffyuv|utvideo|magicyuv|jpeg2000|tiff)$/.test(name);
  if (isLossless || !pixelFormats.includes("yuv420p")) return undefined;
  if (hasAlpha && pixelFormats.includes("yuva420p")) return "yuva420p";
  return isDeep && pixelFormats.includes("yuv420p10le") ? "yuv420p10le" : "yuv420p";
}

/** An encoder's options, without their dashes. */
export type EncoderOptions = Readonly<Record<string, string>>;

/** Adds to an encoder's options the display that HDR was made for. */
export function withMastering(
  { name }: Encoder,
  options: EncoderOptions,
  { display, light }: Mastering = {},
): EncoderOptions {
  const added = (key: string, pairs: Record<string, string | undefined>): EncoderOptions => {
    const given = Object.entries(pairs).flatMap(([each, value]) => (value ? [`${each}=${value}`] : []));
    const all = [...(options[key] ? [options[key]] : []), ...given].join(":");
    return all ? { ...options, [key]: all } : options;
  };
  // x265 also needs telling to keep quiet, or the cause of a fault would be lost among its lines.
  if (name === "libx265")
    return added("x265-params", { "log-level": "error", "master-display": display, "max-cll": light });
  return name === "libx264" ? added("x264-params", { "mastering-display": display, cll: light }) : options;
}

/** What makes an encoder quick enough to keep up with a filter. */
export function speedOptions({ name }: Encoder): EncoderOptions {
  if (name.startsWith("libx26")) return { preset: "veryfast" };
  if (name === "libsvtav1") return { preset: "8" };
  if (name === "libvpx") return { "cpu-used": "4" };
  return name === "libvpx-vp9" || name === "libaom-av1"
    ? { "cpu-used": name === "libaom-av1" ? "8" : "4", "row-mt": "1" }
    : {};
}

/** A quality of 1…100, in each encoder's own terms. */
export function qualityOptions({ name, options }: Encoder, quality: number): EncoderOptions {
  const scale = (best: number, worst: number): string =>
    String(Math.round(best + ((worst - best) * (100 - quality)) / 99));
  if (name.startsWith("libx26")) return { crf: scale(12, 51) };
  if (name === "libvpx-vp9" || name === "libaom-av1") return { crf: scale(15, 63), b: "0" };
  if (name === "libsvtav1") return { [options.includes("crf") ? "crf" : "qp"]: scale(15, 63) };
  if (name === "libvpx") return { crf: scale(4, 63), b: "50M" };
  return /^(mjpeg|mpeg[124]|msmpeg4|h263|flv|wmv|svq1)/.test(name) ? { qmin: "1", q: scale(1, 16) } : {};
}

/** What a container needs before it takes a codec. */
export function containerOptions({ codec, name }: Encoder, { muxer }: Container, hasAlpha: boolean): EncoderOptions {
  // Apple's players take HEVC only under this tag.
  if (name === "libx265" && (muxer === "mov" || muxer === "mp4")) return { tag: "hvc1" };
  // VP8 cannot code alpha together with its hidden frames.
  if (name === "libvpx" && hasAlpha) return { "auto-alt-ref": "0" };
  return codec === "yuv2" && muxer === "mov" ? { tag: "yuv2" } : {};
}
