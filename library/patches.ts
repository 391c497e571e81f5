// Patches as a program builds and drives them.

import { classes } from "../objects/index.ts";
import {
  checkArray,
  checkFinite,
  checkFunction,
  checkObject,
  checkOptions,
  checkString,
  ifGiven,
  isArray,
  refuse,
} from "../runtime/arguments.ts";
import { host } from "../runtime/host.ts";
import type { Atom } from "../runtime/language/atoms.ts";
import type { Params } from "../runtime/language/spelling.ts";
import { locatePatch, PatchFiles, type PatchSource, parsePatch } from "../runtime/patch/library.ts";
import type { RunOptions } from "../runtime/patch/loop.ts";
import type { Message } from "../runtime/patch/message.ts";
import { type Address, Patch, type PatchOptions } from "../runtime/patch/patch.ts";
import { formatProblem as format, type Problem } from "../runtime/patch/problems.ts";
import { CallerCode } from "./caller-code.ts";
import { copyOfAtom, copyOfAtoms, copyOfMessage } from "./messages.ts";

/** By default a patch prints to the console, and reports its errors there. */
export type LoadOptions = Partial<Omit<PatchOptions, "classes" | "files">>;

function checkAddress(address: unknown): Address {
  if (typeof address === "string" || typeof address === "number") return address;
  return refuse('a port\'s number, "name" or "name:1"', "address", address);
}

class CheckedPatch extends Patch {
  override send(address: Address, message: Message | readonly Atom[]): void {
    if (typeof message === "string")
      refuse("a message or an array of atoms", "message", message, `; try ${JSON.stringify(`${message}`.split(" "))}`);
    const copy = isArray(message) ? copyOfAtoms("message", message) : copyOfMessage("message", message);
    super.send(checkAddress(address), copy);
  }

  override listen(address: Address, listener: (message: Message) => void): void {
    const hear = new CallerCode("listener", CheckedPatch.prototype.listen).guarded("listener", listener);
    super.listen(checkAddress(address), (message) => hear(copyOfMessage("message", message)));
  }

  override async run(options: RunOptions = {}): Promise<void> {
    const { duration, signal, guard } = checkOptions("the options", options, ["fast", "duration", "signal"]);
    if (duration !== Infinity) ifGiven("duration", duration, checkFinite);
    if (signal !== undefined && signal !== null && typeof signal.addEventListener !== "function")
      refuse("an AbortSignal", "signal", signal);
    ifGiven("guard", guard, checkFunction);
    await super.run(options);
  }
}

export function copyOfParams(name: string, params: Params): Params {
  if (params instanceof Map) refuse("a plain object", name, params);
  const entries = Object.entries(checkObject(name, params)).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key, copyOfAtom(`the param ${key}`, value)]));
}

function patchOptionsFor(options: LoadOptions, code: CallerCode): PatchOptions & { readonly path: readonly string[] } {
  checkOptions("the options", options, ["params", "path", "seed", "print", "report", "show"]);
  const { params, path = [], seed, print, report, show } = options;
  const guarded = <F extends (...args: never[]) => void>(name: string, action: F): F => code.guarded(name, action);
  return {
    ...options,
    classes,
    params: ifGiven("params", params, copyOfParams),
    path: [...checkArray("path", path, checkString), host.files.readyPatches],
    seed: ifGiven("seed", seed, checkFinite),
    print: ifGiven("print", print, guarded) ?? ((line) => console.log(line)),
    report: ifGiven("report", report, checkFunction) ?? ((problem) => console.error(format(problem))),
    show: ifGiven("show", show, guarded),
  };
}

/** Builds a patch by its path, or by its name on `path` or among the ready ones. Throws a `PatchError` if it does not load. */
export function loadPatch(path: string, options: LoadOptions = {}): Patch {
  checkString("path", path);
  const checked = patchOptionsFor(options, new CallerCode("options", loadPatch));
  return new CheckedPatch(new PatchFiles().read(locatePatch(path, checked.path)), checked);
}

/** Builds a patch from its text. `file` is the name in its errors, and says where its neighbours are. */
export function createPatch(text: string, options: LoadOptions & { readonly file?: string } = {}): Patch {
  checkString("text", text);
  const checked = patchOptionsFor(options, new CallerCode("options", createPatch));
  const source: PatchSource = parsePatch(text, ifGiven("file", options.file, checkString));
  return new CheckedPatch(source, checked);
}

/** A problem as the line that the commands print for it. */
export function formatProblem(problem: Problem): string {
  return problem?.origin?.place ? format(problem) : refuse("a problem that was reported", "problem", problem);
}
