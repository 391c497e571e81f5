// FFmpeg's command line for writing a movie.

import { fail } from "../../runtime/index.ts";
import { isHdr, UNSPECIFIED } from "../../runtime/picture/gamut.ts";
import type { LumaShares } from "../../runtime/picture/yuv.ts";
import {
  containerOptions,
  type EncoderOptions,
  holdsColourTags,
  holdsFullRange,
  qualityOptions,
  speedOptions,
  withMastering,
} from "./codecs.ts";
import { isYuv } from "./colorspaces.ts";
import { assumedMatrix, BT601, type Colour, isYuvFormat, scalerMatrix, UNTAGGED } from "./colour.ts";
import type { MovieDestination } from "./destination.ts";
import { QUIET } from "./ffmpeg.ts";
import type { EncoderSetup } from "./setup.ts";
import { soundEncoderFor } from "./tracks.ts";
import { ffmpegVersion, timingOption } from "./version.ts";
import { LUMA_SHARES } from "./yuv420.ts";

const BIT_RATE_PER_CHANNEL = 128_000;
const MAX_BIT_RATE = 384_000;

/** Options for the first picture track alone, since a cover is a picture track too. */
const forPictures = (options: EncoderOptions): string[] =>
  Object.entries(options).flatMap(([key, value]) => [`-${key}:v:0`, value]);

/** The matrix and range to convert by, and whether to tag the movie with that matrix. */
function colourFor({ container, encoder, size, origin }: EncoderSetup): Colour & { readonly isTagged: boolean } {
  const given = origin?.colour ?? UNTAGGED;
  // JPEG has a matrix and a range of its own, and VP8 a matrix.
  if (encoder.name === "mjpeg") return { ...given, matrix: 5, isFullRange: true, isTagged: true };
  if (encoder.name === "libvpx") return { ...given, matrix: BT601, isFullRange: false, isTagged: true };
  if (!origin || !holdsColourTags(encoder, container))
    return { ...UNTAGGED, matrix: assumedMatrix(size[0]), isTagged: true };
  const isFullRange = given.isFullRange && holdsFullRange(encoder);
  if (given.matrix !== UNSPECIFIED) return { ...given, isFullRange, isTagged: true };
  // Players differ on untagged video below 720 lines. It stays as it was, unless a new size could change their guess.
  const isAsBefore = isYuvFormat(origin.facts.pixelFormat) && String(size) === String(origin.facts.size);
  return { ...given, matrix: BT601, isFullRange, isTagged: !isAsBefore };
}

/** The matrix by which the frames of a movie are sent as YUV 4:2:0, where that leaves FFmpeg nothing to convert. */
export function sharesForPlanes(setup: EncoderSetup): LumaShares | undefined {
  const { layout, size, fieldOrder, pixelFormat } = setup;
  const { matrix, isFullRange } = colourFor(setup);
  const isPlainRgb = layout.colorspace === "rgb" && layout.depth === 8 && !layout.planar && !fieldOrder;
  const fits = size.every((side, i) => side === layout.size[i] && side % 2 === 0);
  return isPlainRgb && fits && !isFullRange && pixelFormat === "yuv420p" ? LUMA_SHARES[matrix] : undefined;
}

function pictureOptions(setup: EncoderSetup): EncoderOptions {
  const { encoder, layout, size, origin, fieldOrder, pixelFormat } = setup;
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
    ...(isYuvOut
      ? [
          `out_range=${isFull || layout.planar?.isFullRange ? "full" : "limited"}`,
          `out_color_matrix=${scalerMatrix(matrix)}`,
        ]
      : []),
    ...(fieldOrder ? ["interl=1"] : []),
  ];
  const tags = {
    ...(isYuvOut && { colorspace: isTagged ? matrix : UNSPECIFIED }),
    color_primaries: primaries,
    color_trc: transfer,
  };
  // Old versions take the tags from their options, and new ones from the frames.
  const filters = [
    layout.planar || sharesForPlanes(setup)
      ? `setparams=range=${isFull || layout.planar?.isFullRange ? "pc" : "tv"}`
      : scale.join(":"),
    ...(pixelFormat ? [`format=${pixelFormat}`] : []),
    `setsar=${origin?.facts.pixelAspect ?? 1}`,
    `setparams=${Object.entries(tags)
      .map((pair) => pair.join("="))
      .join(":")}`,
    ...(fieldOrder ? [`setfield=${fieldOrder[0]}ff`] : []),
  ];
  const stated = Object.entries(tags).flatMap(([key, value]) => (value === UNSPECIFIED ? [] : [[key, String(value)]]));
  return {
    filter: filters.join(","),
    ...(pixelFormat && { pix_fmt: pixelFormat }),
    ...Object.fromEntries(stated),
    ...(isYuvOut && isFull && { color_range: "pc" }),
    ...(fieldOrder && { flags: "+ilme+ildct", field_order: fieldOrder }),
  };
}

export const isIsoFile = ({ container }: EncoderSetup): boolean => ["mov", "mp4"].includes(container.muxer);

/** Whether the last frame must be sent once more, just before its end, for the movie to last as long as it should. */
export function needsPadding(setup: EncoderSetup): boolean {
  const { keepsDurations, canSetDurations } = ffmpegVersion();
  // Only MP4 and QuickTime heed a duration that a filter has set.
  return setup.pace.isFixed || !(keepsDurations || (canSetDurations && isIsoFile(setup)));
}

function timingArgs(setup: EncoderSetup): string[] {
  const { pace, carried } = setup;
  if (!pace.isTimed) return forPictures({ r: pace.framerate });
  const version = ffmpegVersion();
  if (pace.isFixed) return [timingOption(version), "cfr", ...forPictures({ r: pace.framerate })];
  const args = [timingOption(version), "passthrough", ...forPictures({ enc_time_base: `1/${pace.timescale}` })];
  if (!pace.last) return args;
  // With frames stored out of order, MP4 would give the long wait of one to another.
  args.push(...forPictures({ bf: "0" }));
  if (needsPadding(setup) || version.keepsDurations) return args;
  const start = ((pace.last.start - 0.5) / 1000 + (carried?.lead ?? 0)).toFixed(6);
  const duration = (pace.last.duration / 1000).toFixed(6);
  const bsf = `setts=pts=PTS:dts=DTS:duration=if(gte(PTS*TB\\,${start})\\,${duration}/TB\\,DURATION)`;
  return [...args, ...forPictures({ bsf })];
}

/** For the samples that come down the pipe. */
function soundArgs({ sound, container }: EncoderSetup): string[] {
  if (!sound) return [];
  const encoder =
    soundEncoderFor(container, sound.channels) ??
    fail(`this FFmpeg has none of the encoders ${container.soundEncoders.join(", ")}`);
  const bitRate = Math.min(MAX_BIT_RATE, sound.channels * BIT_RATE_PER_CHANNEL);
  // A stream that has dropped some samples gets silence for them.
  return [
    "-c:a",
    encoder,
    "-b:a",
    String(bitRate),
    "-af",
    "aresample=async=1",
    ...(encoder === "opus" ? ["-strict:a", "experimental"] : []),
  ];
}

/** So that a part is playable up to its last second, whatever ends it. */
function partArgs(setup: EncoderSetup): string[] {
  const isMatroska = ["matroska", "webm"].includes(setup.container.muxer);
  const pieces = isIsoFile(setup) ? ["-frag_duration", "1000000"] : isMatroska ? ["-cluster_time_limit", "1000"] : [];
  return [...pieces, "-flush_packets", "1"];
}

export function muxerArgs(setup: EncoderSetup, kind: MovieDestination["kind"]): string[] {
  const { container, encoder, carried, origin } = setup;
  const movflags = [
    ...(kind === "file" ? ["faststart"] : ["frag_keyframe", "empty_moov", "delay_moov"]),
    ...(origin && origin.colour.matrix !== UNSPECIFIED ? ["write_colr"] : []),
    ...(carried?.movflags ?? []),
  ];
  return [
    ...(isIsoFile(setup) ? ["-movflags", movflags.join("+")] : []),
    ...(kind === "part" ? partArgs(setup) : []),
    // MP4's boxes for spheres and stereo are Google's, and no standard.
    ...(origin?.facts.views ? ["-strict", "unofficial"] : []),
    ...(encoder.name === "rawvideo" && container.muxer === "matroska" ? ["-allow_raw_vfw", "1"] : []),
    // Matroska would otherwise get random identifiers, and two runs would not give the same file.
    ...["-fflags", "+bitexact", "-f", container.muxer],
  ];
}

function encoderOptions(setup: EncoderSetup): EncoderOptions {
  const { container, encoder, options, isLossless, quality, parameters, origin, layout } = setup;
  const setsRate = isLossless || ["b", "q", "qp", "crf"].some((key) => parameters.has(key));
  const all = {
    c: encoder.name,
    ...pictureOptions(setup),
    ...speedOptions(encoder),
    ...(setsRate ? {} : qualityOptions(encoder, quality)),
    ...containerOptions(encoder, container, layout.colorspace.length === 4),
    ...options,
    ...Object.fromEntries(parameters),
  };
  return withMastering(encoder, all, origin && isHdr(origin.colour) ? origin.facts.mastering : undefined);
}

export function encodingArgs(setup: EncoderSetup, { url, kind }: Pick<MovieDestination, "url" | "kind">): string[] {
  const { input = [], output = [], after = [], lead = 0 } = setup.carried ?? {};
  return [
    ...[...QUIET, "-itsoffset", lead.toFixed(6), "-f", "matroska", "-probesize", "32", "-i", "pipe:0"],
    ...[...input, ...output, ...timingArgs(setup), ...forPictures(encoderOptions(setup)), ...soundArgs(setup)],
    ...[...muxerArgs(setup, kind), "-y", url, ...after],
  ];
}
