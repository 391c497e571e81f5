// What the classes and the formats of plug-ins have in common.
import { checkArray, checkInteger, checkObject, checkString, ifGiven, refuse } from "../runtime/arguments.ts";
import { LIMITS } from "../runtime/limits.ts";
import { Setting, type Settings } from "../runtime/patch/settings.ts";
import { CallerCode } from "./caller-code.ts";

const codes = new WeakMap<object, CallerCode>();

/** The plug-in of a declaration. Its line is that of the first call to the library that was given the declaration. */
export function plugInOf(declaration: object, callee: (...args: never[]) => unknown): CallerCode {
  const code = codes.get(declaration) ?? new CallerCode("plug-in", callee);
  code.check(() => checkObject("the declaration", declaration));
  codes.set(declaration, code);
  return code;
}

export const checkStrings = (name: string, value: unknown): string[] => checkArray(name, value, checkString);

export function copyOfRecord<T, R>(
  name: string,
  record: Readonly<Record<string, T>>,
  check: (name: string, value: T) => R,
): Record<string, R> {
  const entries = Object.entries(checkObject(name, record));
  return Object.fromEntries(entries.map(([key, value]) => [key, check(`${name}.${key}`, value)]));
}

function checkSetting(name: string, value: Setting<unknown>): Setting<unknown> {
  if (!(value instanceof Setting)) refuse("a setting, such as setting.number(help, initial),", name, value);
  const { kind, help, initial, inlet, aliases } = value;
  ifGiven(`the inlet of ${name}`, inlet, (what) => checkInteger(what, inlet, 0, LIMITS.ports - 1));
  const copy = Array.isArray(initial) ? [...initial] : initial;
  return new Setting(kind, help ?? "", copy, inlet, checkStrings(`the aliases of ${name}`, aliases));
}

interface Declaration {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly summary: string;
  readonly settings?: Settings;
}

export function copyOfDeclaration({ name, aliases, summary, settings }: Declaration): Declaration {
  if (typeof name !== "string" || name === "") refuse("a word", "name", name);
  return {
    name,
    aliases: ifGiven("aliases", aliases, checkStrings),
    summary: ifGiven("summary", summary, checkString) ?? "",
    settings: ifGiven("settings", settings, (what, given) => copyOfRecord(what, given, checkSetting)),
  };
}
