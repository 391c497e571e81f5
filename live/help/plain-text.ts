// The reference as plain text, for `help`.
import type { Format } from "../../formats/io/format.ts";
import { WORDS } from "../../objects/formulas/vocabulary.ts";
import { RARE_FAMILY } from "../../objects/old/index.ts";
import type { ObjectClass } from "../../runtime/index.ts";
import type { ClassRegistry } from "../../runtime/patch/classes.ts";
import { fillLines } from "./fill-lines.ts";
import { JOBS, NEWER } from "./jobs.ts";
import {
  descriptionOf,
  exampleLines,
  formatRows,
  OPERATOR_GROUPS,
  operatorRows,
  type Row,
  rowsOf,
  signatureOf,
  summaryRows,
} from "./reference.ts";

const WIDTH = 100;

function wrapped(text: string, indent: number): string {
  return fillLines(text.trim().split(/\s+/), WIDTH - indent).join(`\n${" ".repeat(indent)}`);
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
    ...(objectClass.exampleFault ? [] : [example]),
  ].join("\n\n");
}

export function patchHelp(signature: string, about: string, params: readonly Row[]): string {
  return [signature, wrapped(about, 0), params.length > 0 && columns(params)].filter(Boolean).join("\n\n");
}

export function familiesHelp({ families }: ClassRegistry): string {
  const namesOf = (members: readonly ObjectClass[]): string[] =>
    members
      .map(({ name }) => name)
      .filter((name) => !NEWER.has(name))
      .sort();
  const sections = [...families]
    .filter(([family]) => family !== RARE_FAMILY)
    .map(([family, members]) => `${family}\n  ${wrapped(namesOf(members).join(" "), 2)}`);
  return [
    ...sections,
    "gridpatch help CLASS describes one of these, and gridpatch help WORD finds them by job:",
    `  ${wrapped(JOBS.map(({ words }) => words[0]).join(" "), 2)}`,
    wrapped(
      "There are also help formulas, help operators, help formats and --help. help gridflow lists the older and " +
        "rarer classes that GridFlow's patches use.",
      0,
    ),
  ].join("\n\n");
}

export function gridflowHelp(classes: ClassRegistry): string {
  const replaced = [...NEWER].map(([name, newer]): Row => [name, `${classes.find(name)?.summary} Newer: ${newer}.`]);
  const rare = summaryRows(classes.families.get(RARE_FAMILY) ?? [], ({ name }) => name);
  return `Replaced by newer classes\n${columns(replaced)}\n\n${RARE_FAMILY}\n${columns(rare)}`;
}

export function choicesHelp(word: string, choices: readonly ObjectClass[]): string {
  return `For ${word}\n${columns(choices.map((each): Row => [each.name, each.summary]))}`;
}

export function formulasHelp(): string {
  const about =
    "#shade, #warp and #expr share this language. Statements are parted by semicolons: `name = formula` defines a " +
    "name, `name(a, b) = formula` a function, and a formula alone is a result. The operators are C's, with ** for a " +
    "power, and each named one of `help operators` is a function. $f1, $f2… are the inlets. A number setting of a " +
    'picture box takes a formula of t and beat, in quotes: [#osc "10 + 5 * sin(t)"].';
  const sections = Object.entries(WORDS).map(
    ([title, words]) => `${title}\n${columns(words.map(({ form, help }): Row => [form, help]))}`,
  );
  return [wrapped(about, 0), ...sections].join("\n\n");
}

export function operatorsHelp(): string {
  return OPERATOR_GROUPS.map(([title, belongs]) => `${title}\n${columns(operatorRows(belongs))}`).join("\n\n");
}

export function formatsHelp(formats: readonly Format[]): string {
  return columns(formatRows(formats));
}
