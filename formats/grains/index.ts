// The public API of `gridpatch/grains`.
import "../io/node-host.ts";

export { AudioGrain, type AudioGrainInit, CodedAudioGrain, type CodedAudioGrainInit } from "./audio.ts";
export { type Comparable, compareGrains, compareSequences, type SequenceOptions } from "./compare/compare.ts";
export { psnr } from "./compare/psnr.ts";
export type { Attribute, CompareOptions, PsnrLimits } from "./compare/rules.ts";
export type { Comparison, ComparisonStatus } from "./compare/tree.ts";
export type { FlowGrain, FlowMiss, FlowReadOptions, FlowResult } from "./flows/cursor.ts";
export { type FlowDefinition, flowIndexAt, flowTimeOf } from "./flows/definition.ts";
export { collectFlowGarbage } from "./flows/domain.ts";
export { FlowReader } from "./flows/reader.ts";
export { FlowError, type FlowErrorCode } from "./flows/system.ts";
export { FlowWriter, type OpenGrain, type OpenOptions } from "./flows/writer.ts";
export {
  EmptyGrain,
  type EventChange,
  EventGrain,
  type EventGrainInit,
  type EventPayload,
  type GrainInit,
  type TimeLabel,
} from "./grain.ts";
export type { GsfFlow, GsfHead, GsfHeadInit, GsfSegment, GsfSegmentInit, GsfTags, GsfVersion } from "./gsf/head.ts";
export { loadGsf } from "./gsf/load.ts";
export { type GsfEntry, GsfError, type GsfFile, GsfReader, type GsfReadOptions, type GsfSource } from "./gsf/reader.ts";
export type { GsfTarget } from "./gsf/sink.ts";
export { readGsfStream } from "./gsf/stream.ts";
export { dumpGsf, type GsfContent, GsfWriter, saveGsf } from "./gsf/writer.ts";
export type { Grain } from "./kinds.ts";
export type { Component } from "./planes.ts";
export { Rational, type RationalLike, Timestamp, type TimestampLike } from "./time.ts";
export {
  CodedVideoGrain,
  type CodedVideoGrainInit,
  type PictureOptions,
  VideoGrain,
  type VideoGrainInit,
} from "./video.ts";
