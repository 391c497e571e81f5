// The reference, from the declarations: as text for `help`, and as Markdown for the manual.
import type { Format } from "../formats/index.ts";
import { type Example, type ObjectClass, showAtoms } from "../runtime/index.ts";
import type { Operator } from "../runtime/numbers/operator.ts";
import { OPERATORS } from "../runtime/numbers/operators.ts";
import type { ClassRegistry } from "../runtime/patch/classes.ts";
import type { Settings } from "../runtime/patch/settings.ts";

type Row = readonly [term: string, meaning: string];

const linesOf = (lines: string | readonly string[] = []): readonly string[] =>
  typeof lines === "string" ? [lines] : lines;

/** An example as a patch, in which the box is named x. */
export function examplePatch(name: string, { box = name, beside, send }: Example): string {
  const sends = linesOf(send).map((line) =>
    line.replace(/^(?:(\d+): )?/, (_, inlet) => (inlet ? `x:${inlet} <- ` : "x <- ")),
  );
  return [`x = [${box}]`, ...linesOf(beside), ...sends].join("\n");
}

function exampleLines({ name, example }: ObjectClass): string[] {
  const results = example.gives instanceof RegExp ? [] : linesOf(example.gives);
  const comments = results.map((line) =>
    line.startsWith("> ")
      ? `// prints ${line.slice(2).trimEnd()}`
      : `// outlet ${/^\d+: /.test(line) ? line : `0: ${line}`}`,
  );
  return [...examplePatch(name, example).split("\n"), ...comments];
}

function signatureOf({ name, usage, args = [] }: ObjectClass): string {
  const names = args === "any" ? [] : typeof args === "function" ? args([]) : args;
  return `[${[name, ...(usage ? [usage] : names.map((each) => `[${each.replace("…", "")}]`))].join(" ")}]`;
}

function settingRows(settings: Settings = {}): Row[] {
  return Object.entries(settings).map(([name, { kind, help, initial, inlet }]) => {
    const shown = initial === undefined || initial === "" ? "" : showAtoms(kind.show(initial));
    const facts = [kind.expects, ...(shown ? [`${shown} by default`] : []), ...(inlet ? [`inlet ${inlet}`] : [])];
    return [name, `${help} (${facts.join("; ")})`];
  });
}

const rowsOf = ({ settings, messages = {} }: ObjectClass): Row[] => [
  ...settingRows(settings),
  ...Object.entries(messages),
];

function descriptionOf({ summary, details, aliases }: ObjectClass): string {
  return [summary, details, aliases && `Also named ${aliases.join(", ")}.`].filter(Boolean).join(" ");
}

const OPERATOR_GROUPS: readonly (readonly [string, (operator: Operator) => boolean])[] = [
  ["Two operands", (operator) => operator.width === 1 && !operator.isUnary && !operator.isRandom],
  ["One operand", (operator) => operator.width === 1 && Boolean(operator.isUnary || operator.isRandom)],
  ["Pairs (real imaginary) and triples in the last dimension", (operator) => operator.width > 1],
];

function operatorRows(belongs: (operator: Operator) => boolean): Row[] {
  return [...OPERATORS.values()]
    .filter(belongs)
    .map((each) => [each.name, each.result + (each.width === 1 && each.integersOnly ? "; integers only" : "")]);
}

function formatRows(formats: readonly Format[]): Row[] {
  return formats
    .toReversed()
    .flatMap(({ name, suffixes = [], summary, settings }): Row[] => [
      [name, `${summary} ${suffixes.map((suffix) => `.${suffix}`).join(" ")}`],
      ...settingRows(settings).map(([key, meaning]): Row => [`  ${key}`, meaning]),
    ]);
}

const WIDTH = 100;

function wrapped(text: string, indent: number): string {
  const lines = text.match(new RegExp(`\\S(?:.{0,${WIDTH - indent - 1}}(?=\\s|$)|\\S*)`, "g")) ?? [];
  return lines.join(`\n${" ".repeat(indent)}`);
}

function columns(rows: readonly Row[]): string {
  const width = Math.max(...rows.map(([term]) => term.length)) + 4;
  return rows.map(([term, meaning]) => `  ${term}`.padEnd(width) + wrapped(meaning, width)).join("\n");
}

export function classHelp(objectClass: ObjectClass): string {
  const rows = rowsOf(objectClass);
  const example = `Example\n${exampleLines(objectClass)
    .map((line) => `  ${line}`)
    .join("\n")}`;
  return [
    signatureOf(objectClass),
    wrapped(descriptionOf(objectClass), 0),
    ...(rows.length > 0 ? [columns(rows)] : []),
    example,
  ].join("\n\n");
}

export function familiesHelp({ families }: ClassRegistry): string {
  const sections = [...families].map(
    ([family, members]) =>
      `${family}\n  ${wrapped(
        members
          .map(({ name }) => name)
          .sort()
          .join("  "),
        2,
      )}`,
  );
  return [
    ...sections,
    "gridpatch help CLASS describes one of these. There are also help operators, help formats and --help.",
  ].join("\n\n");
}

export function operatorsHelp(): string {
  return OPERATOR_GROUPS.map(([title, belongs]) => `${title}\n${columns(operatorRows(belongs))}`).join("\n\n");
}

export function formatsHelp(formats: readonly Format[]): string {
  return columns(formatRows(formats));
}

const escaped = (text: string): string => text.replace(/[|*<[\]$_]/g, "\\$&");

function table(heads: Row, rows: readonly Row[]): string {
  const lines = rows.map(([term, meaning]) => `| \`${term.replaceAll("|", "\\|")}\` | ${escaped(meaning)} |`);
  return [`| ${heads.join(" | ")} |`, "| --- | --- |", ...lines].join("\n");
}

export function classesMarkdown({ families }: ClassRegistry): string {
  const entry = (each: ObjectClass): string[] => [
    `### \`${signatureOf(each)}\``,
    escaped(descriptionOf(each)),
    ...(rowsOf(each).length > 0 ? [table(["Setting or message", "Meaning"], rowsOf(each))] : []),
    `\`\`\`gp\n${exampleLines(each).join("\n")}\n\`\`\``,
  ];
  return [...families]
    .flatMap(([family, members]) => [
      `## ${family}`,
      ...members.toSorted((a, b) => (a.name < b.name ? -1 : 1)).flatMap(entry),
    ])
    .join("\n\n");
}

export function operatorsMarkdown(): string {
  return OPERATOR_GROUPS.map(
    ([title, belongs]) => `## ${title}\n\n${table(["Operator", "Result"], operatorRows(belongs))}`,
  ).join("\n\n");
}
