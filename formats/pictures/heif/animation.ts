// Animated AVIF, which sharp neither reads nor writes. FFmpeg codes the frames, and their times are handled here.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bytesOf, fail, Grid, LIMITS, viewOf } from "../../../runtime/index.ts";
import { hasAlpha, inColour, samplesOf, scaled } from "../../../runtime/picture/index.ts";
import type { Metadata, Picture } from "../../io/description.ts";
import type { DecodeOptions } from "../../io/format.ts";
import { latin1 } from "../../io/latin1.ts";
import { fileUrl, inputArgs, outputOf } from "../../movies/ffmpeg.ts";
import { ffmpegVersion, timingOption } from "../../movies/version.ts";
import { words } from "../codecs/png-chunks.ts";
import { OWN_ORDER } from "../codecs/raw.ts";
import { type AnimationOptions, animationFor, timingsOf } from "../timing.ts";
import { boxesAt, boxesIn, childrenOf, type IsoBox, isoBox, propertiesIn, withChildren } from "./boxes.ts";
import { describeProperties, setGamut } from "./properties.ts";

const DELAYS = { unit: 1, shortest: 11, longest: 2 ** 31 };
const MILLISECONDS = 1000;
const FOR_EVER = Buffer.alloc(8, 0xff);
/** The start of a box of version 1, in which times have 8 bytes. */
const VERSION_1 = 1 << 24;
const REPEATS = 1;
const SAMPLE_TABLES = "mdia/minf/stbl";
/** AV1's coarsest quantizer. */
const MAX_QUANTIZER = 63;

export const METADATA_LOSS = "the EXIF and XMP data of an animated AVIF are not kept";

const tracksIn = (file: Buffer): IsoBox[][] => boxesAt(boxesIn(file), "moov/trak").map(childrenOf);

export const isAnimated = (file: Buffer): boolean => tracksIn(file).length > 0;

const pixelFormatOf = (isDeep: boolean, withAlpha: boolean): string =>
  isDeep ? `${withAlpha ? "rgba64" : "rgb48"}${OWN_ORDER === "big" ? "be" : "le"}` : withAlpha ? "rgba" : "rgb24";

/** Runs FFmpeg from a file that `fill` writes, and gives the file that it makes. */
function converted(fill: (path: string) => void, argsFor: (path: string) => string[]): Buffer {
  const folder = mkdtempSync(join(tmpdir(), "gridpatch-"));
  try {
    const [input, output] = [join(folder, "in"), join(folder, "out")];
    fill(input);
    outputOf("ffmpeg", [...argsFor(input), fileUrl(output)]);
    return readFileSync(output);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function dataAt(track: readonly IsoBox[], path: string, length: number): Buffer {
  const data = boxesAt(track, path)[0]?.data;
  return data?.length >= length ? data : fail("its header is corrupt");
}

/** A time in a box, whose place and width go by its version. */
const timeIn = (data: Buffer, at: readonly [old: number, long: number]): number =>
  data[0] === 0 ? data.readUInt32BE(at[0]) : Number(data.readBigUInt64BE(at[1]));

function delaysIn(track: readonly IsoBox[], maxFrames: number): number[] {
  const header = dataAt(track, "mdia/mdhd", 24);
  const ticks = header.readUInt32BE(header[0] === 0 ? 12 : 20) || MILLISECONDS;
  const runs = dataAt(track, `${SAMPLE_TABLES}/stts`, 16);
  const delays: number[] = [];
  for (let at = 8; at + 8 <= runs.length; at += 8) {
    const count = runs.readUInt32BE(at);
    if (delays.length + count > maxFrames) fail("its frames are past the limit of 268 million pixels in an animation");
    for (let i = 0; i < count; i++) delays.push((MILLISECONDS * runs.readUInt32BE(at + 4)) / ticks);
  }
  return delays;
}

/** A track that repeats is as long as all its plays. One that says nothing is played for ever. */
function playsIn(track: readonly IsoBox[]): number {
  const edits = boxesAt(track, "edts/elst")[0]?.data;
  if (!edits || edits.length < 20) return 0;
  if (!(edits[3] & REPEATS)) return 1;
  const length = timeIn(dataAt(track, "tkhd", 36), [20, 28]);
  const plays = length === 2 ** 32 - 1 ? 0 : Math.ceil(length / timeIn(edits, [8, 8]));
  return plays < 2 ** 16 ? plays : 0;
}

export function decodeAnimation(file: Buffer, { depth }: DecodeOptions): Picture[] {
  const tracks = tracksIn(file);
  const alpha = tracks.findIndex((track) => boxesAt(track, "tref/auxl").length > 0);
  const main = alpha === 0 && tracks.length > 1 ? 1 : 0;
  const entry = dataAt(tracks[main], `${SAMPLE_TABLES}/stsd/av01`, 28);
  const dims = [entry.readUInt16BE(26), entry.readUInt16BE(24), alpha < 0 ? 3 : 4];
  const schedule = timingsOf(delaysIn(tracks[main], LIMITS.picturePixels / Math.max(1, dims[0] * dims[1])));
  const shared = describeProperties(boxesAt(tracks[main], `${SAMPLE_TABLES}/stsd/av01`).flatMap(childrenOf));
  const hasMetadata = boxesAt(boxesIn(file), "meta/iinf").some(
    ({ data }) => data.includes("Exif") || data.includes("mime"),
  );
  const losses = hasMetadata ? [METADATA_LOSS] : [];
  const isDeep = shared.bits !== 8;
  // Versions of FFmpeg differ in whether the still picture is a stream too, so they get a plain movie.
  const movie = Buffer.from(file);
  movie.write("isom", 8, "latin1");
  for (const { whole } of boxesAt(boxesIn(movie), "meta")) whole.write("free", 4, "latin1");
  const format = `format=${pixelFormatOf(isDeep, alpha >= 0)}`;
  const graph =
    alpha < 0 ? `[0:${main}]${format}` : `[0:${main}]${format}[colour];[colour][0:${alpha}]alphamerge,${format}`;
  const coding = ["-filter_complex", graph, timingOption(ffmpegVersion()), "passthrough", "-f", "rawvideo"];
  const bytes = converted(
    (path) => writeFileSync(path, movie),
    (path) => ["-xerror", "-ignore_editlist", "1", ...inputArgs(path), ...coding],
  );
  const length = dims[0] * dims[1] * dims[2] * (isDeep ? 2 : 1);
  if (bytes.length !== length * schedule.length) fail("it is damaged or cut short");
  const plays = playsIn(tracks[main]);
  return schedule.map((time, i) => {
    const samples = Grid.from(
      dims,
      viewOf(isDeep ? "u16" : "u8", bytes.subarray(i * length, (i + 1) * length)),
      "int32",
    );
    return {
      grid: scaled(samples, isDeep ? 65535 : 255, depth),
      description: { ...shared, losses, time, schedule, plays },
    };
  });
}

const long = (number: number): Buffer => words(Math.floor(number / 2 ** 32), number % 2 ** 32);

/** The index of a movie with other delays and plays, and with a colour profile. */
function reindexed(moov: IsoBox, delays: readonly number[], plays: number, profile: Uint8Array | undefined): Buffer {
  const once = long(delays.reduce((sum, delay) => sum + delay, 0));
  const total = plays === 0 ? FOR_EVER : long(plays * Number(once.readBigUInt64BE()));
  /** A header of version 1, with no dates, these bytes after them, and the rest of the old one, which starts at `at`. */
  const header = ({ type, data }: IsoBox, at: number, ...parts: Buffer[]): Buffer =>
    isoBox(type, words(VERSION_1 + data[3], 0, 0, 0, 0), ...parts, data.subarray(at + (data[0] === 0 ? 0 : 12)));
  const within = (box: IsoBox, ...added: Buffer[]): Buffer =>
    withChildren(box, [...childrenOf(box).map(rewritten), ...added]);
  const edits = isoBox(
    "edts",
    isoBox("elst", words(VERSION_1 + (plays === 1 ? 0 : REPEATS), 1), once, long(0), words(1 << 16)),
  );
  let colours = profile ? [isoBox("colr", latin1("prof"), Buffer.from(profile))] : [];
  const rewritten = (box: IsoBox): Buffer => {
    const { type, data, whole } = box;
    if (type === "mvhd" || type === "mdhd") return header(box, 20, words(MILLISECONDS), once);
    if (type === "tkhd")
      return Buffer.concat([header(box, 24, data.subarray(data[0] === 0 ? 12 : 20).subarray(0, 8), total), edits]);
    if (type === "edts") return Buffer.alloc(0);
    if (type === "stts") return isoBox(type, words(0, delays.length), ...delays.map((delay) => words(1, delay)));
    if (type !== "av01") return ["moov", "trak", "mdia", "minf", "stbl", "stsd"].includes(type) ? within(box) : whole;
    // The second track is alpha.
    const entry = within(box, ...colours);
    colours = [];
    return entry;
  };
  return rewritten(moov);
}

export function encodeAnimation(
  given: readonly Grid[],
  options: AnimationOptions,
  { quality, lossless }: { quality: number; lossless: boolean },
  { profile, gamut }: Metadata,
): Uint8Array[] {
  const { frames, delays, plays } = animationFor(given, options, DELAYS);
  const isDeep = options.depth === 16;
  const samples = frames.map((frame) => inColour(samplesOf(frame, options.depth)));
  const [rows, columns] = samples[0].dims;
  const withAlpha = hasAlpha(samples[0]);
  const bits = isDeep ? "10le" : "";
  const colour = lossless ? `format=gbrp${bits}` : `scale=out_color_matrix=bt601:out_range=pc,format=yuv444p${bits}`;
  // The encoder refuses grey frames that still say that they are RGB.
  const graph = withAlpha
    ? `split[a][b];[a]${colour};[b]alphaextract,format=gray${bits},setparams=colorspace=smpte170m`
    : colour;
  const quantizer = Math.round((MAX_QUANTIZER * (100 - quality)) / 100);
  const raw = `-f rawvideo -pix_fmt ${pixelFormatOf(isDeep, withAlpha)} -s ${columns}x${rows}`;
  const coding = [
    `-filter_complex ${graph} -c:v libaom-av1 -cpu-used 8 -row-mt 1 -b:v 0 -crf ${quantizer}`,
    lossless ? "-aom-params lossless=1 -colorspace:0 rgb" : "-colorspace:0 smpte170m",
    "-color_primaries:0 bt709 -color_trc:0 iec61966-2-1 -color_range pc -f avif",
  ];
  const args = (path: string): string[] => [...raw.split(" "), "-i", fileUrl(path), ...coding.join(" ").split(" ")];
  const file = converted((path) => {
    for (const frame of samples) appendFileSync(path, bytesOf(frame.cast(isDeep ? "int16" : "uint8").values()));
  }, args);
  const [moov] = boxesAt(boxesIn(file), "moov");
  const entry = boxesAt(tracksIn(file)[0], `${SAMPLE_TABLES}/stsd/av01`).flatMap(childrenOf);
  if (gamut) for (const properties of [entry, propertiesIn(file)]) setGamut(properties, gamut);
  const index = reindexed(moov, delays, plays, gamut ? undefined : profile);
  // The new index goes at the end, so that no frame moves.
  moov.whole.fill(0, 8).write("free", 4, "latin1");
  return [file, index];
}
