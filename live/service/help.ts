import { formats } from "../../formats/io/registry.ts";
import { WORDS } from "../../objects/formulas/vocabulary.ts";
import { fail, type ObjectClass, suggestion } from "../../runtime/index.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import type { ClassRegistry } from "../../runtime/patch/classes.ts";
import { JOBS, jobNamed } from "../help/jobs.ts";
import {
  choicesHelp,
  classHelp,
  familiesHelp,
  formatsHelp,
  formulasHelp,
  gridflowHelp,
  operatorsHelp,
  patchHelp,
} from "../help/plain-text.ts";
import { describe } from "./describe.ts";
import type { PatchDocument } from "./document.ts";

const PORTS = "[inlet] and [outlet] are the ports of the patch that they are in, counted in the order of its text.";

/** Since a shell takes a bare # for a comment, `fold` finds `#fold` too. */
export const classNamed = (topic: string, classes: ClassRegistry): ObjectClass | undefined =>
  classes.find(topic) ?? classes.find(`#${topic}`);

const TOPICS: Readonly<Record<string, (classes: ClassRegistry) => string>> = {
  formulas: formulasHelp,
  operators: operatorsHelp,
  formats: () => formatsHelp(formats.all),
  gridflow: gridflowHelp,
  inlet: () => PORTS,
  outlet: () => PORTS,
};

/** The words that help knows, beside the names of classes and operators. */
export const HELP_WORDS = [...Object.keys(TOPICS), ...JOBS.flatMap(({ words }) => words)];

/** A shorter word is in too many summaries. */
const MIN_SEARCHED = 4;

function classesThatMention(word: string, { families }: ClassRegistry): ObjectClass[] {
  const mentions = ({ summary }: ObjectClass): boolean =>
    summary.toLowerCase().split(/\W+/).includes(word.toLowerCase());
  return word.length < MIN_SEARCHED ? [] : [...families.values()].flat().filter(mentions);
}

/** With a document, its defs and the patches on its path are topics too. */
export function helpOn(topic: string | undefined, classes: ClassRegistry, document?: PatchDocument): string {
  if (topic === undefined) return familiesHelp(classes);
  if (Object.hasOwn(TOPICS, topic)) return TOPICS[topic](classes);
  const used = document && describe(topic, document, document.blocks[0]);
  const objectClass = used?.params && classes.find(topic) ? undefined : classNamed(topic, classes);
  const operator = OPERATORS.get(topic);
  const word = Object.values(WORDS)
    .flat()
    .find(({ name }) => name === topic);
  // `help rotate` asks for a job, and `help #rotate` for the class that only turns positions.
  const choices = jobNamed(topic)?.names.flatMap((name) => classes.find(name) ?? []) ?? [];
  const isNamed = objectClass && (objectClass === choices[0] || objectClass === classes.find(topic));
  const parts = [
    choices.length > 0 && !isNamed && choicesHelp(topic, choices),
    objectClass ? classHelp(objectClass) : operator && `[# ${topic}] gives ${operator.result}.`,
    used?.params && patchHelp(used.signature, used.text, used.rows),
    word && !objectClass && `In a formula, ${word.form}\n  ${word.help}`,
  ].filter(Boolean);
  if (parts.length > 0) return parts.join("\n\n");
  const found = classesThatMention(topic, classes);
  if (found.length > 0) return choicesHelp(topic, found);
  return fail(
    `there is no help on ${topic}${suggestion(topic, [...classes.names(), ...OPERATORS.keys(), ...HELP_WORDS])}`,
  );
}
