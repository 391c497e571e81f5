// The reference as plain text, for `help`.
import type { Format } from "../../formats/index.ts";
import { RARE_FAMILY } from "../../objects/old/index.ts";
import type { ObjectClass } from "../../runtime/index.ts";
import type { ClassRegistry } from "../../runtime/patch/classes.ts";
import { fillLines } from "./fill-lines.ts";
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

export function familiesHelp({ families }: ClassRegistry): string {
  const namesOf = (members: readonly ObjectClass[]): string[] => members.map(({ name }) => name).sort();
  const sections = [...families]
    .filter(([family]) => family !== RARE_FAMILY)
    .map(([family, members]) => `${family}\n  ${wrapped(namesOf(members).join(" "), 2)}`);
  return [
    ...sections,
    "gridpatch help CLASS describes one of these. There are also help operators, help formats and --help.",
    "gridpatch help gridflow lists the rarely used classes that old patches may need.",
  ].join("\n\n");
}

export function rareClassesHelp({ families }: ClassRegistry): string {
  return `${RARE_FAMILY}\n${columns(summaryRows(families.get(RARE_FAMILY) ?? [], ({ name }) => name))}`;
}

export function operatorsHelp(): string {
  return OPERATOR_GROUPS.map(([title, belongs]) => `${title}\n${columns(operatorRows(belongs))}`).join("\n\n");
}

export function formatsHelp(formats: readonly Format[]): string {
  return columns(formatRows(formats));
}
