// Puts raw or coded media in a GSF file of one segment.
import { AudioGrain, CodedAudioGrain } from "../../formats/grains/audio.ts";
import { aacFrames } from "../../formats/grains/bitstreams/adts.ts";
import { type H264Frame, h264Frames } from "../../formats/grains/bitstreams/h264.ts";
import { randomUuid, uuid } from "../../formats/grains/checks.ts";
import { AUDIO_FORMATS, PIXEL_FORMATS, SAMPLE_FORMATS, VIDEO_FORMATS } from "../../formats/grains/codes.ts";
import { GsfWriter } from "../../formats/grains/gsf/writer.ts";
import type { Grain } from "../../formats/grains/kinds.ts";
import { pcmLength } from "../../formats/grains/pcm.ts";
import { lengthOf, usualComponents } from "../../formats/grains/planes.ts";
import { frameRateIn, Rational, Timestamp } from "../../formats/grains/time.ts";
import { Timetable } from "../../formats/grains/timetable.ts";
import { looksLikeDate, timestampOfIso } from "../../formats/grains/utc.ts";
import { CodedVideoGrain, VideoGrain } from "../../formats/grains/video.ts";
import { fail, plural } from "../../runtime/index.ts";
import { asUsage, misuse } from "../usage.ts";
import { chunksIn, framesIn } from "./essence.ts";
import { type ConverterFlags, convert, findInput, warn } from "./files.ts";

interface WrapFlags extends ConverterFlags {
  readonly flowId?: string;
  readonly sourceId?: string;
  readonly startTs?: string;
  readonly format?: string;
}

export interface VideoFlags extends WrapFlags {
  readonly size?: readonly [width: number, height: number];
  readonly rate?: string;
}

export interface AudioFlags extends WrapFlags {
  readonly channels?: number;
  readonly samplesPerGrain?: number;
  readonly sampleRate?: number;
}

const USUAL_RATE = new Rational(25);

function startOf(text: string): Timestamp {
  if (text === "now") return Timestamp.now();
  return looksLikeDate(text) ? timestampOfIso(text) : Timestamp.from(text);
}

/** `source` opens the input, and gives what makes a grain of each of its pieces. */
function wrap<Piece>(
  output: string,
  flags: WrapFlags,
  source: () => Iterable<Piece>,
  grainOf: (piece: Piece, timetable: Timetable) => Grain,
): number {
  const { flowId = randomUuid(), sourceId = randomUuid(), startTs = "0:0" } = flags;
  const ids = asUsage(() => ({ flowId: uuid("--flow-id", flowId), sourceId: uuid("--source-id", sourceId) }));
  const timetable = new Timetable(
    ids,
    asUsage(() => startOf(startTs)),
  );
  const pieces = source();
  function* grains(): Generator<Grain, void> {
    for (const piece of pieces) yield grainOf(piece, timetable);
    if (timetable.count === 0) warn("the input is empty, so there are no grains");
  }
  return convert(grains(), new GsfWriter(output, { segments: [{ id: ids.flowId }] }), flags);
}

export function wrapVideo(input: string, output: string, flags: VideoFlags): number {
  const format = asUsage(() => VIDEO_FORMATS.nameOf(flags.format ?? "S16_422_10BIT"));
  const [width, height] = flags.size ?? [1920, 1080];
  let rate =
    flags.rate === undefined
      ? undefined
      : (frameRateIn(flags.rate) ?? misuse(`expected a rate such as 25 or 30000/1001, got ${flags.rate}`));
  const path = findInput(input, flags);
  const common = { format, layout: "UNKNOWN" };
  if (format === "H264" || format === "AVCI") {
    const coded = ({ units, sequence, isKeyFrame }: H264Frame, timetable: Timetable): Grain => {
      rate ??= sequence?.rate ?? USUAL_RATE;
      let end = 0;
      const unitOffsets = units.map(({ length }) => {
        end += length;
        return end - length;
      });
      const frame = { originWidth: width, originHeight: height, ...sequence, isKeyFrame, unitOffsets };
      return new CodedVideoGrain({ ...common, ...frame, ...timetable.next(rate), data: Buffer.concat(units) });
    };
    return wrap(output, flags, () => framesIn(path, h264Frames), coded);
  }
  const { shifts } = PIXEL_FORMATS.get(format) ?? misuse(`cannot wrap ${format}; only raw video, H264 and AVCI can be`);
  const length = lengthOf(usualComponents(format, width, height));
  if (format !== "v210" && (width % 2 ** shifts[0] || height % 2 ** shifts[1]))
    warn(`GSF rounds the chroma of ${width}x${height} down and FFmpeg rounds it up, so their frames differ in size`);
  const raw = (data: Uint8Array, timetable: Timetable): Grain => {
    if (data.length < length)
      warn(`the last frame has only ${data.length} of ${length} bytes; are --size and --format right?`);
    return new VideoGrain({ ...common, width, height, ...timetable.next(rate ?? USUAL_RATE), data });
  };
  return wrap(output, flags, () => chunksIn(path, length), raw);
}

export function wrapAudio(input: string, output: string, flags: AudioFlags): number {
  const format = asUsage(() => AUDIO_FORMATS.nameOf(flags.format ?? "S16_PLANES"));
  const path = findInput(input, flags);
  if (format === "AAC")
    return wrap(
      output,
      flags,
      () => framesIn(path, aacFrames),
      ({ data, ...frame }, timetable) => {
        const { channels = frame.channels, samplesPerGrain = frame.samples, sampleRate = frame.sampleRate } = flags;
        if (!channels) fail("the ADTS header does not say how many channels there are; give --channels");
        const timing = timetable.next(new Rational(sampleRate, samplesPerGrain));
        return new CodedAudioGrain({ format, channels, samples: samplesPerGrain, sampleRate, ...timing, data });
      },
    );
  if (!SAMPLE_FORMATS.has(format)) misuse(`cannot wrap ${format}; only raw samples and AAC can be`);
  const { channels = 2, samplesPerGrain = 1920, sampleRate = 48000 } = flags;
  const sampleBytes = pcmLength({ format, channels, samples: 1 });
  const raw = (data: Uint8Array, timetable: Timetable): Grain => {
    const samples = Math.floor(data.length / sampleBytes);
    const surplus = data.length % sampleBytes;
    if (timetable.count === 0 && /^RIFF....WAVE/s.test(String.fromCharCode(...data.subarray(0, 12))))
      warn("the input is a WAV file, whose header will be taken for sound; FFmpeg writes raw samples with -f s16le");
    if (surplus > 0) warn(`the last sample is incomplete, at ${plural(surplus, "byte")}; is --channels right?`);
    const timing = timetable.next(new Rational(sampleRate, samplesPerGrain));
    const duration = new Rational(samples, sampleRate);
    return new AudioGrain({ format, channels, samples, sampleRate, ...timing, duration, data });
  };
  return wrap(output, flags, () => chunksIn(path, samplesPerGrain * sampleBytes), raw);
}
