// FFmpeg's command line for writing a movie.
import { containerArgs, type Encoder, pixelFormatFor, qualityArgs } from "./codecs.ts";
import { isYuv, type RawLayout, rawFormatOf } from "./colorspaces.ts";
import type { Container } from "./containers.ts";
import type { MovieDestination } from "./destination.ts";
import { inputArgs, QUIET } from "./ffmpeg.ts";
import type { Facts } from "./probe.ts";

/** The movie that the frames were made from, whose sound and shape of pixel carry over. */
export interface Original {
  readonly path: string;
  readonly facts: Facts;
  readonly framerate: string;
  /** The seconds by which its first frame follows the start of the file. */
  readonly delay: number;
}

export interface EncoderSetup {
  readonly container: Container;
  readonly encoder: Encoder;
  /** The frames as they go into the pipe. */
  readonly layout: RawLayout;
  /** Their size in the movie. */
  readonly size: RawLayout["size"];
  readonly framerate: string;
  readonly quality: number;
  readonly parameters: ReadonlyMap<string, string>;
  readonly original?: Original;
}

function soundArgs({ path, facts, delay }: Original, { audio }: Container): string[] {
  if (facts.audioCodecs.length === 0) return [];
  const codecs = facts.audioCodecs.flatMap((codec, i) => [
    `-c:a:${i}`,
    audio === "any" || audio.includes(codec) ? "copy" : audio[0],
  ]);
  // Our frames start at 0, so the sound moves by as much as they have.
  return ["-itsoffset", (-delay).toFixed(6), ...inputArgs(path), "-map", "0:v", "-map", "1:a", ...codecs];
}

function pictureArgs({ container, encoder, layout, size, parameters, original }: EncoderSetup): string[] {
  const pixelFormat = parameters.get("pix_fmt") ?? pixelFormatFor(encoder, container, { ...layout, size });
  const isLimited = pixelFormat !== undefined && /^yu(v[^j]|y)/.test(pixelFormat);
  const ranges = `${isYuv(layout.colorspace) ? ":in_range=full" : ""}${isLimited ? ":out_range=limited" : ""}`;
  // FFmpeg's quick way to halve the colours reads past the end of an odd row.
  const flags = layout.size[1] % 2 === 1 ? ":flags=bicubic+full_chroma_inp" : "";
  return [
    ...["-vf", `scale=${size[1]}:${size[0]}${flags}${ranges},setsar=${original?.facts.pixelAspect ?? 1}`],
    ...(pixelFormat ? ["-pix_fmt:v", pixelFormat] : []),
    // Without a tag, players take a large movie to be in another matrix than FFmpeg converts by.
    ...(isLimited ? ["-colorspace:v", "smpte170m"] : []),
  ];
}

export function encodingArgs(plan: EncoderSetup, { url, canSeek }: MovieDestination): string[] {
  const { container, encoder, layout, framerate, quality, parameters, original } = plan;
  const setsRate = ["b", "q", "qp", "crf"].some((key) => parameters.has(key));
  const needsFragments = !canSeek && ["mov", "mp4"].includes(container.muxer);
  return [
    ...[...QUIET, "-f", "rawvideo", "-pixel_format", rawFormatOf(layout)],
    ...["-video_size", `${layout.size[1]}x${layout.size[0]}`, "-framerate", framerate, "-i", "pipe:0"],
    ...(original ? soundArgs(original, container) : []),
    ...["-c:v", encoder.name, ...pictureArgs(plan), ...(setsRate ? [] : qualityArgs(encoder, quality))],
    ...[...parameters].flatMap(([key, value]) => [`-${key}:v`, value]),
    ...containerArgs(encoder, container),
    ...(needsFragments ? ["-movflags", "frag_keyframe+empty_moov+delay_moov"] : []),
    ...["-f", container.muxer, "-y", url],
  ];
}
