import { extname } from "node:path";

/** `%d` or `%04d`. Before a letter, as in "50%done.png", it is just text. */
const NUMBER = /%(0\d{1,2})?d(?!\p{L})/u;

export const isNumbered = (name: string): boolean => NUMBER.test(name);

export function numbered(pattern: string, frame: number): string {
  return pattern.replace(NUMBER, (_, width = "0") => String(frame).padStart(Number(width), "0"));
}

export const isGzipName = (name: string): boolean => /\.gz$/i.test(name);

/** In lower case, without its dot, and looking through `.gz`. */
export function suffixOf(name: string): string {
  return extname(name.replace(/\.gz$/i, "")).slice(1).toLowerCase();
}
