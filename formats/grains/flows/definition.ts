// What a flow is, as its NMOS definition says, and how its indices stand for times.

import { require } from "../../../native/require.ts";
import { checkObject } from "../../../runtime/arguments.ts";
import { fail } from "../../../runtime/index.ts";
import { bigintOf, shown, uuidIn, uuidOfHex, whole } from "../checks.ts";
import { v210Stride } from "../planes.ts";
import { floorDivide, partsOf, Rational, type RationalLike, SECOND, Timestamp, type TimestampLike } from "../time.ts";

export const VIDEO = "urn:x-nmos:format:video";
export const DATA = "urn:x-nmos:format:data";

/** The content of `flow_def.json`, in which other keys are kept too. */
export interface FlowDefinition {
  /** A UUID, or a name from which one is made. */
  readonly id: string;
  readonly grain_rate: RationalLike;
  /** By default video if the media type is v210 or v210a, and otherwise data. */
  readonly format?: string;
  readonly media_type?: string;
  readonly label?: string;
  readonly frame_width?: number;
  readonly frame_height?: number;
  /** With any mode but "progressive", each field is a grain. */
  readonly interlace_mode?: string;
  readonly [key: string]: unknown;
}

const NAMESPACE = "7d1c0e5a93b64f0b8a47c2e1f5d9b630";

/** A name gives a version 5 UUID, the same in every process. */
export function flowIdOf(idOrName: string): string {
  if (typeof idOrName !== "string" || idOrName === "") fail(`expected a flow's id or name, got ${shown(idOrName)}`);
  const id = uuidIn(idOrName);
  if (id) return id;
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  const hash = createHash("sha1").update(Buffer.from(NAMESPACE, "hex")).update(idOrName).digest();
  hash[6] = (hash[6] & 0x0f) | 0x50;
  hash[8] = (hash[8] & 0x3f) | 0x80;
  return uuidOfHex(hash.toString("hex", 0, 16));
}

export const isV210 = ({ media_type }: FlowDefinition): boolean =>
  media_type === "video/v210" || media_type === "video/v210a";

/** A definition with its defaults filled in, as it is stored. */
export function completed(given: FlowDefinition): FlowDefinition {
  const [numerator, denominator] = partsOf(checkObject("the definition", given).grain_rate).map(Number);
  return {
    ...given,
    id: flowIdOf(given.id),
    format: given.format ?? (isV210(given) ? VIDEO : DATA),
    label: given.label ?? given.id,
    tags: given.tags ?? {},
    grain_rate: { numerator, denominator },
  };
}

const fieldsOf = ({ interlace_mode = "progressive" }: FlowDefinition): number =>
  interlace_mode === "progressive" ? 1 : 2;

export function grainRateOf(definition: FlowDefinition): Rational {
  const { numerator, denominator } = Rational.from(definition.grain_rate);
  return new Rational(numerator * fieldsOf(definition), denominator);
}

/** The size of the picture in one grain. */
export function pictureSizeOf(definition: FlowDefinition): { width: number; height: number } {
  const [width, rows] = (["frame_width", "frame_height"] as const).map((key) => whole(key, definition[key], 65535, 1));
  return { width, height: Math.ceil(rows / fieldsOf(definition)) };
}

const DATA_GRAIN_BYTES = 4096;

export function usualGrainSize(definition: FlowDefinition): number {
  if (definition.format === DATA) return DATA_GRAIN_BYTES;
  if (!isV210(definition))
    fail(`only video/v210, video/v210a and data have a known grain size; give a grainSize for this flow`);
  const { width, height } = pictureSizeOf(definition);
  // Alpha follows the picture, with three values in each 32-bit word.
  const alphaStride = definition.media_type === "video/v210a" ? 4 * Math.ceil(width / 3) : 0;
  return (v210Stride(width) + alphaStride) * height;
}

/** Whether a writer with one definition can join a flow that has the other. */
export function isSameMedia(a: FlowDefinition, b: FlowDefinition): boolean {
  const keys = ["format", "media_type", "frame_width", "frame_height"];
  return keys.every((key) => a[key] === b[key]) && fieldsOf(a) === fieldsOf(b) && grainRateOf(a).equals(grainRateOf(b));
}

/** The index of the grain that is nearest to a time, by default now. */
export function flowIndexAt(rate: RationalLike, time: TimestampLike = Timestamp.now()): number {
  const [numerator, denominator] = partsOf(rate);
  const scaled = Timestamp.from(time).nanoseconds * numerator + (SECOND / 2n) * denominator;
  return Number(floorDivide(scaled, SECOND * denominator));
}

/** The time of an index, to the nearest nanosecond. */
export function flowTimeOf(rate: RationalLike, index: number): Timestamp {
  const [numerator, denominator] = partsOf(rate);
  return new Timestamp(floorDivide(bigintOf("index", index) * denominator * SECOND + numerator / 2n, numerator));
}
