// The `gbhd` block, which holds all of a grain but its data.
import { fail } from "../../../runtime/index.ts";
import { AudioGrain, CodedAudioGrain, type CodedAudioGrainInit } from "../audio.ts";
import { shown } from "../checks.ts";
import { BaseGrain, EmptyGrain, EventGrain, type GrainInit, type TimeLabel } from "../grain.ts";
import type { Grain } from "../kinds.ts";
import { endToEnd } from "../planes.ts";
import { CodedVideoGrain, type CodedVideoGrainInit, VideoGrain, type VideoGrainInit } from "../video.ts";
import { FieldWriter } from "./field-writer.ts";
import { FieldReader } from "./fields.ts";
import type { GsfVersion } from "./head.ts";
import { Recent } from "./recent.ts";

const UNUSED_IN_7 = 16;
const LABEL_BYTES = 16;
const UNKNOWN_KEY_FRAME = 3;
const UNKNOWN_OFFSET = 0x7fffffff;

type Writable<Init> = { -readonly [Key in keyof Init]: Init[Key] };

/** The readers of each kind of grain add to the common fields in place, since spreading them would take half the time of a load. */
type KindReader = (block: FieldReader, common: GrainInit, version: GsfVersion) => Grain;

const pictures = new Recent((bytes) => {
  const block = new FieldReader(bytes);
  const format = block.u32();
  const layout = block.u32();
  const width = block.u32();
  const height = block.u32();
  const extension = block.u32();
  const sourceAspectRatio = block.rational();
  const pixelAspectRatio = block.rational();
  const comp = block.child("comp");
  const planes = comp?.list(() => ({ width: comp.u32(), height: comp.u32(), stride: comp.u32(), length: comp.u32() }));
  const components = planes?.length ? endToEnd(planes) : undefined;
  return { format, layout, width, height, extension, sourceAspectRatio, pixelAspectRatio, components };
});

const readVideo: KindReader = (block, common) => {
  const picture = block.through(pictures);
  const init = common as Writable<VideoGrainInit>;
  init.format = picture.format;
  init.layout = picture.layout;
  init.width = picture.width;
  init.height = picture.height;
  init.extension = picture.extension;
  init.sourceAspectRatio = picture.sourceAspectRatio;
  init.pixelAspectRatio = picture.pixelAspectRatio;
  init.components = picture.components;
  return new VideoGrain(init);
};

const readCodedVideo: KindReader = (block, common, version) => {
  const init = common as Writable<CodedVideoGrainInit>;
  init.format = block.u32();
  init.layout = block.u32();
  init.originWidth = block.u32();
  init.originHeight = block.u32();
  init.codedWidth = block.u32();
  init.codedHeight = block.u32();
  const keyFrame = block.u8();
  const offset = block.i32();
  init.isKeyFrame = version >= 9 && keyFrame >= 2 ? null : keyFrame !== 0;
  init.temporalOffset = version >= 9 && offset === UNKNOWN_OFFSET ? null : offset;
  const unof = block.child("unof");
  init.unitOffsets = unof?.list(() => unof.u32());
  return new CodedVideoGrain(init);
};

const readAudio: KindReader = (block, common) => {
  const init = common as Writable<CodedAudioGrainInit>;
  const isCoded = block.tag === "cahd";
  init.format = block.u32();
  init.channels = block.u16();
  init.samples = block.u32();
  if (isCoded) {
    init.priming = block.u32();
    init.remainder = block.u32();
  }
  init.sampleRate = block.u32();
  return isCoded ? new CodedAudioGrain(init) : new AudioGrain(init);
};

const readEvent: KindReader = (block, common) => new EventGrain(Object.assign(common, { payloadType: block.u8() }));

const KINDS = new Map(
  Object.entries({ vghd: readVideo, cghd: readCodedVideo, aghd: readAudio, cahd: readAudio, eghd: readEvent }),
);

const readLabels = (block: FieldReader): TimeLabel[] =>
  block.list(() => ({
    tag: block.paddedText(LABEL_BYTES),
    count: block.u32(),
    rate: block.rational(),
    dropFrame: block.u8() !== 0,
  }));

export function readGrain(block: FieldReader, data: Uint8Array, version: GsfVersion): Grain {
  const sourceId = block.uuid();
  const flowId = block.uuid();
  if (version === 7) block.skip(UNUSED_IN_7);
  const originTimestamp = block.timestamp(version > 7);
  const sync = block.timestamp(version > 7);
  const common = {
    sourceId,
    flowId,
    originTimestamp,
    // The two timestamps are most often equal, and then share one object.
    syncTimestamp: sync.nanoseconds === originTimestamp.nanoseconds ? originTimestamp : sync,
    rate: block.rational(),
    duration: block.rational(),
    timelabels: undefined as TimeLabel[] | undefined,
    data,
  };
  let kind: FieldReader | undefined;
  for (let child = block.nextChild(); child; child = block.nextChild())
    if (child.tag === "tils") common.timelabels = readLabels(child);
    else if (KINDS.has(child.tag)) kind = child;
  return (kind && KINDS.get(kind.tag)?.(kind, common, version)) ?? new EmptyGrain(common);
}

function writeKind(out: FieldWriter, grain: Grain, version: GsfVersion): void {
  if (grain.type === "video")
    out.block("vghd", () => {
      out.u32(grain.formatCode, grain.layoutCode, grain.width, grain.height, grain.extension);
      out.rational(grain.sourceAspectRatio).rational(grain.pixelAspectRatio);
      out.list("comp", "components", grain.components, (each) =>
        out.u32(each.width, each.height, each.stride, each.length),
      );
    });
  else if (grain.type === "coded_video")
    out.block("cghd", () => {
      out.u32(grain.formatCode, grain.layoutCode);
      out.u32(grain.originWidth, grain.originHeight, grain.codedWidth, grain.codedHeight);
      // Before version 9 there is no way to say unknown.
      out.u8(Number(grain.isKeyFrame ?? (version >= 9 ? UNKNOWN_KEY_FRAME : 0)));
      out.i32(grain.temporalOffset ?? (version >= 9 ? UNKNOWN_OFFSET : 0));
      out.list("unof", "unit offsets", grain.unitOffsets, (offset) => out.u32(offset));
    });
  else if (grain.type === "audio" || grain.type === "coded_audio")
    out.block(grain.type === "audio" ? "aghd" : "cahd", () => {
      out.u32(grain.formatCode).u16(grain.channels).u32(grain.samples);
      if (grain.type === "coded_audio") out.u32(grain.priming, grain.remainder);
      out.u32(grain.sampleRate);
    });
  else if (grain.type === "event") out.block("eghd", () => out.u8(grain.payloadType));
}

/** All of a `grai` block that comes before the grain's data. */
export function bytesBeforeData(grain: Grain, localId: number, version: GsfVersion): Buffer {
  if (!(grain instanceof BaseGrain)) fail(`expected a grain, got ${shown(grain)}`);
  const out = new FieldWriter();
  const writeHeader = (): void => {
    out.uuid(grain.sourceId).uuid(grain.flowId);
    if (version === 7) out.raw(new Uint8Array(UNUSED_IN_7));
    out.timestamp(grain.originTimestamp, version > 7).timestamp(grain.syncTimestamp, version > 7);
    out.rational(grain.rate).rational(grain.duration);
    out.list("tils", "time labels", grain.timelabels, ({ tag, count, rate, dropFrame }) =>
      out.paddedText(tag, LABEL_BYTES).u32(count).rational(rate).u8(Number(dropFrame)),
    );
    writeKind(out, grain, version);
  };
  const { length } = grain.data;
  const writeChildren = (): unknown => out.block("gbhd", writeHeader).block("grdt", () => {}, length);
  return out.block("grai", () => out.u16(localId) && writeChildren(), length).bytes;
}
