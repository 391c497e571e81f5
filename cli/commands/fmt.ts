import { writeFile } from "../../formats/io/output.ts";
import { attempt } from "../../runtime/index.ts";
import { formatPatch } from "../../runtime/language/layout.ts";
import { readSourceFile } from "../../runtime/language/source.ts";
import { hasPdSuffix } from "../../runtime/patch/library.ts";
import { encodeLike } from "../../runtime/text.ts";
import { EXIT, print, printable, printBytes } from "../console.ts";
import { asUsage, misuse } from "../usage.ts";
import { forEachFile } from "./check.ts";

export function fmt(files: readonly string[], { check }: { readonly check?: boolean }): number {
  return forEachFile(files, (file) => {
    if (hasPdSuffix(file)) misuse(`${file} is a Pure Data file; gridpatch convert turns it into a .gp file`);
    const isPipe = file === "-";
    const { text, bytes } = asUsage(() => readSourceFile(file));
    const laidOut = formatPatch(text, file);
    if (check) {
      if (laidOut === text) return EXIT.success;
      print(printable(file));
      return EXIT.failure;
    }
    if (isPipe) printBytes(encodeLike(bytes, laidOut));
    else if (laidOut !== text)
      attempt(`cannot write ${file}`, () => writeFile(file, [encodeLike(bytes, laidOut)], { isRevision: true }));
    return EXIT.success;
  });
}
