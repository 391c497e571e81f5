import { PatchDocument } from "../../live/service/document.ts";
import { classNamed, helpOn } from "../../live/service/help.ts";
import { classes } from "../../objects/index.ts";
import { host } from "../../runtime/host.ts";
import { fail } from "../../runtime/index.ts";
import { EXIT, print } from "../console.ts";
import { asUsage } from "../usage.ts";

export function help(topic: string | undefined): number {
  const document = new PatchDocument("", { classes, path: [host.files.readyPatches], file: "" });
  print(asUsage(() => helpOn(topic, classes, document)));
  const fault = topic && classNamed(topic, classes)?.exampleFault;
  return fault ? fail(fault, "INVALID_ARG") : EXIT.success;
}
