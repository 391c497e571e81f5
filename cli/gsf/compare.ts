import { compareSequences } from "../../formats/grains/compare/compare.ts";
import { attributeNamed, type CompareOptions, isTimestamp, rulesOf } from "../../formats/grains/compare/rules.ts";
import { Comparison } from "../../formats/grains/compare/tree.ts";
import { isStandardInput } from "../../formats/io/input.ts";
import { EXIT, print, printable } from "../console.ts";
import { asUsage, misuse } from "../usage.ts";
import { grainsIn, type SegmentFlags } from "./extract.ts";
import { warn } from "./files.ts";

export interface CompareFlags extends SegmentFlags {
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly onlyMetadata?: boolean;
  readonly expect?: readonly string[];
  readonly psnr?: readonly string[];
  readonly all?: boolean;
}

function expectedDifferences(conditions: readonly string[]): CompareOptions["expectedDifference"] {
  const found: Record<string, Record<string, string>> = {};
  for (const text of conditions) {
    const [, word, relation, time] =
      /^\s*(\w+)\s*([=!<>]=|[=<>])\s*(\S+)\s*$/.exec(text) ??
      misuse(`expected a condition such as 'origin_timestamp == 0:40000000', got ${text}`);
    const name = attributeNamed(word);
    if (!isTimestamp(name)) warn(`--expect is for timestamps, so ${name} is still tested for equality`);
    found[name] = { ...found[name], [relation === "=" ? "==" : relation]: time };
  }
  return found;
}

function psnrCondition(text: string): [string, number | (number | null)[]] {
  const [, relation = ">=", list] = /^\s*([<>]=?)?(.*)$/s.exec(text) ?? [];
  const limits = list.split(",").map((word) => (/^\s*(null)?\s*$/.test(word) ? null : Number(word)));
  if (limits.some(Number.isNaN) || limits.every((limit) => limit === null))
    misuse(`expected decibels for --psnr, such as 40 or 40,35,35, got ${text || "nothing"}`);
  return [relation, limits.length === 1 ? Number(limits[0]) : limits];
}

function optionsOf({ include = [], exclude = [], onlyMetadata, expect = [], psnr = [] }: CompareFlags): CompareOptions {
  const options = {
    include: include.map(attributeNamed),
    exclude: exclude.map(attributeNamed),
    onlyMetadata,
    expectedDifference: expectedDifferences(expect),
    psnr: Object.fromEntries(psnr.map(psnrCondition)),
  };
  // This throws for a bad option, before any file is read.
  rulesOf(options);
  return options;
}

export function compare(a: string, b: string, flags: CompareFlags): number {
  if (isStandardInput(a) && isStandardInput(b)) misuse("only one of the two files can be standard input");
  const options = { ...asUsage(() => optionsOf(flags)), lastOnly: !flags.all };
  const result = compareSequences(grainsIn(a, flags), grainsIn(b, flags), options);
  const children = result.children.filter((pair) => flags.all || !pair.matches);
  for (const line of String(new Comparison(`${a} and ${b}`, { ...result, children })).split("\n"))
    print(printable(line));
  return result.matches ? EXIT.success : EXIT.failure;
}
