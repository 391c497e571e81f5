// `[swirl degrees=30]`: among the arguments of a patch, `name=value` sets a param by name, if there is one of that name.
import { fail, suggestion } from "../errors.ts";
import type { PatchModel } from "../language/model.ts";
import { type ParamValue, parseParam } from "../language/spelling.ts";
import type { Arguments } from "./scope.ts";

const NAMED = /^([\p{L}_][\p{L}\p{N}_.-]*)=(.*)$/su;

/** A list or a quoted value is a word of its own, which follows a bare `name=`. */
export function sortArguments(
  { params }: PatchModel,
  values: readonly ParamValue[],
  warn: (problem: string) => void,
): Arguments {
  const names = params.map(({ name }) => name);
  const positional: ParamValue[] = [];
  const named = new Map<string, ParamValue>();
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const [, name, text] = (typeof value === "string" && NAMED.exec(value)) || [];
    if (name === undefined || !names.includes(name)) {
      const isForNumber = typeof params[positional.length]?.initial === "number";
      const hint = name && (suggestion(name, names) || (isForNumber ? `; it has ${names.join(", ")}` : ""));
      if (hint) warn(`${value} is taken as a plain argument, since the patch has no param ${name}${hint}`);
      positional.push(value);
    } else if (named.has(name)) fail(`the param ${name} is given twice`);
    else named.set(name, text === "" && i + 1 < values.length ? values[++i] : parseParam(text));
  }
  const twice = names.slice(0, positional.length).find((name) => named.has(name));
  if (twice) fail(`the param ${twice} is given twice: by name, and as argument ${names.indexOf(twice) + 1}`);
  return { positional, named: Object.fromEntries(named) };
}
