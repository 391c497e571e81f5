// The options of a comparison, checked once.
import { checkObject, checkOptions } from "../../../runtime/arguments.ts";
import { alternatives, fail, suggestion } from "../../../runtime/index.ts";
import { shown } from "../checks.ts";
import { Timestamp, type TimestampLike } from "../time.ts";

const TIMESTAMPS = ["origin_timestamp", "sync_timestamp", "creation_timestamp"] as const;
const SOUND = ["format", "samples", "channels", "sample_rate"] as const;
const CODED_SIZES = ["coded_width", "coded_height", "origin_width", "origin_height"] as const;

export const ATTRIBUTES = {
  all: ["grain_type", "source_id", "flow_id", "rate", "duration", "length", ...TIMESTAMPS, "timelabels"],
  video: ["format", "width", "height", "layout", "data"],
  coded_video: ["format", "layout", ...CODED_SIZES, "is_key_frame", "temporal_offset", "unit_offsets", "data"],
  audio: [...SOUND, "data"],
  coded_audio: [...SOUND, "priming", "remainder", "data"],
  event: ["event_type", "topic", "event_data"],
  empty: ["data"],
} as const;

export type Attribute = (typeof ATTRIBUTES)[keyof typeof ATTRIBUTES][number];
export type Inequality = "<" | "<=" | ">" | ">=";
export type Relation = Inequality | "==" | "!=";

/** In dB: one for all components, or one for each, where null and what is left out pass. */
export type PsnrLimits = number | readonly (number | null | undefined)[];

export interface CompareOptions {
  /** Restores creation_timestamp, the one attribute that is excluded by default. */
  readonly include?: readonly Attribute[];
  /** Outranks `include`. */
  readonly exclude?: readonly Attribute[];
  /** Excludes data. */
  readonly onlyMetadata?: boolean;
  /** Tests a − b in place of equality: `{ origin_timestamp: { "==": "0:40000000" } }`. Only timestamps heed it. */
  readonly expectedDifference?: { readonly [Name in Attribute]?: { readonly [R in Relation]?: TimestampLike } };
  /** Judges uncoded video and audio by PSNR in place of equality: `{ ">=": 40 }`. */
  readonly psnr?: { readonly [R in Inequality]?: PsnrLimits };
}

export const RELATIONS: Readonly<Record<Relation, (a: number, b: number) => boolean>> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

export interface Rules {
  readonly excluded: ReadonlySet<Attribute>;
  readonly differences: ReadonlyMap<Attribute, readonly (readonly [Relation, Timestamp])[]>;
  readonly psnr: readonly (readonly [Relation, PsnrLimits])[];
}

function oneOf<T extends string>(what: string, word: string, known: readonly T[]): T {
  const advice = (): string => suggestion(String(word), known) || `; expected ${alternatives(known)}`;
  return known.find((each) => each === word) ?? fail(`unknown ${what} ${shown(word)}${advice()}`);
}

export const attributeNamed = (name: string): Attribute =>
  oneOf("attribute", name, [...new Set(Object.values(ATTRIBUTES).flat())]);

export const isTimestamp = (name: Attribute): boolean => TIMESTAMPS.some((each) => each === name);

function conditions<T>(given: Readonly<Record<string, T | undefined>>, known: readonly Relation[]): [Relation, T][] {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    fail(`expected conditions such as { ">=": … }, got ${shown(given)}`);
  return Object.entries(given).flatMap(([word, value]) =>
    value === undefined ? [] : [[oneOf("relation", word, known), value]],
  );
}

export function rulesOf(options: CompareOptions): Rules {
  checkOptions("the options", options, ["include", "exclude", "onlyMetadata", "expectedDifference", "psnr"]);
  const { include = [], exclude = [], onlyMetadata, expectedDifference = {}, psnr = {} } = options;
  const relations = Object.keys(RELATIONS) as Relation[];
  const differences = new Map(
    Object.entries(checkObject("expectedDifference", expectedDifference))
      .filter(([name]) => isTimestamp(attributeNamed(name)))
      .map(([name, given]) => [
        attributeNamed(name),
        conditions(given, relations).map(([relation, time]) => [relation, Timestamp.from(time)] as const),
      ]),
  );
  const excluded = new Set([exclude].flat().map(attributeNamed));
  const wanted = [...[include].flat().map(attributeNamed), ...differences.keys()];
  if (!wanted.includes("creation_timestamp")) excluded.add("creation_timestamp");
  if (onlyMetadata) excluded.add("data");
  return { excluded, differences, psnr: conditions<PsnrLimits>(psnr, relations.slice(0, 4)) };
}
