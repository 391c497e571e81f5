// Keys and buttons in X11's terms, which every kind of window reports in.
import { require } from "../../../native/require.ts";

export const STATE = { shift: 1, capsLock: 2, control: 4, alt: 8, numLock: 16, super: 64 } as const;

/** Buttons 4 and 5 are the wheel. Those beyond have no bit. */
export const buttonBit = (button: number): number => (button <= 5 ? 1 << (7 + button) : 0);

const FIRST_UNICODE_KEYSYM = 0x1000000;

let names: Map<number, string> | undefined;

function listNames(): Map<number, string> {
  const table: Record<string, { readonly code?: number }> = require("x11/lib/keysyms.js");
  // Of several names for one keysym, Xlib gives the first.
  const entries = Object.entries(table).reverse();
  return new Map(entries.map(([name, { code = 0 }]) => [code, name.replace(/^XK_/, "")]));
}

export const keysymOfCharacter = (code: number): number => (code < 0x100 ? code : FIRST_UNICODE_KEYSYM + code);

/** A digit gets a D before it, so that it stays a symbol in a patch. */
export function keyName(keysym: number): string {
  names ??= listNames();
  const hex = (code: number): string => code.toString(16).padStart(4, "0");
  const isUnicode = keysym >> 24 === 1;
  const name =
    names.get(keysym) ?? (isUnicode ? `U${hex(keysym - FIRST_UNICODE_KEYSYM).toUpperCase()}` : `X${hex(keysym)}`);
  return /^\d/.test(name) ? `D${name}` : name;
}

let characters: Map<string, string> | undefined;

/** The character that a key of this name types, if it types one of Latin-1 or has a Unicode name. */
export function characterOfKey(name: string): string | undefined {
  if ([...name].length === 1) return name;
  if (/^U(10|0?[\dA-F])?[\dA-F]{4}$/.test(name)) return String.fromCodePoint(Number.parseInt(name.slice(1), 16));
  const printable = (): number[] => Array.from({ length: 0x100 }, (_, code) => code).slice(0x20);
  characters ??= new Map(printable().map((code) => [keyName(code), String.fromCharCode(code)]));
  return characters.get(name);
}
