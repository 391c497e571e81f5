import { classNamed, helpOn } from "../../live/help/help.ts";
import { classes } from "../../objects/index.ts";
import { fail } from "../../runtime/index.ts";
import { EXIT, print } from "../console.ts";
import { asUsage } from "../usage.ts";

export function help(topic: string | undefined): number {
  print(asUsage(() => helpOn(topic, classes)));
  const fault = topic && classNamed(topic, classes)?.exampleFault;
  return fault ? fail(fault, "INVALID_ARG") : EXIT.success;
}
