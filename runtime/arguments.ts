// The checks on what a JavaScript caller passes, which no compiler has seen. Each gives back the value that it accepts.
import { alternatives, fail, suggestion } from "./errors.ts";
import { abridged } from "./language/atoms.ts";

/** Any JavaScript value in a few words. */
export function showValue(value: unknown): string {
  if (value === undefined) return "nothing";
  if (typeof value === "string") return abridged(JSON.stringify(value));
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) {
    const items = value.slice(0, 20).map((item) => (Array.isArray(item) ? "[…]" : showValue(item)));
    return abridged(`[${items.join(", ")}]`);
  }
  const kind = value.constructor?.name ?? "Object";
  return kind === "Object" ? "an object" : `${/^[AEIO]/.test(kind) ? "an" : "a"} ${kind}`;
}

export function refuse(expected: string, name: string, value: unknown, hint = ""): never {
  return fail(`expected ${expected} for ${name}, got ${showValue(value)}${hint}`, "INVALID_ARG");
}

export function checkString(name: string, value: unknown): string {
  return typeof value === "string" ? value : refuse("a string", name, value);
}

export function checkFinite(name: string, value: unknown): number {
  return Number.isFinite(value) ? (value as number) : refuse("a number", name, value);
}

export function checkInteger(name: string, value: unknown, least = -Infinity, most = Infinity): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` of ${least} or more` : "";
  return refuse(`a whole number${range}`, name, value);
}

export function checkFunction<T>(name: string, value: T): T {
  return typeof value === "function" ? value : refuse("a function", name, value);
}

export function checkChoice<const T extends string | number>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const hint = typeof value === "string" && value.length > 1 ? suggestion(value, choices.map(String)) : "";
  return refuse(alternatives(choices), name, value, hint);
}

/** An array or a typed array. */
export const isArray = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

/** Gives a new array, of what `check` makes of each item. */
export function checkArray<T>(name: string, value: unknown, check: (name: string, item: unknown) => T): T[] {
  if (!isArray(value)) refuse("an array", name, value);
  return Array.from(value, (item, index) => check(`${name}[${index}]`, item));
}

export function checkObject<T>(name: string, value: T): T & object {
  const isObject = typeof value === "object" && value !== null && !isArray(value) && !(value instanceof Promise);
  return isObject ? value : refuse("an object", name, value);
}

/** A key that is one slip away from a known one is refused. Others pass, since a caller may share its options. */
export function checkOptions<T>(name: string, value: T, keys: readonly (keyof T & string)[]): T {
  const known: readonly string[] = keys;
  for (const key of Object.keys(checkObject(name, value))) {
    const hint = known.includes(key) ? "" : suggestion(key, known, 1);
    if (hint) fail(`unknown key ${key} in ${name}${hint}`, "INVALID_ARG");
  }
  return value;
}

/** Checks a value only if there is one. */
export function ifGiven<T, R>(
  name: string,
  value: T,
  check: (name: string, value: NonNullable<T>) => R,
): R | undefined {
  return value === undefined || value === null ? undefined : check(name, value);
}
