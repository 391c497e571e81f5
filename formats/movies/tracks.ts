// What a movie has beside its pictures, and FFmpeg's arguments for carrying that into a new one.
import { plural } from "../../runtime/index.ts";
import type { Description, MovieOrigin } from "../io/description.ts";
import type { FilteringOptions } from "../io/format.ts";
import type { Container } from "./containers.ts";
import { canCode, fileUrl, inputArgs, outputOf } from "./ffmpeg.ts";
import { hidesStart, type Track } from "./probe.ts";
import { Spool } from "./spool.ts";

export interface Carried {
  /** These open the original as the second input. */
  readonly input: readonly string[];
  readonly output: readonly string[];
  /** Further outputs. */
  readonly after: readonly string[];
  readonly movflags: readonly string[];
  /** The seconds of sound that come before the first frame. */
  readonly lead?: number;
  /** Removes the files that the arguments name. */
  readonly remove?: () => void;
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
const PLAIN_TAGS =
  /^(title|creation_time|date|artist|album|comment|copyright|description|genre|location.*|album_artist|composer|grouping|lyrics|synopsis|show|episode_id|network|keywords|track|disc|media_type|hd_video|season_number|episode_sort|.*-eng)$/;
/** The tags that tell where it was filmed, with which camera, or whose that is. */
const PRIVATE_TAGS =
  /location|gps|xyz|iso6709|(lat|long|alt)itude|coordinates|serial|owner|maker.?note|camera.?id|device.?id/;
const COVER_TYPES: Readonly<Record<string, string>> = { mjpeg: "jpeg", png: "png" };

type Warn = (problem: string) => void;

const isIso = ({ muxer }: Container): boolean => muxer === "mov" || muxer === "mp4";

/** The encoder for sound that a container cannot take as it is. */
export function soundEncoderFor({ soundEncoders }: Container, channels = 2): string | undefined {
  const present = soundEncoders.filter((name) => canCode("encoder", name));
  return present.find((name) => channels <= (MAX_CHANNELS[name] ?? Infinity)) ?? present.at(-1);
}

/** The options of one track, for a number that is yet to be given, or nothing if it must be dropped. */
type Coding = readonly (readonly [option: string, value: string])[] | undefined;

function soundCoding(track: Track, { path, facts }: MovieOrigin, container: Container, warn: Warn): Coding {
  const { codec, tag, channels = 2, sampleRate = 0 } = track;
  const isOddMp3 = codec === "mp3" && sampleRate < 16_000 && container.muxer === "mp4";
  // A copy would play what an edit list hides, in a container that has no such lists.
  const losesEdits = (): boolean => facts.demuxer === "mov" && !isIso(container) && hidesStart(path, track);
  if (codec && container.audio.includes(codec) && !isOddMp3 && !losesEdits()) return [["c", "copy"]];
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

type Privacy = NonNullable<FilteringOptions["metadata"]>;

/** A track keeps its language and its name under any choice. */
function droppedTags({ tags }: Pick<Track, "tags">, privacy: Privacy): string[] {
  const isDropped = (key: string): boolean =>
    privacy === "none"
      ? !/^(language|title|filename|mimetype)$/.test(key)
      : privacy === "public" && PRIVATE_TAGS.test(key);
  return Object.keys(tags).filter(isDropped);
}

/** A cover may be a photograph with a position of its own, which encoding it again leaves out. */
const coverCodec = ({ codec = "" }: Track, privacy: Privacy): string =>
  privacy === "all" && codec in COVER_TYPES ? "copy" : "png";

function trackArgs(movie: MovieOrigin, container: Container, options: FilteringOptions): string[] {
  const { mute, warn } = options;
  const privacy = options.metadata ?? "all";
  const isMatroska = container.muxer === "matroska";
  // Cameras log their position in data tracks, and drones in subtitles.
  const isLog = ({ kind, tags }: Track): boolean =>
    kind === "data" || (kind === "subtitle" && /dji/i.test(tags.handler_name ?? ""));
  const tracks = movie.facts.tracks.filter(
    (track) => !(privacy !== "all" && isLog(track)) && !(privacy === "none" && track.kind === "cover"),
  );
  const codingOf = (track: Track): Coding => {
    if (track.kind === "audio") return mute ? undefined : soundCoding(track, movie, container, warn);
    if (track.kind === "subtitle") return subtitleCoding(track, container, warn);
    if (track.kind === "cover" && container.muxer === "mp4")
      return [
        ["c", coverCodec(track, privacy)],
        ["disposition", "attached_pic"],
      ];
    return track.kind === "attachment" && isMatroska ? [["c", "copy"]] : undefined;
  };
  const others = {
    "further picture track": tracks.filter(({ kind }) => kind === "video"),
    cover: tracks.filter(({ kind }) => kind === "cover" && container.muxer !== "mp4" && !isMatroska),
    attachment: tracks.filter(({ kind }) => kind === "attachment" && !isMatroska),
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
    args.push(...droppedTags(track, privacy).flatMap((key) => [`-metadata:s:${number}`, `${key}=`]));
  }
  return args;
}

/** In Matroska a cover is an attachment, which FFmpeg can make only from a file. `first` is the number of its stream. */
function attachedCovers(
  { path, facts }: MovieOrigin,
  first: number,
  privacy: Privacy,
): { args: string[]; remove?(): void } {
  const covers = facts.tracks.filter(({ kind }) => kind === "cover");
  if (covers.length === 0 || privacy === "none") return { args: [] };
  const spool = new Spool();
  const args = covers.flatMap((cover, i) => {
    const [file, codec] = [fileUrl(`${spool.path}${i}`), coverCodec(cover, privacy)];
    outputOf("ffmpeg", [
      "-nostdin",
      ...inputArgs(path),
      "-map",
      `0:${cover.index}`,
      "-c",
      codec,
      "-f",
      "image2pipe",
      file,
    ]);
    const type = codec === "copy" ? COVER_TYPES[cover.codec ?? ""] : codec;
    const name = (codec === "copy" && cover.tags.filename) || `cover${i || ""}.${type.replace("jpeg", "jpg")}`;
    const tags = [`mimetype=image/${type}`, `filename=${name}`];
    return ["-attach", file, ...tags.flatMap((tag) => [`-metadata:s:${first + i}`, tag])];
  });
  return { args, remove: spool.remove };
}

function tagArgs(
  { facts }: MovieOrigin,
  keys: readonly string[],
  { name, muxer, holds }: Container,
  options: FilteringOptions,
): string[] {
  const { tags, pictureTags } = facts;
  const { warn } = options;
  const privacy = options.metadata ?? "all";
  if (keys.length > 0 && !holds.includes("tags"))
    warn(`${name} has no place for its ${keys.map((key) => (key === "creation_time" ? "date" : key)).join(", ")}`);
  const dropped = Object.keys(tags).filter((key) => !keys.includes(key));
  const hasOnlyTime = muxer === "avi" && keys.includes("creation_time") && !tags.date;
  return [
    ...(keys.length > 0
      ? ["-map_metadata:g", "1:g", ...dropped.flatMap((key) => ["-metadata", `${key}=`])]
      : ["-map_metadata:g", "-1"]),
    ...(hasOnlyTime ? ["-metadata", `date=${tags.creation_time}`] : []),
    ...["language", "title", "timecode"].flatMap((key) =>
      key in pictureTags && !droppedTags({ tags: pictureTags }, privacy).includes(key)
        ? ["-metadata:s:0", `${key}=${pictureTags[key]}`]
        : [],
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
  const { warn } = options;
  if (!movie) return loopOf(plays, container, warn);
  const { path, facts, delay } = movie;
  const privacy = options.metadata ?? "all";
  const tracks = trackArgs(movie, container, options);
  const count = 1 + tracks.filter((arg) => arg === "-map").length;
  const covers = container.muxer === "matroska" ? attachedCovers(movie, count, privacy) : { args: [] };
  const keepsChapters = facts.hasChapters && container.holds.includes("chapters");
  if (facts.hasChapters && !keepsChapters) warn(`${container.name} has no place for its chapters`);
  const dropped = privacy === "none" ? Object.keys(facts.tags) : [...FILE_TAGS, ...droppedTags(facts, privacy)];
  const keys = Object.keys(facts.tags).filter((key) => !dropped.includes(key));
  const ownKeys = keys.filter((key) => !PLAIN_TAGS.test(key));
  const hasCover = tracks.includes("attached_pic");
  if (hasCover && ownKeys.length > 0)
    warn(`beside a cover, ${container.name} has no place for its ${ownKeys.join(", ")}`);
  const own = [...covers.args, ...tagArgs(movie, keys, container, options)];
  if (tracks.length === 0 && !keepsChapters && keys.length === 0)
    return { input: [], output: own, after: [], movflags: [], remove: covers.remove };
  return {
    // FFmpeg would move a start before time 0, such as the priming of AAC, up to 0.
    input: ["-itsoffset", (Math.min(0, facts.starts[0]) || 0).toFixed(6), ...inputArgs(path)],
    output: ["-map", "0:v", ...tracks, "-map_chapters", keepsChapters ? "1" : "-1", ...own],
    // FFmpeg times an MPEG stream from the first of the tracks that it reads, so it must read the pictures too.
    after: facts.isStream && tracks.length > 0 ? ["-map", `1:${facts.stream}`, "-c", "copy", "-f", "null", "-"] : [],
    movflags: ownKeys.length > 0 && !hasCover ? ["use_metadata_tags"] : [],
    lead: tracks.length > 0 || keepsChapters ? delay : 0,
    remove: covers.remove,
  };
}
