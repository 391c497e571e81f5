// The checks on what callers give, which keep every grain fit to be stored.
import { refuse, showValue } from "../../runtime/arguments.ts";
import { abridged, fail } from "../../runtime/index.ts";

export const MAX_U16 = 2 ** 16 - 1;
export const MAX_U32 = 2 ** 32 - 1;

export const shown = (value: unknown): string =>
  typeof value === "string" ? abridged(value) || '""' : showValue(value);

export function whole(name: string, value: number | undefined, most = MAX_U32, least = 0): number {
  if (value !== undefined && Number.isInteger(value) && value >= least && value <= most) return value;
  return fail(`expected a whole number from ${least} to ${most} for ${name}, got ${shown(value)}`, "INVALID_ARG");
}

/** A whole number of any size, in any form that `BigInt` reads. */
export function bigintOf(name: string, value: number | bigint): bigint {
  try {
    return BigInt(value);
  } catch {
    return refuse("a whole number", name, value);
  }
}

export function checkIterable<T>(name: string, value: Iterable<T>): Iterable<T> {
  return typeof value?.[Symbol.iterator] === "function" ? value : refuse("an array or another iterable", name, value);
}

export const NIL_UUID = "00000000-0000-0000-0000-000000000000";
const USUAL_UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;

export const uuidOfHex = (hex: string): string => hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");

/** The usual spelling of a UUID that may have capitals, braces, `urn:uuid:` or no hyphens. */
export function uuidIn(text: string): string | undefined {
  if (USUAL_UUID.test(text)) return text;
  const hex = String(text)
    .toLowerCase()
    .replace(/^urn:uuid:|[{}\s-]/g, "");
  return /^[\da-f]{32}$/.test(hex) ? uuidOfHex(hex) : undefined;
}

/** The UUIDs that passed the check lately, since grain after grain has the same ones. */
const usualUuids = new Set<string>();

export function uuid(name: string, text: string): string {
  if (usualUuids.has(text)) return text;
  const usual = uuidIn(text) ?? fail(`expected a UUID for ${name}, got ${shown(text)}`, "INVALID_ARG");
  if (usualUuids.size > 64) usualUuids.clear();
  usualUuids.add(usual);
  return usual;
}

export const randomUuid = (): string => globalThis.crypto.randomUUID();
