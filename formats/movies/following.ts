// The encoder by which a movie that stays in its format is coded as it was.
import type { MovieOrigin } from "../io/description.ts";
import { type Encoder, encoderNamed } from "./codecs.ts";
import type { Container } from "./containers.ts";
import { Child, inputArgs } from "./ffmpeg.ts";
import { isPlain, nearestFormat, type Pixels, pixelsOf } from "./pixel-formats.ts";
import type { Facts } from "./probe.ts";

export interface Coding {
  readonly encoder: Encoder;
  /** Without one, FFmpeg chooses. */
  readonly pixelFormat: string | undefined;
  /** The encoder's options for its profile, or for losing nothing. */
  readonly options?: Readonly<Record<string, string>>;
  readonly isLossless?: boolean;
}

/** Where FFmpeg's first encoder for a codec is not the one to use, or does not take every picture. */
const ENCODERS: Readonly<Record<string, readonly string[]>> = {
  h264: ["libx264", "libx264rgb"],
  hevc: ["libx265"],
  vp8: ["libvpx"],
  vp9: ["libvpx-vp9"],
  av1: ["libsvtav1", "libaom-av1"],
  prores: ["prores_aw"],
  hap: ["hap"],
};
const ALWAYS_LOSSLESS =
  /^(ffv1|ffvhuff|huffyuv|utvideo|magicyuv|lagarith|rawvideo|png|qtrle|tiff|zlib|zmbv|tscc|fraps|cllc|jpegls|ljpeg|[vr]210|r10k|v[34]0\d|v410|yuv4)$/;
/** For a codec that may be lossless: the field of its headers that says so, and the value that it then has. */
const LOSSLESS_MARKS: Readonly<Record<string, readonly [field: string, value: string]>> = {
  h264: ["qpprime_y_zero_transform_bypass_flag", "1"],
  hevc: ["transquant_bypass_enabled_flag", "1"],
  vp9: ["base_q_idx", "0"],
  av1: ["base_q_idx", "0"],
};
const LOSSLESS_OPTIONS: Readonly<Record<string, Record<string, string>>> = {
  libx264: { qp: "0" },
  libx264rgb: { qp: "0" },
  libx265: { "x265-params": "lossless=1" },
  "libvpx-vp9": { lossless: "1" },
  "libaom-av1": { crf: "0", "aom-params": "lossless=1" },
};
/** These take pictures of any size and rate, and so need no trial. */
const TOLERANT = /^(libx264|libvpx|mpeg4$|ffv1$|mjpeg$|png$|qtrle$|prores)/;
/** In the order of their profiles. */
const PRORES_TAGS = ["apco", "apcs", "apcn", "apch", "ap4h", "ap4x"];

const succeeds = (...args: string[]): boolean =>
  new Child("ffmpeg", ["-nostdin", ...args, "-f", "null", "-"]).end().isSuccess;

export function isLossless(path: string, { codec, profile, stream }: Facts): boolean {
  const [field, value] = LOSSLESS_MARKS[codec] ?? [];
  if (!field || (codec === "h264" && !profile.includes("4:4:4"))) return ALWAYS_LOSSLESS.test(codec);
  const traced = ["-map", `0:${stream}`, "-c", "copy", "-frames:v", "4", "-bsf:v", "trace_headers", "-f", "null", "-"];
  const { log } = new Child("ffmpeg", ["-nostdin", "-hide_banner", ...inputArgs(path), ...traced]).end();
  const found = Array.from(log.matchAll(new RegExp(` ${field} +[01]+ = (\\d+)`, "g")), ([, each]) => each);
  return found.length > 0 && found.every((each) => each === value);
}

function profileOf({ name }: Encoder, { tag, profile }: Facts, { bits, chroma }: Pixels): Record<string, string> {
  if (name.startsWith("prores")) {
    const own = PRORES_TAGS.indexOf(tag);
    return { profile: String(chroma === "444" ? Math.max(4, own) : own < 0 ? 3 : Math.min(3, own)) };
  }
  if (name !== "dnxhd") return {};
  // DNxHR is the same codec without DNxHD's table of sizes and bit rates.
  const kind = chroma === "444" ? "444" : bits > 8 ? "hqx" : (/^DNXHR (LB|SQ)$/.exec(profile)?.[1] ?? "hq");
  return { profile: `dnxhr_${kind.toLowerCase()}` };
}

function takes(
  { encoder, pixelFormat, options = {} }: Coding,
  [rows, columns]: readonly number[],
  rate: string,
): boolean {
  const source = ["-f", "lavfi", "-i", `color=r=${rate},format=rgb24,scale=${columns}:${rows}`, "-frames:v", "1"];
  const own = Object.entries({ c: encoder.name, ...(pixelFormat && { pix_fmt: pixelFormat }), ...options });
  return TOLERANT.test(encoder.name) || succeeds(...source, ...own.flatMap(([key, value]) => [`-${key}:v`, value]));
}

export interface Wish {
  readonly pixels: Pixels;
  readonly isLossless: boolean;
  /** The size at which an encoder would get the pictures. */
  sizeFor(coding: Coding): readonly number[];
}

/** Nothing if the format changes, or if this FFmpeg cannot encode such pictures in that codec. */
export function codingLike(origin: MovieOrigin, container: Container, wish: Wish): Coding | undefined {
  const { facts, framerate } = origin;
  const { pixels, isLossless } = wish;
  // WebM is a kind of Matroska.
  if (origin.container !== container.name && `${origin.container} ${container.name}` !== "webm matroska")
    return undefined;
  const standIns = isLossless
    ? container.muxer === "mov"
      ? ["png"]
      : container.muxer === "mp4"
        ? ENCODERS.h264
        : ["ffv1"]
    : [];
  for (const name of [...(ENCODERS[facts.codec] ?? [facts.codec]), ...standIns]) {
    const encoder = encoderNamed(name);
    if (!encoder || (isLossless && !LOSSLESS_OPTIONS[name] && !ALWAYS_LOSSLESS.test(name))) continue;
    const isRaw = name === "rawvideo";
    const formats = isRaw ? [facts.pixelFormat, container.muxer === "mov" ? "argb" : "bgra"] : encoder.pixelFormats;
    const pixelFormat = nearestFormat(formats, pixels, facts.pixelFormat);
    if (!pixelFormat && formats.some(isPlain)) continue;
    const has = pixelFormat ? pixelsOf(pixelFormat) : pixels;
    const isLess = has.bits < pixels.bits || has.model !== pixels.model || has.chroma !== pixels.chroma;
    if (isLess && ENCODERS[facts.codec]?.slice(0, -1).includes(name) && pixels.model !== "grey") continue;
    const options = { ...profileOf(encoder, facts, has), ...(isLossless && LOSSLESS_OPTIONS[name]) };
    const coding = { encoder, pixelFormat, options, isLossless };
    if (takes(coding, wish.sizeFor(coding), framerate)) return coding;
  }
  return undefined;
}
