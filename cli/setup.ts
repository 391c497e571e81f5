// The loading of the patch that a command names.

import { existsSync } from "node:fs";
import type { Outline } from "../formats/pipeline/outline.ts";
import { chainFilter, type Recipe } from "../formats/pipeline/recipe.ts";
import { classes } from "../objects/index.ts";
import { host } from "../runtime/host.ts";
import { type Params, type ParamValue, parseParam } from "../runtime/language/spelling.ts";
import { locatePatch, type PatchFiles, type PatchSource } from "../runtime/patch/library.ts";
import { Patch, type PatchOptions } from "../runtime/patch/patch.ts";
import type { CommonFlags } from "./common-flags.ts";
import { print, report } from "./console.ts";
import { asUsage, misuse } from "./usage.ts";

const PARAM = /^([\p{L}_][\p{L}\p{N}_.-]*)=(.*)$/su;

/** Parts `name=value` from the other arguments. The name of a file that exists is never taken for one. */
export function splitParams(args: readonly string[], leading = 0): { rest: string[]; params: Params } {
  const rest: string[] = [];
  const params: Record<string, ParamValue> = Object.create(null);
  for (const arg of args) {
    const match = rest.length < leading || existsSync(arg) ? null : PARAM.exec(arg);
    if (match) params[match[1]] = parseParam(match[2]);
    else rest.push(arg);
  }
  return { rest, params };
}

/** The folders in which patches are looked for: those of `--path`, and then the ready filters. */
export const searchPath = ({ path }: Pick<CommonFlags, "path">): string[] => [...path, host.files.readyPatches];

/** A patch by its path, or by its name on the search path, with or without its suffix. */
export function readPatch(name: string, flags: Pick<CommonFlags, "path">, files: PatchFiles): PatchSource {
  return asUsage(() => files.read(locatePatch(name, searchPath(flags))));
}

export type FilterName = { readonly file: string } | { readonly chain: string };

export function readFilter(name: FilterName, flags: Pick<CommonFlags, "path">, files: PatchFiles): PatchSource {
  return "file" in name ? readPatch(name.file, flags, files) : asUsage(() => chainFilter(name.chain, "-e", classes));
}

export function recipeFor(
  source: PatchSource,
  flags: Pick<CommonFlags, "path" | "seed">,
  more: Partial<Recipe>,
): Recipe {
  return { source, classes, path: searchPath(flags), seed: flags.seed, ...more };
}

export function buildPatch(source: PatchSource, flags: CommonFlags, options: Partial<PatchOptions>): Patch {
  return asUsage(
    () => new Patch(source, { classes, print, report, path: searchPath(flags), seed: flags.seed, ...options }),
  );
}

export function checkHasOutlet({ source }: Recipe, { outlets }: Outline): void {
  if (outlets.length === 0)
    misuse(
      `${source.file} is not a filter: it has no [outlet]; one that only measures takes --table or --report in place of an output`,
    );
}
