// What ffprobe says of a movie.

import { fail } from "../../runtime/index.ts";
import { isHdr } from "../../runtime/picture/gamut.ts";
import { checkPictureSize } from "../../runtime/picture/index.ts";
import { fractionOf } from "../io/framerate.ts";
import { type Colour, type ColourReport, colourIn } from "./colour.ts";
import { cropOf, type Margins } from "./crop.ts";
import { inputArgs, outputOf } from "./ffmpeg.ts";
import { pixelsOf } from "./pixel-formats.ts";
import { type Library, type Version, versionFrom } from "./version.ts";

type Tags = Readonly<Record<string, string>>;
type SideData = Readonly<Record<string, string | number | undefined>>;

interface Stream extends ColourReport {
  readonly index: number;
  readonly codec_type?: string;
  readonly codec_name?: string;
  readonly codec_tag_string?: string;
  readonly profile?: string;
  readonly width?: number;
  readonly height?: number;
  readonly channels?: number;
  readonly sample_rate?: string;
  readonly field_order?: string;
  readonly sample_aspect_ratio?: string;
  readonly r_frame_rate?: string;
  readonly avg_frame_rate?: string;
  readonly time_base?: string;
  readonly start_time?: string;
  readonly duration?: string;
  readonly disposition?: { readonly attached_pic?: number };
  readonly side_data_list?: readonly SideData[];
  readonly tags?: Tags;
}

interface Report {
  readonly streams?: readonly Stream[];
  readonly chapters?: readonly unknown[];
  readonly format?: { readonly start_time?: string; readonly format_name?: string; readonly tags?: Tags };
  readonly library_versions: readonly Library[];
}

/** A stream other than that of the pictures. */
export interface Track {
  readonly index: number;
  /** audio, subtitle, attachment, data, video or cover. */
  readonly kind: string;
  /** None, if FFmpeg does not know it. */
  readonly codec?: string;
  /** The container's four letters for the codec. */
  readonly tag: string;
  readonly channels?: number;
  readonly sampleRate?: number;
  readonly tags: Tags;
}

/** How the pictures hold two eyes or a sphere, in Matroska's terms. */
export interface Views {
  readonly stereoMode?: number;
  readonly sphere?: {
    readonly isCube: boolean;
    /** A cube's layout and padding, or the parts of 2³² that the top, bottom, left and right leave out. */
    readonly fields: readonly number[];
    /** Yaw, pitch and roll, in degrees. */
    readonly pose: readonly number[];
  };
}

/** The display that HDR was made for, and its brightest light, as x264 and x265 take them. */
export interface Mastering {
  readonly display?: string;
  readonly light?: string;
}

export interface Facts {
  /** The number of its stream of pictures. */
  readonly stream: number;
  /** FFmpeg's name for the reader of its container. */
  readonly demuxer: string;
  /** Whether it is an MPEG programme or transport stream, which has no header for the whole. */
  readonly isStream: boolean;
  readonly codec: string;
  /** The container's four letters for the codec, and the codec's name for its profile. */
  readonly tag: string;
  readonly profile: string;
  /** Rows and columns, the right way up and cropped. */
  readonly size: readonly [number, number];
  /** What the container crops off, once it is the right way up. */
  readonly crop?: Margins;
  readonly views?: Views;
  /** Whether it is stored on its side. */
  readonly isTurned: boolean;
  readonly pixelFormat: string;
  readonly bits: number;
  readonly hasAlpha: boolean;
  readonly colour: Colour;
  readonly mastering?: Mastering;
  readonly hasDolbyVision: boolean;
  /** A pixel's width to its height, unless they are equal. */
  readonly pixelAspect?: string;
  /** What the file states, as fractions, the likeliest first. */
  readonly rates: readonly string[];
  readonly secondsPerTick: number;
  /** The denominator of that. */
  readonly timescale: number;
  /** In seconds: when the file starts, and when its pictures do. */
  readonly starts: readonly [file: number, pictures: number];
  /** In seconds, if the file states it. */
  readonly duration: number;
  /** tt, tb, bb or bt, for interlaced pictures. Each field may then have a packet to itself. */
  readonly fieldOrder?: string;
  readonly tracks: readonly Track[];
  /** Of the file and of its pictures, with keys in lower case. */
  readonly tags: Tags;
  readonly pictureTags: Tags;
  readonly hasChapters: boolean;
  readonly version: Version;
}

const MAX_PRIMING_SECONDS = 0.05;

const inLowerCase = (tags: Tags = {}): Tags =>
  Object.fromEntries(Object.entries(tags).map(([key, value]) => [key.toLowerCase(), value]));

function trackOf(stream: Stream): Track {
  const { index, codec_type, codec_name, codec_tag_string, channels, sample_rate, disposition, tags } = stream;
  const codec = codec_name === "unknown" ? undefined : codec_name;
  return {
    index,
    kind: disposition?.attached_pic ? "cover" : (codec_type ?? "data"),
    codec,
    tag: codec_tag_string ?? "",
    channels,
    sampleRate: Number(sample_rate),
    tags: inLowerCase(tags),
  };
}

/** By ffprobe's name: the mode with the left eye first, and that with the right. */
const STEREO_MODES: Readonly<Record<string, readonly number[]>> = {
  "side by side": [1, 11],
  "top and bottom": [3, 2],
  checkerboard: [5, 4],
  "interleaved lines": [7, 6],
  "interleaved columns": [9, 8],
};

function viewsOf({ side_data_list: all = [], width = 1, height = 1 }: Stream): Views | undefined {
  const [stereo, sphere] = ["Stereo 3D", "Spherical Mapping"].map((type) =>
    all.find((each) => each.side_data_type === type),
  );
  const stereoMode = stereo && STEREO_MODES[String(stereo.type)]?.[Number(stereo.inverted ?? 0)];
  if (!sphere || !/equirectangular$|cubemap/.test(String(sphere.projection)))
    return stereoMode ? { stereoMode } : undefined;
  const numbers = (...keys: string[]): number[] => keys.map((key) => Number(sphere[key] ?? 0));
  const shares = (length: number, ...keys: string[]): number[] => {
    const [before, after] = numbers(...keys);
    return [before, after].map((bound) => Math.floor((2 ** 32 * bound) / (before + length + after)));
  };
  const isCube = sphere.projection === "cubemap";
  const bounds = [...shares(height, "bound_top", "bound_bottom"), ...shares(width, "bound_left", "bound_right")];
  const fields = isCube ? [0, ...numbers("padding")] : bounds;
  return { stereoMode, sphere: { isCube, fields, pose: numbers("yaw", "pitch", "roll") } };
}

/** Each quarter turn against the clock brings the right margin to the top. */
function turned(margins: Margins, degrees: number): Margins {
  const [top, right, bottom, left] = margins.map((_, i) => margins[(i + Math.round(degrees / 90)) & 3]);
  return [top, right, bottom, left];
}

interface Frame {
  readonly side_data_list?: readonly SideData[];
  readonly interlaced_frame?: number;
  readonly top_field_first?: number;
}

function firstFrame(path: string, { index }: Stream): Frame {
  const args = ["-of", "json", "-select_streams", String(index), "-read_intervals", "%+#1", "-show_frames"];
  return JSON.parse(outputOf("ffprobe", [...args, ...inputArgs(path)])).frames?.[0] ?? {};
}

function fieldOrderOf(path: string, video: Stream, { readsFieldOrder }: Version): string | undefined {
  if (readsFieldOrder || video.field_order) return /^[tb]{2}$/.exec(video.field_order ?? "")?.[0];
  const { interlaced_frame: isInterlaced, top_field_first: isTopFirst } = firstFrame(path, video);
  return isInterlaced ? (isTopFirst ? "tt" : "bb") : undefined;
}

/** It lies in the container, or with the first frame. */
function masteringOf(path: string, video: Stream): Mastering {
  const all: SideData = Object.assign(
    {},
    ...(video.side_data_list ?? []),
    ...(firstFrame(path, video).side_data_list ?? []),
  );
  const inUnits = (key: string, units: number): number => Math.round(fractionOf(String(all[key])) * units);
  const point = (name: string): string => `(${inUnits(`${name}_x`, 50_000)},${inUnits(`${name}_y`, 50_000)})`;
  const range = `(${inUnits("max_luminance", 10_000)},${inUnits("min_luminance", 10_000)})`;
  const display = `G${point("green")}B${point("blue")}R${point("red")}WP${point("white_point")}L${range}`;
  return {
    display: display.includes("NaN") ? undefined : display,
    light: all.max_content === undefined ? undefined : `${Number(all.max_content)},${Number(all.max_average)}`,
  };
}

export function probe(path: string): Facts {
  const sections = ["-show_streams", "-show_format", "-show_chapters", "-show_library_versions"];
  const report: Report = JSON.parse(outputOf("ffprobe", ["-of", "json", ...sections, ...inputArgs(path)]));
  const { streams = [], format = {}, chapters = [] } = report;
  const video = streams.find((each) => each.codec_type === "video" && !each.disposition?.attached_pic);
  if (!video) fail("it holds no pictures");
  const { side_data_list: sideData = [] } = video;
  if (!video.pix_fmt) fail(`FFmpeg cannot decode its pictures (${video.codec_name ?? "of an unknown codec"})`);
  const demuxer = format.format_name?.split(",")[0] ?? "";
  const stored = [video.height ?? 0, video.width ?? 0] as const;
  checkPictureSize(...stored);
  const crop = cropOf(path, demuxer, video.index, stored);
  const [top, right, bottom, left] = crop?.margins ?? [0, 0, 0, 0];
  const [height, width] = [stored[0] - top - bottom, stored[1] - left - right];
  const aspect = crop?.aspect.join(":") ?? video.sample_aspect_ratio ?? "1:1";
  const { bits, hasAlpha } = pixelsOf(video.pix_fmt);
  const rotation = Number(sideData.find((data) => data.rotation !== undefined)?.rotation ?? 0);
  const isTurned = Math.abs(Math.round(rotation)) % 180 === 90;
  const sides = aspect.split(":");
  const rates = [video.avg_frame_rate, video.r_frame_rate].flatMap((rate = "") => (fractionOf(rate) > 0 ? [rate] : []));
  const isRounded = Math.abs(fractionOf(rates[0]) / fractionOf(rates[1]) - 1) < 0.01;
  const pictureTags = inLowerCase(video.tags);
  const colour = colourIn(video);
  const version = versionFrom(report.library_versions);
  return {
    stream: video.index,
    demuxer,
    isStream: demuxer === "mpeg" || demuxer === "mpegts",
    codec: video.codec_name ?? "",
    tag: video.codec_tag_string ?? "",
    profile: video.profile ?? "",
    crop: crop && turned(crop.margins, rotation),
    views: viewsOf(video),
    size: isTurned ? [width, height] : [height, width],
    isTurned,
    pixelFormat: video.pix_fmt,
    bits,
    // VP8 and VP9 keep their alpha beside the stream, where only the container tells of it.
    hasAlpha: hasAlpha || pictureTags.alpha_mode === "1",
    colour,
    mastering: isHdr(colour) ? masteringOf(path, video) : undefined,
    hasDolbyVision: sideData.some((data) => data.dv_profile !== undefined),
    pixelAspect: [0, 1].includes(fractionOf(aspect)) ? undefined : (isTurned ? sides.reverse() : sides).join("/"),
    rates: isRounded ? rates.reverse() : rates,
    secondsPerTick: fractionOf(video.time_base),
    timescale: Number(video.time_base?.split("/")[1]),
    starts: [Number(format.start_time), Number(video.start_time)],
    duration: Number(video.duration),
    fieldOrder: fieldOrderOf(path, video, version),
    tracks: streams.filter((each) => each !== video).map(trackOf),
    tags: inLowerCase(format.tags),
    pictureTags,
    hasChapters: chapters.length > 0,
    version,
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
  /** In ticks, of the frame that is shown last. It is 0 if the file does not say. */
  readonly lastDuration: number;
}

/** Reads the whole file, but decodes none of it. */
export function indexOf(path: string, facts: Facts): Index {
  const lines = entries(path, facts, "-show_entries", "packet=pts,duration,flags").split("\n");
  const packets = lines.filter((line) => line.includes(",")).map((line) => line.split(","));
  // An edit list discards the frames before a cut.
  const shown = packets.filter(([, , flags]) => !flags.includes("D"));
  const timesOf = (some: string[][]): Float64Array => Float64Array.from(some, ([time]) => Number(time)).sort();
  const times = timesOf(shown);
  const keyTimes = timesOf(packets.filter(([, , flags]) => flags.includes("K")));
  const isTrue =
    !facts.fieldOrder && times[0] >= keyTimes[0] && times.every((time, i) => i === 0 || time > times[i - 1]);
  const last = shown.findLast(([time]) => Number(time) === times.at(-1));
  return { times: isTrue ? times : undefined, keyTimes, packets: shown.length, lastDuration: Number(last?.[1]) || 0 };
}

/** Whether an edit list hides more of a track's start than the few milliseconds that prime a decoder. */
export function hidesStart(path: string, { index }: Track): boolean {
  const args = ["-select_streams", String(index), "-read_intervals", "%+#1", "-show_entries", "packet=pts_time"];
  return Number.parseFloat(outputOf("ffprobe", ["-of", "csv=p=0", ...args, ...inputArgs(path)])) < -MAX_PRIMING_SECONDS;
}

/** Decodes the whole file. */
export function countFrames(path: string, facts: Facts): number {
  return (
    Number.parseInt(entries(path, facts, "-count_frames", "-show_entries", "stream=nb_read_frames").trim(), 10) || 0
  );
}
