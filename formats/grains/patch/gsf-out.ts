// `#out gsf`: frames as the grains of one segment.
import { fail, type Grid } from "../../../runtime/index.ts";
import { hasAlpha, samplesOf } from "../../../runtime/picture/index.ts";
import { access } from "../../io/access.ts";
import type { FileTarget, Owner, Writer } from "../../io/format.ts";
import { numbered } from "../../io/names.ts";
import { isStandardOutput, olderFramesAfter, standardOutput } from "../../io/output.ts";
import { AudioGrain } from "../audio.ts";
import { randomUuid } from "../checks.ts";
import { SAMPLE_FORMATS } from "../codes.ts";
import { GsfWriter, writingTo } from "../gsf/writer.ts";
import type { Grain } from "../kinds.ts";
import { Rational } from "../time.ts";
import { Timetable } from "../timetable.ts";
import { VideoGrain } from "../video.ts";
import type { GsfOptions } from "./settings.ts";

function losslessFormat(picture: Grid, { colorspace, depth }: GsfOptions): string {
  const [planar, packed] = colorspace === "yuv" ? ["444", "AYUV"] : ["444_RGB", "RGBA"];
  if (depth === 16) return `S16_${planar}`;
  return hasAlpha(samplesOf(picture, depth)) ? packed : `U8_${planar}`;
}

/** Takes the next timestamp only after the grid is accepted, so that a refused grid leaves no gap. */
function grainOf(grid: Grid, options: GsfOptions, timetable: Timetable): Grain {
  const { format = losslessFormat(grid, options), framerate, samplerate: sampleRate, colorspace, depth } = options;
  if (!SAMPLE_FORMATS.has(format))
    return new VideoGrain({
      ...VideoGrain.fromGrid(grid, { format, colorspace, depth }),
      syncTimestamp: undefined,
      duration: undefined,
      ...timetable.next(framerate),
    });
  const { channels, samples, data } = AudioGrain.fromGrid(grid, { format });
  const timing = timetable.next(new Rational(sampleRate), samples);
  return new AudioGrain({ format, channels, samples, sampleRate, data, ...timing, rate: undefined });
}

export function gsfWriter({ path, compresses, isSequence }: FileTarget, options: GsfOptions, owner?: Owner): Writer {
  if (isStandardOutput(path)) standardOutput.carriesPictures = true;
  const ids = { flowId: randomUuid(), sourceId: randomUuid() };
  let timetable = new Timetable(ids);
  let writer: GsfWriter | undefined;
  const isRecording = owner !== undefined && !options.filtering && !isSequence;
  let hasFailed = false;
  const discard = (): void => {
    writer?.discard();
    writer = undefined;
    timetable = new Timetable(ids);
    hasFailed = false;
  };
  const closeFile = (): void => {
    const finished = writer;
    writer = undefined;
    finished?.close();
  };
  const write = (grid: Grid): void => {
    const name = isSequence ? numbered(path, timetable.count) : path;
    access.checkFile(name);
    const grain = writingTo(name, () =>
      hasFailed
        ? fail("an earlier frame failed; send rewind or open to start again")
        : grainOf(grid, options, timetable),
    );
    writer ??= new GsfWriter(name, { segments: [{ id: ids.flowId }] }, { compresses, isRecording });
    try {
      writer.write(grain);
    } catch (error) {
      discard();
      hasFailed = true;
      throw error;
    }
    if (isSequence) closeFile();
  };
  const close = (): void => {
    closeFile();
    const older = isSequence && timetable.count > 0 && olderFramesAfter(path, timetable.count);
    if (older) owner?.warn(older);
  };
  return { write, close, discard, rewind: discard };
}
