// The files that a box loads whole, such as a LUT, a font or a logo.
import { attempt, fail } from "../errors.ts";
import { host } from "../host.ts";
import { exists, resolve } from "../paths.ts";
import type { Box } from "./object.ts";
import { Setting, text } from "./settings.ts";

/** A new one is made each time that a file is named, so a box that memoizes on it then reads the file again. */
export interface FileName {
  readonly name: string;
}

export function fileSetting(help: string, initial = ""): Setting<FileName> {
  const { kind } = text(help, initial);
  const parse = (given: Parameters<typeof kind.parse>[0]): FileName | undefined => {
    const name = kind.parse(given);
    return name === undefined ? undefined : { name };
  };
  return new Setting({ expects: kind.expects, parse, show: ({ name }) => [name] }, help, { name: initial });
}

/** The path of an input file that a box names. Failing that, the name. */
export const findFile = ({ session, enclosure }: Omit<Box, "settings">, name: string): string =>
  session.placesFor(name, enclosure.folder).find(exists) ?? name;

const MAX_KEPT = 8;

/** Gives a function that claims a file and loads it, once for each process while the file stays as it is. */
export function resourceLoader<T>(load: (path: string) => T): (path: string) => T {
  const kept = new Map<string, { readonly stamp: string; readonly value: T }>();
  return (path) => {
    const stamp = host.files.claim(path);
    const key = resolve(path);
    const known = kept.get(key);
    const value = known?.stamp === stamp ? known.value : load(path);
    kept.delete(key);
    kept.set(key, { stamp, value });
    if (kept.size > MAX_KEPT) kept.delete([...kept.keys()][0]);
    return value;
  };
}

/** A `resourceLoader` for what is parsed from a regular file's bytes. `context` starts the message of a failure. */
export function resourceParser<T>(parse: (bytes: Uint8Array) => T, context = "cannot read"): (path: string) => T {
  return resourceLoader((path) =>
    attempt(`${context} ${path}`, () => {
      if (host.files.kindOf(path) !== "file" && exists(path)) fail("it is not a file");
      return parse(host.files.read(path));
    }),
  );
}
