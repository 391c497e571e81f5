// Compares grains, attribute by attribute.
import { isDeepStrictEqual } from "node:util";
import { abridged, fail, PatchError, plural } from "../../../runtime/index.ts";
import { checkIterable, shown } from "../checks.ts";
import { BaseGrain } from "../grain.ts";
import type { GsfEntry } from "../gsf/reader.ts";
import type { Grain } from "../kinds.ts";
import { Rational, Timestamp } from "../time.ts";
import { measuredLetters, psnr } from "./psnr.ts";
import { ATTRIBUTES, type Attribute, type CompareOptions, RELATIONS, type Rules, rulesOf } from "./rules.ts";
import { Comparison, type Finding, statusOf } from "./tree.ts";

function attributeOf(grain: Grain, name: Attribute): unknown {
  if (name === "grain_type") return grain.type;
  if (name === "length") return grain.data.length;
  if (grain.type === "event" && name === "event_type") return grain.event?.type;
  if (grain.type === "event" && name === "topic") return grain.event?.topic;
  if (grain.type === "event" && name === "event_data") return grain.event?.data;
  return Reflect.get(
    grain,
    name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()),
  );
}

function spelled(value: unknown): string {
  if (value instanceof Rational || value instanceof Timestamp) return String(value);
  if (typeof value === "string" && /^[!-~]+$/.test(value)) return value;
  if (value === null || value === undefined) return "unknown";
  return JSON.stringify(value, (_, each) => (each instanceof Rational ? String(each) : each));
}

const MAX_SHOWN = 60;

/** Two texts, cut down around the first place where they differ. */
function contrasted(a: string, b: string): string {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const start = same < MAX_SHOWN - 10 ? 0 : same - 20;
  return [a, b].map((text) => (start > 0 ? "…" : "") + abridged(text.slice(start), MAX_SHOWN)).join(" ≠ ");
}

function compareValues(a: unknown, b: unknown): Finding {
  const isEqual = isDeepStrictEqual(a, b);
  const detail = isEqual ? abridged(spelled(a), MAX_SHOWN) : contrasted(spelled(a), spelled(b));
  return { status: statusOf(isEqual), detail, a, b };
}

function firstDifference(a: Uint8Array, b: Uint8Array): number {
  const length = Math.min(a.length, b.length);
  const piece = 1 << 14;
  let at = 0;
  while (at + piece < length && Buffer.compare(a.subarray(at, at + piece), b.subarray(at, at + piece)) === 0)
    at += piece;
  while (at < length && a[at] === b[at]) at++;
  return at;
}

function compareBytes(a: Uint8Array, b: Uint8Array): Finding {
  const index = firstDifference(a, b);
  if (index === a.length && index === b.length) return { status: "match", detail: plural(index, "byte") };
  const detail = `first differs at byte ${index}: ${a[index] ?? "the end"} ≠ ${b[index] ?? "the end"}`;
  return { status: "mismatch", detail, index, a: a[index], b: b[index] };
}

function comparePsnr(a: Grain, b: Grain, rules: Rules): Finding {
  let values: number[];
  try {
    values = psnr(a, b);
  } catch (error) {
    if (error instanceof PatchError) return { status: "mismatch", detail: error.message };
    throw error;
  }
  const names = a.type === "video" ? measuredLetters(a) : values.map((_, i) => `channel ${i}`);
  const children = values.map((value, i) => {
    const conditions = rules.psnr.flatMap(([relation, limits]) => {
      const limit = typeof limits === "number" ? limits : limits?.[i];
      return limit === null || limit === undefined ? [] : [[relation, limit] as const];
    });
    const passes = conditions.every(([relation, limit]) => RELATIONS[relation](value, limit));
    return new Comparison(names[i], { status: statusOf(passes), detail: `${value.toFixed(2)} dB${hopes(conditions)}` });
  });
  return { detail: "PSNR", children, psnr: values };
}

const hopes = (conditions: readonly (readonly unknown[])[]): string =>
  conditions.length === 0 ? "" : `, expected ${conditions.map((each) => each.join(" ")).join(" and ")}`;

function compareData(a: Grain, b: Grain, rules: Rules): Finding {
  if (a.type !== b.type) return { status: "excluded", detail: "the kinds differ" };
  if ("format" in a && "format" in b && a.format !== b.format)
    return { status: "excluded", detail: "the formats differ" };
  const isUncoded = a.type === "video" || a.type === "audio";
  return isUncoded && rules.psnr.length > 0 ? comparePsnr(a, b, rules) : compareBytes(a.data, b.data);
}

function compareAttribute(name: Attribute, a: Grain, b: Grain, rules: Rules): Finding {
  const isExcluded =
    rules.excluded.has(name) ||
    (name === "length" && a.type === "event" && ATTRIBUTES.event.some((each) => rules.excluded.has(each)));
  if (name === "data") return isExcluded ? { status: "excluded" } : compareData(a, b, rules);
  const first = attributeOf(a, name);
  const second = attributeOf(b, name);
  if (isExcluded) return { status: "excluded", a: first, b: second };
  const conditions = rules.differences.get(name);
  if (!conditions?.length) return compareValues(first, second);
  const difference = (first as Timestamp).minus(second as Timestamp);
  const passes = conditions.every(([relation, time]) => RELATIONS[relation](difference.compare(time), 0));
  return { status: statusOf(passes), detail: `differs by ${difference}${hopes(conditions)}`, a: first, b: second };
}

function ownAttributes(a: Grain, b: Grain): readonly Attribute[] {
  // Events that are not JSON have only their bytes.
  const isOpaque = a.type === "event" && b.type === "event" && !(a.event && b.event);
  return a.type !== b.type || isOpaque ? ["data"] : ATTRIBUTES[a.type];
}

/** An entry of a GSF reader stands for its grain. */
export type Comparable = Grain | GsfEntry;

function grainIn(item: Comparable): Grain {
  const grain = item instanceof BaseGrain ? item : item?.grain;
  return grain instanceof BaseGrain ? grain : fail(`expected a grain to compare, got ${shown(item)}`);
}

function attributesOf(first: Comparable, second: Comparable, rules: Rules): Comparison[] {
  const a = grainIn(first);
  const b = grainIn(second);
  const names = [...ATTRIBUTES.all, ...ownAttributes(a, b)];
  return names.map((name) => new Comparison(name, compareAttribute(name, a, b, rules)));
}

export function compareGrains(a: Comparable, b: Comparable, options: CompareOptions = {}): Comparison {
  return new Comparison("grains", { children: attributesOf(a, b, rulesOf(options)) });
}

export interface SequenceOptions extends CompareOptions {
  /** Keeps only the last pair's result, so that a long sequence takes constant memory. */
  readonly lastOnly?: boolean;
}

/** Compares pair by pair, up to the first mismatch. A sequence that ends before the other is a mismatch. */
export function compareSequences(
  a: Iterable<Comparable>,
  b: Iterable<Comparable>,
  options: SequenceOptions = {},
): Comparison {
  const rules = rulesOf(options);
  const iterators = [checkIterable("a", a), checkIterable("b", b)].map((sequence) => sequence[Symbol.iterator]());
  const children: Comparison[] = [];
  try {
    for (let index = 0; ; index++) {
      const [first, second] = iterators.map((iterator) => iterator.next());
      if (first.done && second.done)
        return new Comparison("sequences", { detail: `${plural(index, "grain")} in each`, children });
      const finding: Finding =
        first.done || second.done
          ? { status: "mismatch", detail: `only the ${first.done ? "second" : "first"} sequence has it` }
          : { children: attributesOf(first.value, second.value, rules) };
      const pair = new Comparison(`grain ${index}`, { ...finding, index });
      children[options.lastOnly ? 0 : index] = pair;
      if (!pair.matches)
        return new Comparison("sequences", { detail: `they differ after ${plural(index, "grain")}`, children });
    }
  } finally {
    for (const iterator of iterators) iterator.return?.();
  }
}
