// X11's names for keys, from the table of the x11 package.
import { require } from "../../../native/require.ts";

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
