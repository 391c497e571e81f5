// Describes a file in the JSON of mediagrains' gsf_probe.
import { realpathSync } from "node:fs";
import { basename } from "node:path";
import type { GsfSegment } from "../../formats/grains/gsf/head.ts";
import { segmentOf } from "../../formats/grains/gsf/load.ts";
import { type GsfEntry, GsfReader } from "../../formats/grains/gsf/reader.ts";
import type { Grain } from "../../formats/grains/kinds.ts";
import type { Timestamp } from "../../formats/grains/time.ts";
import type { CommonFlags } from "../common-flags.ts";
import { EXIT, print } from "../console.ts";
import { findInput } from "./files.ts";

export interface ProbeFlags extends CommonFlags {
  readonly allTimestamps?: boolean;
  readonly allGrains?: boolean;
}

/** Under the original's name, what `gridpatch gsf probe` words in its own way is worded as the original does. */
const standsInForOriginal = (): boolean => basename(realpathSync(process.argv[1])) === "gsf_probe.cjs";

function kindJson(grain: Grain, length: number): object {
  if (grain.type === "empty") return {};
  if (grain.type === "event") return { event_payload: grain.event ?? null };
  const format = { format: grain.formatCode, format_name: grain.format };
  if (grain.type === "audio" || grain.type === "coded_audio") {
    const sound = { ...format, channels: grain.channels, samples: grain.samples, sample_rate: grain.sampleRate };
    if (grain.type === "audio") return { cog_audio: sound };
    return { cog_coded_audio: { ...sound, priming: grain.priming, remainder: grain.remainder } };
  }
  const frame = { ...format, layout: grain.layoutCode, layout_name: grain.layout };
  if (grain.type === "video")
    return {
      cog_frame: {
        ...frame,
        width: grain.width,
        height: grain.height,
        extension: grain.extension,
        source_aspect_ratio: grain.sourceAspectRatio ?? undefined,
        pixel_aspect_ratio: grain.pixelAspectRatio ?? undefined,
        length,
        components: grain.components,
      },
    };
  return {
    cog_coded_frame: {
      ...frame,
      origin_width: grain.originWidth,
      origin_height: grain.originHeight,
      coded_width: grain.codedWidth,
      coded_height: grain.codedHeight,
      length,
      is_key_frame: grain.isKeyFrame,
      temporal_offset: grain.temporalOffset,
      unit_offsets: grain.unitOffsets,
    },
  };
}

const timestampsJson = (grain: Grain): object => ({
  origin_timestamp: grain.originTimestamp,
  sync_timestamp: grain.syncTimestamp,
  creation_timestamp: grain.creationTimestamp,
});

function grainJson({ grain, dataLength = grain.data.length }: GsfEntry): object {
  const timelabels = grain.timelabels.map(({ tag, count, rate, dropFrame }) => ({
    tag,
    timecode: {
      frames_since_midnight: count,
      frame_rate_numerator: rate.numerator,
      frame_rate_denominator: rate.denominator,
      drop_frame: dropFrame,
    },
  }));
  return {
    grain_type: grain.type,
    source_id: grain.sourceId,
    flow_id: grain.flowId,
    ...timestampsJson(grain),
    rate: grain.rate,
    duration: grain.duration,
    timelabels: timelabels.length > 0 ? timelabels : undefined,
    ...kindJson(grain, dataLength),
  };
}

/** What has been seen of one segment. */
class SegmentSummary {
  readonly #segment: GsfSegment;
  readonly #flags: ProbeFlags;
  readonly #headers: object[] = [];
  readonly #timestamps: object[] = [];
  readonly #isOriginal = standsInForOriginal();
  #range: [first: Timestamp, last: Timestamp] | undefined;
  #count = 0;

  constructor(segment: GsfSegment, flags: ProbeFlags) {
    this.#segment = segment;
    this.#flags = flags;
  }

  add(entry: GsfEntry): void {
    const { grain } = entry;
    const { originTimestamp, finalTimestamp } = grain;
    this.#range ??= [originTimestamp, finalTimestamp];
    if (originTimestamp.compare(this.#range[0]) < 0) this.#range[0] = originTimestamp;
    if (finalTimestamp.compare(this.#range[1]) > 0) this.#range[1] = finalTimestamp;
    if (this.#count++ === 0 || this.#flags.allGrains) this.#headers.push(grainJson(entry));
    if (this.#flags.allTimestamps) this.#timestamps.push(this.#isOriginal ? timestampsJson(grain) : originTimestamp);
  }

  toJSON(): object {
    const { localId, id, count, tags, flow } = this.#segment;
    return {
      local_id: localId,
      id,
      count,
      grains_found: this.#count,
      tags,
      flow: flow ? { source_id: flow.sourceId, flow_id: flow.flowId, format: flow.format, data: flow.data } : undefined,
      timerange: this.#range && `[${this.#range.join("_")}]`,
      grain_data: this.#flags.allGrains ? this.#headers : this.#headers[0],
      grain_timestamps: this.#flags.allTimestamps ? this.#timestamps : undefined,
    };
  }
}

/** A damaged file is described as far as it goes, before the error. */
export function probe(input: string, flags: ProbeFlags): number {
  const reader = new GsfReader(findInput(input, flags), { data: "skip" });
  const { version, minorVersion, id, created, tags, segments: declared } = reader.head;
  const segments = Object.fromEntries(declared.map((segment) => [segment.localId, new SegmentSummary(segment, flags)]));
  try {
    for (const entry of reader) {
      segments[entry.localId] ??= new SegmentSummary(segmentOf(entry), flags);
      segments[entry.localId].add(entry);
    }
  } finally {
    const iso = created?.toISOString().replace(".000", "") ?? null;
    const when = iso && standsInForOriginal() ? iso.replace("T", " ").replace("Z", "+00:00") : iso;
    print(JSON.stringify({ version: `${version}.${minorVersion}`, id, created: when, tags, segments }, null, 2));
  }
  return EXIT.success;
}
