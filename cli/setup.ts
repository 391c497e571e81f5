// The loading of the patch that a command names.

import { existsSync } from "node:fs";
import { classes } from "../objects/index.ts";
import { host } from "../runtime/host.ts";
import { plural } from "../runtime/index.ts";
import { type Params, type ParamValue, parseParam } from "../runtime/language/spelling.ts";
import { locatePatch, type PatchFiles, type PatchSource, parsePatch } from "../runtime/patch/library.ts";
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

/** The filter that `-e` stands for: its first box is fed by an inlet, and its last feeds an outlet. */
export function chainFilter(chain: string): PatchSource {
  const source = parsePatch(chain, "-e");
  const { boxes, cords } = source.model;
  if (boxes.length === 0) misuse("expected a chain of boxes after -e");
  if (boxes.some((box) => box.className === "inlet")) return source;
  const { place } = boxes[0];
  const [inlet, outlet] = ["inlet", "outlet"].map((className) => ({
    place,
    text: className,
    className,
    args: [],
    phrases: [],
  }));
  const cord = (from: (typeof boxes)[0], to: (typeof boxes)[0]) => ({
    from: { box: from, index: 0, place },
    to: { box: to, index: 0, place },
  });
  const ends = [cord(inlet, boxes[0]), cord(boxes[boxes.length - 1], outlet)];
  return { ...source, model: { ...source.model, boxes: [inlet, ...boxes, outlet], cords: [...cords, ...ends] } };
}

export function buildPatch(source: PatchSource, flags: CommonFlags, options: Partial<PatchOptions>): Patch {
  return asUsage(
    () => new Patch(source, { classes, print, report, path: searchPath(flags), seed: flags.seed, ...options }),
  );
}

export function checkFilter(patch: Patch, source: PatchSource): void {
  if (patch.inlets >= 1 && patch.outlets >= 1) return;
  patch.close();
  misuse(
    `${source.file} is not a filter: it needs an [inlet] and an [outlet], and has ${plural(patch.inlets, "inlet")} and ${plural(patch.outlets, "outlet")}`,
  );
}
