// What ffprobe says of a movie.
import { fail } from "../../runtime/index.ts";
import { checkPictureSize } from "../samples.ts";
import { inputArgs, outputOf } from "./ffmpeg.ts";

interface Stream {
  readonly index: number;
  readonly codec_type?: string;
  readonly codec_name?: string;
  readonly width?: number;
  readonly height?: number;
  readonly pix_fmt?: string;
  readonly field_order?: string;
  readonly sample_aspect_ratio?: string;
  readonly r_frame_rate?: string;
  readonly avg_frame_rate?: string;
  readonly time_base?: string;
  readonly start_time?: string;
  readonly disposition?: { readonly attached_pic?: number };
  readonly side_data_list?: readonly { readonly rotation?: number }[];
}

interface Report {
  readonly streams?: readonly Stream[];
  readonly format?: { readonly start_time?: string; readonly format_name?: string };
  readonly library_versions: readonly { readonly name: string; readonly major: number }[];
}

export interface Facts {
  /** The number of its stream of pictures. */
  readonly stream: number;
  /** Rows and columns, the right way up. */
  readonly size: readonly [number, number];
  readonly isDeep: boolean;
  /** A pixel's width to its height, unless they are equal. */
  readonly pixelAspect?: string;
  /** What the file states, as fractions, the likeliest first. */
  readonly rates: readonly string[];
  readonly secondsPerTick: number;
  /** In seconds: when the file starts, and when its pictures do. */
  readonly starts: readonly [file: number, pictures: number];
  readonly audioCodecs: readonly string[];
  /** Where each field may have a packet to itself. */
  readonly isInterlaced: boolean;
  /** FFmpeg 5.1 renamed the option that keeps it from adding or dropping frames. */
  readonly timingOption: string;
}

export function fractionOf(text = ""): number {
  const [top, bottom = 1] = text.split(/[/:]/).map(Number);
  return top / bottom;
}

export function probe(path: string): Facts {
  const args = ["-of", "json", "-show_streams", "-show_format", "-show_library_versions", ...inputArgs(path)];
  const { streams = [], format, library_versions: libraries }: Report = JSON.parse(outputOf("ffprobe", args));
  const video = streams.find((each) => each.codec_type === "video" && !each.disposition?.attached_pic);
  if (!video) fail("it holds no pictures");
  const { width = 0, height = 0, sample_aspect_ratio: aspect = "1:1" } = video;
  if (!video.pix_fmt) fail(`FFmpeg cannot decode its pictures (${video.codec_name ?? "of an unknown codec"})`);
  checkPictureSize(height, width);
  const rotation = video.side_data_list?.find((data) => data.rotation !== undefined)?.rotation ?? 0;
  const isTurned = Math.abs(Math.round(rotation)) % 180 === 90;
  const sides = aspect.split(":");
  const rates = [video.avg_frame_rate, video.r_frame_rate].flatMap((rate = "") => (fractionOf(rate) > 0 ? [rate] : []));
  const isRounded = Math.abs(fractionOf(rates[0]) / fractionOf(rates[1]) - 1) < 0.01;
  return {
    stream: video.index,
    size: isTurned ? [width, height] : [height, width],
    isDeep: /(p|gray|ya|rgba?|bgra?|y|p0|p2|p4)(9|10|12|14|16|48|64)[lb]e$/.test(video.pix_fmt),
    pixelAspect: [0, 1].includes(fractionOf(aspect)) ? undefined : (isTurned ? sides.reverse() : sides).join("/"),
    rates: isRounded ? rates.reverse() : rates,
    secondsPerTick: fractionOf(video.time_base),
    starts: [Number(format?.start_time), Number(video.start_time)],
    audioCodecs: streams.flatMap((each) => (each.codec_type === "audio" ? [each.codec_name ?? ""] : [])),
    isInterlaced: /^[tb]{2}$/.test(video.field_order ?? ""),
    timingOption: libraries.some(({ name, major }) => name === "libavformat" && major >= 60) ? "-fps_mode" : "-vsync",
  };
}

const entries = (path: string, { stream }: Facts, ...args: string[]): string =>
  outputOf("ffprobe", ["-of", "csv=p=0", "-select_streams", String(stream), ...args, ...inputArgs(path)]);

export interface Index {
  /** The time of each frame in ticks, in the order in which they are shown. None if the packets do not tell. */
  readonly times?: Float64Array;
  /** The times of the frames at which decoding can begin. */
  readonly keyTimes: Float64Array;
  readonly packets: number;
}

/** Reads the whole file, but decodes none of it. */
export function indexOf(path: string, facts: Facts): Index {
  const lines = entries(path, facts, "-show_entries", "packet=pts,flags").split("\n");
  const packets = lines.filter((line) => line.includes(",")).map((line) => line.split(","));
  // An edit list discards the frames before a cut.
  const shown = packets.filter(([, flags]) => !flags.includes("D"));
  const timesOf = (some: string[][]): Float64Array => Float64Array.from(some, ([time]) => Number(time)).sort();
  const [times, keyTimes] = [timesOf(shown), timesOf(packets.filter(([, flags]) => flags.includes("K")))];
  const isTrue =
    !facts.isInterlaced && times[0] >= keyTimes[0] && times.every((time, i) => i === 0 || time > times[i - 1]);
  return { times: isTrue ? times : undefined, keyTimes, packets: shown.length };
}

/** Decodes the whole file. */
export function countFrames(path: string, facts: Facts): number {
  return (
    Number.parseInt(entries(path, facts, "-count_frames", "-show_entries", "stream=nb_read_frames").trim(), 10) || 0
  );
}
