import { host } from "../host.ts";
import { assemble, type PatchModel } from "../language/model.ts";
import { parse } from "../language/parser.ts";
import { isPureData, readPureData } from "../language/pd/reader.ts";
import { readSource } from "../language/source.ts";
import { dirname, join } from "../paths.ts";

/** The kinds of patch file, in the order in which a bare name is tried. Letter case does not matter. */
export const PATCH_SUFFIXES = [".gp", ".pd", ".GP", ".PD", ".Gp", ".Pd", ".gP", ".pD"];

/** A patch by its path, or by its name in one of some folders, with or without its suffix. Failing that, the name. */
export function locatePatch(name: string, folders: readonly string[]): string {
  const places = ["", ...folders].flatMap((folder) =>
    ["", ...PATCH_SUFFIXES].map((suffix) => join(folder, name + suffix)),
  );
  return places.find((place) => (host.files.kindOf(place) ?? "folder") !== "folder") ?? name;
}

export const hasPdSuffix = (file: string): boolean => /\.pd$/i.test(file);

/** A patch that is ready to be built, any number of times. */
export interface PatchSource {
  readonly model: PatchModel;
  readonly file: string;
  /** Where the files and patches that it names are looked for. */
  readonly folder: string;
}

export function parsePatch(text: string, file = "patch"): PatchSource {
  const model = isPureData(text, file) ? readPureData(text, file) : assemble(parse(text, file));
  return { model, file, folder: dirname(file) };
}

/** Reads each patch file once. */
export class PatchFiles {
  /** The text of every file read so far, by its path. */
  readonly texts = new Map<string, string>();
  readonly #parsed = new Map<string, PatchSource>();

  read(path: string): PatchSource {
    let source = this.#parsed.get(path);
    if (!source) {
      host.files.claim(path);
      const text = readSource(path);
      source = parsePatch(text, path);
      this.texts.set(path, text);
      this.#parsed.set(path, source);
    }
    return source;
  }
}
