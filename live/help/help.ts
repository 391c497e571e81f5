import { EXIT, print } from "../../cli/console.ts";
import { misuse } from "../../cli/usage.ts";
import { formats } from "../../formats/index.ts";
import { classes } from "../../objects/index.ts";
import { fail, type ObjectClass, suggestion } from "../../runtime/index.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { classHelp, familiesHelp, formatsHelp, operatorsHelp, rareClassesHelp } from "./plain-text.ts";

const PORTS = "[inlet] and [outlet] are the ports of the patch that they are in, counted in the order of its text.";

/** Since a shell takes a bare # for a comment, `fold` finds `#fold` too. */
const classNamed = (topic: string): ObjectClass | undefined => classes.find(topic) ?? classes.find(`#${topic}`);

export function helpOn(topic: string | undefined): string {
  if (topic === undefined) return familiesHelp(classes);
  if (topic === "operators") return operatorsHelp();
  if (topic === "gridflow") return rareClassesHelp(classes);
  if (topic === "formats") return formatsHelp(formats.all);
  if (topic === "inlet" || topic === "outlet") return PORTS;
  const objectClass = classNamed(topic);
  if (objectClass) return classHelp(objectClass);
  const operator = OPERATORS.get(topic);
  if (operator) return `[# ${topic}] gives ${operator.result}.`;
  return misuse(
    `there is no help on ${topic}${suggestion(topic, [...classes.names(), ...OPERATORS.keys(), "operators", "formats", "gridflow"])}`,
  );
}

export function help(topic: string | undefined): number {
  print(helpOn(topic));
  const fault = topic && classNamed(topic)?.exampleFault;
  return fault ? fail(fault, "INVALID_ARG") : EXIT.success;
}
