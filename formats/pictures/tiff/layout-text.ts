// tifffile and OME state a file's layout again in its description, and their readers believe that over its fields.
import type { Encoding } from "../../io/description.ts";
import type { EncodeOptions } from "../../io/format.ts";
import { type Field, numbersIn } from "./structure.ts";
import { SAMPLE_FORMAT, TAGS } from "./tags.ts";

type Size = readonly number[];

const SHAPE = /"shape": *\[[\d, ]*\](, *)?/;

/** OME's description for pixels of another size. If they were only scaled, they cover the same field of view. */
function resizedOme(text: string, before: Size, after: Size, isScaled: boolean): string {
  return text.replace(/\b(Physical)?Size([YX])="([^"]*)"/g, (whole, physical, axis: string, value: string) => {
    const dim = "YX".indexOf(axis);
    if (!physical) return Number(value) === before[dim] ? `Size${axis}="${after[dim]}"` : whole;
    return isScaled ? `PhysicalSize${axis}="${(Number(value) * before[dim]) / after[dim]}"` : whole;
  });
}

/** The fields that describe a page, with nothing left in them that its new `pixels` make false. */
export function withTrueLayout(
  fields: readonly Field[],
  pixels: readonly Field[],
  own: Encoding | undefined,
  { filtering }: EncodeOptions,
): Field[] {
  const numberOf = (wanted: number): number | undefined => numbersIn(pixels.find(({ tag }) => tag === wanted))[0];
  const size = [numberOf(TAGS.rows) ?? 0, numberOf(TAGS.columns) ?? 0];
  const hasSamePixels =
    own?.channels === (numberOf(TAGS.channels) ?? 1) &&
    own.samples?.bits === numberOf(TAGS.bits) &&
    own.samples?.format === (numberOf(TAGS.sampleFormat) ?? SAMPLE_FORMAT.unsigned);
  if (hasSamePixels && String(own.size) === String(size)) return [...fields];
  return fields.flatMap((field) => {
    if (field.tag !== TAGS.description) return [field];
    const text = field.value.toString("latin1");
    const saying = (words: string): Field[] => [{ ...field, value: Buffer.from(words, "latin1") }];
    if (text.startsWith("{")) return saying(text.replace(SHAPE, ""));
    if (!/<OME\b/.test(text)) return [field];
    if (hasSamePixels && own.size) return saying(resizedOme(text, own.size, size, filtering?.geometry !== "moves"));
    filtering?.warn("its OME description is not kept, since its channels or its samples have changed");
    return [];
  });
}
