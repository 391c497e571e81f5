// What a movie has beside its pictures, and FFmpeg's arguments for carrying that into a new one.
import { plural } from "../../runtime/index.ts";
import type { Description } from "../io/description.ts";
import type { FilteringOptions } from "../io/format.ts";
import type { Container } from "./containers.ts";
import { canCode, inputArgs } from "./ffmpeg.ts";
import type { Facts, Track } from "./probe.ts";

export interface Carried {
  /** These open the original as the second input. */
  readonly input: readonly string[];
  readonly output: readonly string[];
  /** Further outputs. */
  readonly after: readonly string[];
  readonly movflags: readonly string[];
}

/** The tag in which a movie notes the loop count of the animation that it was made from. */
export const PLAYS_TAG = "loop_count";

const TEXT_SUBTITLES = ["subrip", "srt", "ass", "ssa", "webvtt", "mov_text", "text"];
/** Every encoder takes these, while Opus, for one, refuses 5.1 with side speakers. */
const USUAL_LAYOUTS = "7.1|6.1|5.1|5.0|quad|3.0|stereo|mono";
const MAX_CHANNELS: Readonly<Record<string, number>> = { mp2: 2, opus: 2, ac3: 6 };
/** The tags that describe a file and not its content. */
const FILE_TAGS = ["major_brand", "minor_version", "compatible_brands", "encoder", "software", "duration"];
/** What QuickTime and MP4 hold with no table of keys. */
const PLAIN_TAGS = /^(title|creation_time|date|artist|album|comment|copyright|description|genre|location.*|.*-eng)$/;

type Warn = (problem: string) => void;

/** The encoder for sound that a container cannot take as it is. */
export function soundEncoderFor({ soundEncoders }: Container, channels = 2): string | undefined {
  const present = soundEncoders.filter((name) => canCode("encoder", name));
  return present.find((name) => channels <= (MAX_CHANNELS[name] ?? Infinity)) ?? present.at(-1);
}

/** The options of one track, for a number that is yet to be given, or nothing if it must be dropped. */
type Coding = readonly (readonly [option: string, value: string])[] | undefined;

function soundCoding({ codec, tag, channels = 2, sampleRate = 0 }: Track, container: Container, warn: Warn): Coding {
  const isOddMp3 = codec === "mp3" && sampleRate < 16_000 && container.muxer === "mp4";
  if (codec && container.audio.includes(codec) && !isOddMp3) return [["c", "copy"]];
  if (!codec || !canCode("decoder", codec)) {
    warn(`its sound track in ${codec ?? tag} is dropped, since this FFmpeg cannot decode it`);
    return undefined;
  }
  const encoder = soundEncoderFor(container, channels);
  if (!encoder) {
    warn(`its sound is dropped, since this FFmpeg has none of the encoders ${container.soundEncoders.join(", ")}`);
    return undefined;
  }
  const most = MAX_CHANNELS[encoder] ?? 8;
  if (channels > most) warn(`its ${channels} channels of sound are mixed down to the ${most} that ${encoder} holds`);
  return [
    ["c", encoder],
    ["filter", `aformat=channel_layouts=${USUAL_LAYOUTS}`],
    // FFmpeg's own encoder for Opus runs only when asked twice.
    ...(encoder === "opus" ? [["strict", "experimental"] as const] : []),
  ];
}

function subtitleCoding({ codec = "" }: Track, { name, subtitles }: Container, warn: Warn): Coding {
  if (subtitles.includes(codec)) return [["c", "copy"]];
  if (TEXT_SUBTITLES.includes(codec) && TEXT_SUBTITLES.includes(subtitles[0])) return [["c", subtitles[0]]];
  warn(`${name} has no place for its subtitles${codec && ` in ${codec}`}`);
  return undefined;
}

function trackArgs({ tracks }: Facts, container: Container, { mute, warn }: FilteringOptions): string[] {
  const codingOf = (track: Track): Coding => {
    if (track.kind === "audio") return mute ? undefined : soundCoding(track, container, warn);
    if (track.kind === "subtitle") return subtitleCoding(track, container, warn);
    return track.kind === "attachment" && container.muxer === "matroska" ? [["c", "copy"]] : undefined;
  };
  const others = {
    "further picture track": tracks.filter(({ kind }) => kind === "video"),
    attachment: tracks.filter(({ kind }) => kind === "attachment" && container.muxer !== "matroska"),
    // Chapters and the timecode are tracks too, which the muxer writes anew.
    "data track": tracks.filter(({ kind, tag }) => kind === "data" && !["text", "tmcd"].includes(tag)),
  };
  for (const [noun, { length }] of Object.entries(others))
    if (length > 0) warn(`its ${plural(length, noun)} ${length === 1 ? "is" : "are"} not kept`);
  const args: string[] = [];
  let number = 0;
  for (const track of tracks) {
    const coding = codingOf(track);
    if (!coding) continue;
    number++;
    args.push("-map", `1:${track.index}`, ...coding.flatMap(([option, value]) => [`-${option}:${number}`, value]));
  }
  return args;
}

const contentTags = ({ tags }: Facts): string[] => Object.keys(tags).filter((key) => !FILE_TAGS.includes(key));

function tagArgs(facts: Facts, { name, muxer, holds }: Container, warn: Warn): string[] {
  const { tags, pictureTags } = facts;
  const keys = contentTags(facts);
  if (keys.length > 0 && !holds.includes("tags"))
    warn(`${name} has no place for its ${keys.map((key) => (key === "creation_time" ? "date" : key)).join(", ")}`);
  const hasOnlyTime = muxer === "avi" && tags.creation_time && !tags.date;
  return [
    ...(keys.length > 0 ? ["-map_metadata", "1", ...FILE_TAGS.flatMap((key) => ["-metadata", `${key}=`])] : []),
    ...(hasOnlyTime ? ["-metadata", `date=${tags.creation_time}`] : []),
    ...["language", "title", "timecode"].flatMap((key) =>
      key in pictureTags ? ["-metadata:s:0", `${key}=${pictureTags[key]}`] : [],
    ),
  ];
}

function loopOf(plays: number | undefined, { name, holds }: Container, warn: Warn): Carried {
  const isNoted = plays !== undefined && holds.includes("own tags");
  if (plays !== undefined && plays !== 1)
    warn(
      isNoted
        ? "its loop count is kept only as a tag, which players ignore"
        : `${name} has no place for its loop count`,
    );
  const output = isNoted ? ["-metadata", `${PLAYS_TAG}=${plays}`] : [];
  return { input: [], output, after: [], movflags: isNoted ? ["use_metadata_tags"] : [] };
}

export function carried({ movie, plays }: Description, container: Container, options: FilteringOptions): Carried {
  const { strip, warn } = options;
  if (!movie) return loopOf(plays, container, warn);
  const { path, facts, delay } = movie;
  const tracks = trackArgs(facts, container, options);
  const keepsChapters = facts.hasChapters && container.holds.includes("chapters");
  if (facts.hasChapters && !keepsChapters) warn(`${container.name} has no place for its chapters`);
  const keys = strip ? [] : contentTags(facts);
  const tags = strip ? ["-map_metadata:g", "-1", "-metadata:s", "creation_time="] : tagArgs(facts, container, warn);
  if (tracks.length === 0 && !keepsChapters && keys.length === 0)
    return { input: [], output: tags, after: [], movflags: [] };
  return {
    // Our frames start at 0, so the rest moves by as much as they have.
    input: ["-itsoffset", (-delay).toFixed(6), ...inputArgs(path)],
    output: ["-map", "0:v", ...tracks, "-map_chapters", keepsChapters ? "1" : "-1", ...tags],
    // FFmpeg times an MPEG stream from the first of the tracks that it reads, so it must read the pictures too.
    after: facts.isStream && tracks.length > 0 ? ["-map", `1:${facts.stream}`, "-c", "copy", "-f", "null", "-"] : [],
    movflags: keys.every((key) => PLAIN_TAGS.test(key)) ? [] : ["use_metadata_tags"],
  };
}
