// The reference as Markdown, for the generated pages of the manual.
import { RARE_FAMILY } from "../../objects/old/index.ts";
import type { ObjectClass } from "../../runtime/index.ts";
import type { ClassRegistry } from "../../runtime/patch/classes.ts";
import {
  descriptionOf,
  exampleLines,
  OPERATOR_GROUPS,
  operatorRows,
  type Row,
  rowsOf,
  signatureOf,
  summaryRows,
} from "./reference.ts";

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
      ...(family === RARE_FAMILY
        ? ["`gridpatch help CLASS` says more of each.", table(["Box", "Job"], summaryRows(members, signatureOf))]
        : members.toSorted((a, b) => (a.name < b.name ? -1 : 1)).flatMap(entry)),
    ])
    .join("\n\n");
}

export function operatorsMarkdown(): string {
  return OPERATOR_GROUPS.map(
    ([title, belongs]) => `## ${title}\n\n${table(["Operator", "Result"], operatorRows(belongs))}`,
  ).join("\n\n");
}
