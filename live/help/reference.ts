// The reference, taken from the declarations of classes, operators and formats. `help` and the manual both lay it out.
import type { Format } from "../../formats/io/format.ts";
import { type Example, type ObjectClass, showAtoms } from "../../runtime/index.ts";
import type { Operator } from "../../runtime/numbers/operator.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import type { Settings } from "../../runtime/patch/settings.ts";
import { NEWER, relativesOf } from "./jobs.ts";

export type Row = readonly [term: string, meaning: string];

const linesOf = (lines: string | readonly string[] = []): readonly string[] =>
  typeof lines === "string" ? [lines] : lines;

/** An example as a patch, in which the box is named x. */
export function examplePatch(name: string, { box = name, beside, send }: Example): string {
  const sends = linesOf(send).map((line) =>
    line.replace(/^(?:(\d+): )?/, (_, inlet) => (inlet ? `x:${inlet} <- ` : "x <- ")),
  );
  return [`x = [${box}]`, ...linesOf(beside), ...sends].join("\n");
}

export function exampleLines({ name, example, exampleFault }: ObjectClass): string[] {
  if (exampleFault) return [];
  const results = example.gives instanceof RegExp ? [] : linesOf(example.gives);
  const comments = results.map((line) =>
    line.startsWith("> ")
      ? `// prints ${line.slice(2).trimEnd()}`
      : `// outlet ${/^\d+: /.test(line) ? line : `0: ${line}`}`,
  );
  return [...examplePatch(name, example).split("\n"), ...comments];
}

export function signatureOf({ name, usage, args = [] }: ObjectClass): string {
  const names = args === "any" ? [] : typeof args === "function" ? args([]) : args;
  return `[${[name, ...(usage ? [usage] : names.map((each) => `[${each.replace("…", "")}]`))].join(" ")}]`;
}

function settingRows(settings: Settings = {}): Row[] {
  return Object.entries(settings).map(([name, { kind, help, initial, inlet, aliases }]) => {
    const shown = initial === undefined || initial === "" ? "" : showAtoms(kind.show(initial));
    const facts = [kind.expects, ...(shown ? [`${shown} by default`] : []), ...(inlet ? [`inlet ${inlet}`] : [])];
    if (aliases.length > 0) facts.push(`also named ${aliases.join(", ")}`);
    return [name, `${help} (${facts.join("; ")})`];
  });
}

export const rowsOf = ({ settings, messages = {} }: ObjectClass): Row[] => [
  ...settingRows(settings),
  ...Object.entries(messages),
];

export function descriptionOf({ name, summary, details, aliases }: ObjectClass): string {
  const relatives = relativesOf(name);
  return [
    summary,
    details,
    aliases && `Also named ${aliases.join(", ")}.`,
    NEWER.has(name) && `For new patches, use ${NEWER.get(name)}.`,
    relatives.length > 0 && `See also ${relatives.join(", ")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export const summaryRows = (members: readonly ObjectClass[], termOf: (each: ObjectClass) => string): Row[] =>
  members.toSorted((a, b) => (a.name < b.name ? -1 : 1)).map((each) => [termOf(each), each.summary]);

export const OPERATOR_GROUPS: readonly (readonly [string, (operator: Operator) => boolean])[] = [
  ["Two operands", (operator) => operator.width === 1 && !operator.isUnary && !operator.isRandom],
  ["One operand", (operator) => operator.width === 1 && Boolean(operator.isUnary || operator.isRandom)],
  ["Pairs (real imaginary) and triples in the last dimension", (operator) => operator.width > 1],
];

export function operatorRows(belongs: (operator: Operator) => boolean): Row[] {
  return [...OPERATORS.values()]
    .filter(belongs)
    .map((each) => [each.name, each.result + (each.width === 1 && each.integersOnly ? "; integers only" : "")]);
}

export function formatRows(formats: readonly Format[]): Row[] {
  return formats
    .toReversed()
    .flatMap(({ name, suffixes = [], summary, settings }): Row[] => [
      [name, `${summary} ${suffixes.map((suffix) => `.${suffix}`).join(" ")}`],
      ...settingRows(settings).map(([key, meaning]): Row => [`  ${key}`, meaning]),
    ]);
}
