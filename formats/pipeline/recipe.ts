// A filter before it is built: its text, and the values of its params.
import { type Atom, fail, isList, suggestion } from "../../runtime/index.ts";
import type { BoxModel } from "../../runtime/language/model.ts";
import { type Params, type ParamValue, Spelled } from "../../runtime/language/spelling.ts";
import type { ClassRegistry } from "../../runtime/patch/classes.ts";
import { type FileParams, isFileParam } from "../../runtime/patch/filtering.ts";
import { type PatchSource, parsePatch } from "../../runtime/patch/library.ts";
import type { PatchOptions } from "../../runtime/patch/patch.ts";

/** It makes any number of fresh copies of a filter. */
export interface Recipe extends Pick<PatchOptions, "classes" | "params" | "files" | "path" | "seed" | "hasPatch"> {
  readonly source: PatchSource;
}

/** The filter that a chain stands for: an inlet feeds its first box, and its last feeds an outlet if it can. */
export function chainFilter(chain: string, name: string, classes: ClassRegistry): PatchSource {
  const source = parsePatch(chain, name);
  const { boxes, cords } = source.model;
  if (boxes.length === 0) fail(`expected a chain of boxes for ${name}`);
  if (boxes.some((box) => box.className === "inlet")) return source;
  const { place } = boxes[0];
  const bare = (className: string): BoxModel => ({ place, text: className, className, args: [], phrases: [] });
  const cord = (from: BoxModel, to: BoxModel) => ({
    from: { box: from, index: 0, place },
    to: { box: to, index: 0, place },
  });
  const last = boxes[boxes.length - 1];
  const inlet = bare("inlet");
  const outlets = last.className === "outlet" || classes.find(last.className)?.outlets === 0 ? [] : [bare("outlet")];
  const ends = [cord(inlet, boxes[0]), ...outlets.map((outlet) => cord(last, outlet))];
  return { ...source, model: { ...source.model, boxes: [inlet, ...boxes, ...outlets], cords: [...cords, ...ends] } };
}

const FILE_REFERENCE = /\$\{(file\.\w+)\}/g;

function withFile(atom: Atom, file: FileParams): Atom {
  if (isList(atom)) return atom.map((each) => withFile(each, file));
  if (typeof atom !== "string") return atom;
  const lookUp = (name: string): string | number =>
    isFileParam(name) ? file[name] : fail(`\${${name}} names no param${suggestion(name, Object.keys(file))}`);
  const [first] = atom.matchAll(FILE_REFERENCE);
  return first?.[0] === atom ? lookUp(first[1]) : atom.replace(FILE_REFERENCE, (_, name) => String(lookUp(name)));
}

/** The params of a command line, with `${file.stem}` and the like filled in. */
export function paramsFor({ params = {} }: Recipe, file: FileParams): Params {
  const filled = (value: ParamValue): ParamValue => {
    const atom = value instanceof Spelled ? value : withFile(value, file);
    // Spelled text is never read again as a list or as `name=value`.
    return typeof atom === "string" && atom !== value ? new Spelled(atom, atom) : atom;
  };
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, filled(value)]));
}
