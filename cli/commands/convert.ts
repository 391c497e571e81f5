import { checkTextOutput } from "../../formats/index.ts";
import { isStandardOutput, writeFile } from "../../formats/io/output.ts";
import { writePatch } from "../../live/convert/writer.ts";
import { classes } from "../../objects/index.ts";
import { attempt } from "../../runtime/index.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import { dirname } from "../../runtime/paths.ts";
import type { CommonFlags } from "../common-flags.ts";
import { EXIT, report } from "../console.ts";
import { readPatch, searchPath } from "../setup.ts";
import { misuse } from "../usage.ts";

export function convert(name: string, flags: CommonFlags & { readonly output?: string }): number {
  const { output = "-" } = flags;
  if (/\.pd$/i.test(output)) misuse(`expected a .gp file to write, got ${output}`);
  const source = readPatch(name, flags, new PatchFiles());
  if (!source.model.isLenient) misuse(`expected a Pure Data file, got ${source.file}; to lay out a .gp patch, use fmt`);
  if (!isStandardOutput(output)) checkTextOutput(output, { isPatch: true });
  const text = writePatch(source, {
    classes,
    path: searchPath(flags),
    folder: isStandardOutput(output) ? source.folder : dirname(output),
    note: (origin, message) => report({ severity: "warning", origin, message, count: 1 }),
  });
  attempt(`cannot write ${output}`, () => writeFile(output, [Buffer.from(text)]));
  return EXIT.success;
}
