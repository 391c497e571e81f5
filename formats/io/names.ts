import { basename, dirname, extname } from "../../runtime/paths.ts";

/** `%d` or `%04d`. Before a letter, as in "50%done.png", it is just text. */
const NUMBER = /%(0\d{1,2})?d(?!\p{L})/u;

export const isNumbered = (name: string): boolean => NUMBER.test(name);

export function numbered(pattern: string, frame: number): string {
  return pattern.replace(NUMBER, (_, width = "0") => String(frame).padStart(Number(width), "0"));
}

/** The folder in which the number of a pattern makes names differ, and what comes before it in those names. */
export function aroundNumber(pattern: string): { folder: string; prefix: string } {
  const start = `${pattern.slice(0, NUMBER.exec(pattern)?.index)}0`;
  return { folder: dirname(start), prefix: basename(start).slice(0, -1) };
}

/** The number that a path would have in a pattern, judging by its own name and that of its folder. */
export function numberIn(pattern: string, path: string): number | undefined {
  const match = NUMBER.exec(pattern);
  if (!match) return undefined;
  const before = aroundNumber(pattern).prefix;
  const after = pattern.slice(match.index + match[0].length);
  const name = path.endsWith(after) ? basename(path.slice(0, path.length - after.length)) : "";
  const digits = name.startsWith(before) ? name.slice(before.length) : "";
  return /^\d+$/.test(digits) ? Number(digits) : undefined;
}

export const isGzipName = (name: string): boolean => /\.gz$/i.test(name);

/** In lower case, without its dot, and looking through `.gz`. */
export function suffixOf(name: string): string {
  return extname(name.replace(/\.gz$/i, "")).slice(1).toLowerCase();
}
