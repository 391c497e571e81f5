import type { CommonFlags } from "../../cli/common-flags.ts";
import { EXIT, report } from "../../cli/console.ts";
import { readPatch, searchPath } from "../../cli/setup.ts";
import { misuse } from "../../cli/usage.ts";
import { checkTextOutput } from "../../formats/index.ts";
import { isStandardOutput, writeFile } from "../../formats/io/output.ts";
import { attempt } from "../../runtime/index.ts";
import { PatchFiles } from "../../runtime/patch/library.ts";
import { dirname } from "../../runtime/paths.ts";
import { writePatch } from "./writer.ts";

export function convert(name: string, flags: CommonFlags & { readonly output?: string }): number {
  const { output = "-" } = flags;
  if (/\.pd$/i.test(output)) misuse(`expected a .gp file to write, got ${output}`);
  const source = readPatch(name, flags, new PatchFiles());
  if (!source.model.isLenient) misuse(`expected a Pure Data file, got ${source.file}; to lay out a .gp patch, use fmt`);
  if (!isStandardOutput(output)) checkTextOutput(output, { isPatch: true });
  const text = writePatch(source, {
    path: searchPath(flags),
    folder: isStandardOutput(output) ? source.folder : dirname(output),
    note: (origin, message) => report({ severity: "warning", origin, message, count: 1 }),
  });
  attempt(`cannot write ${output}`, () => writeFile(output, [Buffer.from(text)]));
  return EXIT.success;
}
