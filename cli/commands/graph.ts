import { extname } from "node:path";
import { checkTextOutput } from "../../formats/index.ts";
import { writeFile } from "../../formats/io/output.ts";
import { dotOf } from "../../live/drawing/dot.ts";
import { sceneOf } from "../../live/drawing/scene-of.ts";
import { attempt } from "../../runtime/index.ts";
import type { CommonFlags } from "../common-flags.ts";
import { EXIT, print } from "../console.ts";
import { splitParams } from "../setup.ts";
import { misuse } from "../usage.ts";
import { dryRunFile } from "./check.ts";

interface GraphFlags extends CommonFlags {
  readonly output?: string;
  readonly format?: "svg" | "dot";
}

const BY_SUFFIX: Readonly<Record<string, GraphFlags["format"]>> = {
  "": "svg",
  ".svg": "svg",
  ".dot": "dot",
  ".gv": "dot",
};

export async function graph(name: string, args: readonly string[], flags: GraphFlags): Promise<number> {
  const { rest, params } = splitParams(args);
  if (rest.length > 0) misuse(`expected name=value after the patch, got ${rest[0]}; -o names the file to write`);
  const { output = "-" } = flags;
  const format =
    flags.format ??
    BY_SUFFIX[extname(output).toLowerCase()] ??
    misuse(`cannot write ${output}: end its name in .svg or .dot, or give --format`);
  const { tree, faults } = dryRunFile(name, params, flags);
  if (faults.length > 0) throw faults[0];
  // An SVG file is what a drawing replaces.
  if (output !== "-" && extname(output).toLowerCase() !== ".svg") checkTextOutput(output);
  const drawing =
    format === "dot" ? dotOf(sceneOf(tree)) : (await import("../../live/drawing/svg.ts")).svgOf(sceneOf(tree));
  if (output === "-") print(drawing.trimEnd());
  else attempt(`cannot write ${output}`, () => writeFile(output, [Buffer.from(drawing)]));
  return EXIT.success;
}
