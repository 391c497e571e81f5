import { formats } from "../../formats/io/registry.ts";
import { fail, type ObjectClass, suggestion } from "../../runtime/index.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import type { ClassRegistry } from "../../runtime/patch/classes.ts";
import { classHelp, familiesHelp, formatsHelp, operatorsHelp, rareClassesHelp } from "./plain-text.ts";

const PORTS = "[inlet] and [outlet] are the ports of the patch that they are in, counted in the order of its text.";

/** Since a shell takes a bare # for a comment, `fold` finds `#fold` too. */
export const classNamed = (topic: string, classes: ClassRegistry): ObjectClass | undefined =>
  classes.find(topic) ?? classes.find(`#${topic}`);

export function helpOn(topic: string | undefined, classes: ClassRegistry): string {
  if (topic === undefined) return familiesHelp(classes);
  if (topic === "operators") return operatorsHelp();
  if (topic === "gridflow") return rareClassesHelp(classes);
  if (topic === "formats") return formatsHelp(formats.all);
  if (topic === "inlet" || topic === "outlet") return PORTS;
  const objectClass = classNamed(topic, classes);
  if (objectClass) return classHelp(objectClass);
  const operator = OPERATORS.get(topic);
  if (operator) return `[# ${topic}] gives ${operator.result}.`;
  return fail(
    `there is no help on ${topic}${suggestion(topic, [...classes.names(), ...OPERATORS.keys(), "operators", "formats", "gridflow"])}`,
  );
}
