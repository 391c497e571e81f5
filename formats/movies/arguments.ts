// FFmpeg's command line for writing a movie.

import { isHdr, UNSPECIFIED } from "../../runtime/picture/gamut.ts";
import type { LumaShares } from "../../runtime/picture/yuv.ts";
import type { MovieOrigin } from "../io/description.ts";
import { containerArgs, type Encoder, hdrArgs, holdsColourTags, pixelFormatFor, qualityArgs } from "./codecs.ts";
import { isYuv, type RawLayout, rawFormatOf } from "./colorspaces.ts";
import { assumedMatrix, BT601, type Colour, isYuvFormat, scalerMatrix, UNTAGGED } from "./colour.ts";
import type { Container } from "./containers.ts";
import type { MovieDestination } from "./destination.ts";
import { QUIET } from "./ffmpeg.ts";
import type { Pace } from "./pace.ts";
import type { Carried } from "./tracks.ts";
import { timingOption, type Version } from "./version.ts";
import { LUMA_SHARES } from "./yuv420.ts";

export interface EncoderSetup {
  readonly container: Container;
  readonly encoder: Encoder;
  /** The frames as they go into the pipe. */
  readonly layout: RawLayout;
  /** Their size in the movie. */
  readonly size: RawLayout["size"];
  /** Whether to write 10 bits where the encoder has both 8 and 10. */
  readonly isDeep: boolean;
  /** A fraction, for frames that come bare at one rate. Otherwise they come in Matroska, each with its time. */
  readonly timing: string | { readonly pace: Pace; readonly version: Version };
  readonly quality: number;
  readonly parameters: ReadonlyMap<string, string>;
  readonly origin?: MovieOrigin;
  /** As ffprobe names it, for interlaced frames. */
  readonly fieldOrder?: string;
  readonly carried?: Carried;
}

/** The matrix and range to convert by, and whether to tag the movie with that matrix. */
function colourFor({ container, encoder, size, origin }: EncoderSetup): Colour & { readonly isTagged: boolean } {
  const given = origin?.colour ?? UNTAGGED;
  // JPEG has a matrix and a range of its own, and VP8 a matrix.
  if (encoder.name === "mjpeg") return { ...given, matrix: 5, isFullRange: true, isTagged: true };
  if (encoder.name === "libvpx" || !origin) return { ...given, matrix: BT601, isFullRange: false, isTagged: true };
  if (!holdsColourTags(encoder, container)) return { ...UNTAGGED, matrix: assumedMatrix(size[0]), isTagged: true };
  const isFullRange = given.isFullRange && /^(libx26|libvpx|libaom|libsvt|ffv1)/.test(encoder.name);
  if (given.matrix !== UNSPECIFIED) return { ...given, isFullRange, isTagged: true };
  // Players differ on untagged video below 720 lines. It stays as it was, unless a new size could change their guess.
  const isAsBefore = isYuvFormat(origin.facts.pixelFormat) && String(size) === String(origin.facts.size);
  return { ...given, matrix: BT601, isFullRange, isTagged: !isAsBefore };
}

const pixelFormatOf = ({ container, encoder, layout, size, isDeep, parameters }: EncoderSetup): string | undefined =>
  parameters.get("pix_fmt") ?? pixelFormatFor(encoder, container, { ...layout, size }, isDeep);

/** The matrix by which the frames of a movie are sent as YUV 4:2:0, where that leaves FFmpeg nothing to convert. */
export function sharesForPlanes(setup: EncoderSetup): LumaShares | undefined {
  const { layout, size, origin, fieldOrder, timing } = setup;
  const { matrix, isFullRange } = colourFor(setup);
  const isPlainRgb = layout.colorspace === "rgb" && layout.depth === 8 && !fieldOrder && typeof timing !== "string";
  const fits = size.every((side, i) => side === layout.size[i] && side % 2 === 0);
  const isUsual = origin && isPlainRgb && fits && !isFullRange && pixelFormatOf(setup) === "yuv420p";
  return isUsual ? LUMA_SHARES[matrix] : undefined;
}

function pictureArgs(setup: EncoderSetup): string[] {
  const { encoder, layout, size, origin, fieldOrder } = setup;
  const pixelFormat = pixelFormatOf(setup);
  const isYuvOut = pixelFormat
    ? isYuvFormat(pixelFormat)
    : !encoder.pixelFormats.some((each) => /rgb|bgr|gbr|pal/.test(each));
  const { matrix, primaries, transfer, isFullRange, isTagged } = colourFor(setup);
  const isFull = isFullRange || pixelFormat?.startsWith("yuvj");
  const scale = [
    `scale=${size[1]}:${size[0]}`,
    // FFmpeg's quick way to halve the colours reads past the end of an odd row.
    ...(layout.size[1] % 2 === 1 ? ["flags=bicubic+full_chroma_inp"] : []),
    ...(isYuv(layout.colorspace) ? ["in_range=full"] : []),
    ...(isYuvOut ? [`out_range=${isFull ? "full" : "limited"}`, `out_color_matrix=${scalerMatrix(matrix)}`] : []),
    ...(fieldOrder ? ["interl=1"] : []),
  ];
  const tags = {
    ...(isYuvOut && { colorspace: isTagged ? matrix : UNSPECIFIED }),
    color_primaries: primaries,
    color_trc: transfer,
  };
  // Old versions take the tags from their options, and new ones from the frames.
  const filters = [
    sharesForPlanes(setup) ? "setparams=range=tv" : scale.join(":"),
    ...(pixelFormat ? [`format=${pixelFormat}`] : []),
    `setsar=${origin?.facts.pixelAspect ?? 1}`,
    `setparams=${Object.entries(tags)
      .map((pair) => pair.join("="))
      .join(":")}`,
    ...(fieldOrder ? [`setfield=${fieldOrder[0]}ff`] : []),
  ];
  return [
    ...["-vf", filters.join(",")],
    ...(pixelFormat ? ["-pix_fmt:v", pixelFormat] : []),
    ...Object.entries(tags).flatMap(([key, value]) => (value === UNSPECIFIED ? [] : [`-${key}:v`, String(value)])),
    ...(isYuvOut && isFull ? ["-color_range:v", "pc"] : []),
    ...(fieldOrder ? ["-flags:v", "+ilme+ildct", "-field_order:v", fieldOrder] : []),
    ...hdrArgs(encoder, origin && isHdr(origin.colour) ? origin.facts.mastering : undefined),
  ];
}

/** Whether the last frame must be sent once more, just before its end, for the movie to last as long as it should. */
export function needsPadding({ timing, container }: EncoderSetup): boolean {
  if (typeof timing === "string") return false;
  const { pace, version } = timing;
  // Only MP4 and QuickTime heed a duration that a filter has set.
  const takesDuration = version.keepsDurations || (version.canSetDurations && ["mov", "mp4"].includes(container.muxer));
  return pace.isFixed || !takesDuration;
}

function timingArgs(setup: EncoderSetup): string[] {
  const { timing } = setup;
  if (typeof timing === "string") return [];
  const { pace, version } = timing;
  if (pace.isFixed) return [timingOption(version), "cfr", "-r", pace.framerate];
  const args = [timingOption(version), "passthrough", "-enc_time_base:v", `1/${pace.timescale}`];
  if (!pace.last) return args;
  // With frames stored out of order, MP4 would give the long wait of one to another.
  args.push("-bf:v", "0");
  if (needsPadding(setup) || version.keepsDurations) return args;
  const [start, duration] = [pace.last.start - 0.5, pace.last.duration].map((each) => (each / 1000).toFixed(6));
  return [...args, "-bsf:v", `setts=pts=PTS:dts=DTS:duration=if(gte(PTS*TB\\,${start})\\,${duration}/TB\\,DURATION)`];
}

function frameInputArgs({ layout, timing }: EncoderSetup): string[] {
  if (typeof timing !== "string") return ["-f", "matroska", "-probesize", "32", "-i", "pipe:0"];
  return [
    ...["-f", "rawvideo", "-pixel_format", rawFormatOf(layout)],
    ...["-video_size", `${layout.size[1]}x${layout.size[0]}`, "-framerate", timing, "-i", "pipe:0"],
  ];
}

export function muxerArgs({ container, carried, origin }: EncoderSetup, canSeek: boolean): string[] {
  const movflags = [
    ...(canSeek ? [] : ["frag_keyframe", "empty_moov", "delay_moov"]),
    ...(origin && origin.colour.matrix !== UNSPECIFIED ? ["write_colr"] : []),
    ...(carried?.movflags ?? []),
  ];
  const takesFlags = movflags.length > 0 && ["mov", "mp4"].includes(container.muxer);
  // Matroska would otherwise get random identifiers, and two runs would not give the same file.
  return [...(takesFlags ? ["-movflags", movflags.join("+")] : []), "-fflags", "+bitexact", "-f", container.muxer];
}

export function encodingArgs(setup: EncoderSetup, { url, canSeek }: MovieDestination): string[] {
  const { container, encoder, quality, parameters, carried } = setup;
  const setsRate = ["b", "q", "qp", "crf"].some((key) => parameters.has(key));
  return [
    ...[...QUIET, ...frameInputArgs(setup), ...(carried?.input ?? []), ...(carried?.output ?? [])],
    ...["-c:v", encoder.name, ...pictureArgs(setup), ...timingArgs(setup)],
    ...(setsRate ? [] : qualityArgs(encoder, quality)),
    ...[...parameters].flatMap(([key, value]) => [`-${key}:v`, value]),
    ...containerArgs(encoder, container, setup.layout.colorspace.length === 4),
    ...[...muxerArgs(setup, canSeek), "-y", url, ...(carried?.after ?? [])],
  ];
}
