import { dequal } from "dequal";
import { fail, LoadError, type Place, suggestion } from "../errors.ts";
import { type Atom, isNumeric } from "../language/atoms.ts";
import type { PatchModel } from "../language/model.ts";
import { OLD_MESSAGES } from "../language/pd/differences.ts";
import {
  atomFor,
  type IsText,
  isTextInMessage,
  type Params,
  type ParamValue,
  Spelled,
  spelledAs,
  textFor,
  writtenArguments,
} from "../language/spelling.ts";
import type { BoxSyntax } from "../language/syntax.ts";
import {
  isPositional,
  type Phrase,
  type Reference,
  resolve,
  substitute,
  Template,
  type Word,
} from "../language/words.ts";
import { type FileParams, isFileParam } from "./filtering.ts";

export interface Arguments {
  readonly positional?: readonly ParamValue[];
  readonly named?: Params;
}

const argumentFor = (
  { positional = [], named = {} }: Arguments,
  name: string,
  index: number,
): ParamValue | undefined => (Object.hasOwn(named, name) ? named[name] : positional[index]);

const refersToFile = (part: string | Reference): boolean => typeof part !== "string" && isFileParam(part.name);

/** What the dollar signs and the `def` names of one patch stand for. A `def` also sees those around it. */
export class Scope {
  readonly args: Atom[] = [];
  /** The value of `$0`. */
  readonly instance: number;
  /** Whether its boxes pass messages as those of a Pure Data file do. */
  readonly hasOldMessages: boolean;
  readonly #model: PatchModel;
  readonly #file: FileParams;
  readonly #outer: Scope | undefined;
  readonly #params = new Map<string, ParamValue>();
  #given: Arguments;
  /** The values that `param` messages have set. */
  readonly #changed: Map<string, ParamValue>;

  /** It goes on with what `param` messages have set in the scope that it replaces. */
  constructor(
    model: PatchModel,
    given: Arguments,
    instance: number,
    file: FileParams,
    outer?: Scope,
    replaced?: Scope,
  ) {
    this.#given = given;
    this.#changed = new Map(replaced ? replaced.#changed : []);
    this.#model = model;
    this.#file = file;
    this.#outer = outer;
    this.instance = instance;
    const declared = model.boxes.find(({ className }) => className === OLD_MESSAGES);
    this.hasOldMessages = declared ? declared.args[0] !== 0 : (model.isLenient ?? outer?.hasOldMessages ?? false);
    this.#resolveParams();
  }

  get hasParams(): boolean {
    return this.#params.size > 0 || this.#outer?.hasParams === true;
  }

  /** Changes a param, and the defaults that depend on it. The function that it returns takes that back. */
  set(name: string, value: ParamValue): () => void {
    const old = this.#changed.get(name);
    this.#changed.set(name, value);
    this.#resolveParams();
    return () => {
      if (old === undefined) this.#changed.delete(name);
      else this.#changed.set(name, old);
      this.#resolveParams();
    };
  }

  /** Takes other arguments. One that differs from before wins over an earlier `param` message. */
  assign(given: Arguments): void {
    for (const [i, { name }] of this.#model.params.entries())
      if (!dequal(argumentFor(given, name, i), argumentFor(this.#given, name, i))) this.#changed.delete(name);
    this.#given = given;
    this.#resolveParams();
  }

  #resolveParams(): void {
    const { positional = [], named = {} } = this.#given;
    const { args } = this;
    const model = this.#model;
    args.splice(0, Infinity, ...positional.map(atomFor));
    this.#params.clear();
    const names = model.params.map((param) => param.name);
    for (const name of Object.keys(named))
      if (!names.includes(name))
        fail(
          `the patch has no param ${name}${suggestion(name, names) || (names.length > 0 ? `; it has ${names.join(", ")}` : "")}`,
        );
    model.params.forEach(({ name, initial, value, place }, i) => {
      const given = this.#changed.get(name) ?? argumentFor(this.#given, name, i);
      if (given === undefined && initial === undefined)
        throw new LoadError(
          place,
          `the param ${name} has no default, so it needs a value: ${name}=…, or argument ${i + 1} of the box`,
        );
      const param = given ?? this.#paramValue(initial as Word, value?.text, place);
      args[i] = atomFor(param);
      this.#params.set(name, param);
    });
  }

  atoms(words: readonly Word[], place: Place, isText?: IsText): Atom[] {
    const given = isText ? this.#withText(words, isText) : words;
    return resolve(given, (reference, template) => this.#valueOf(reference, template, place));
  }

  message(words: readonly Word[], place: Place): Atom[] {
    return this.atoms(words, place, isTextInMessage);
  }

  /** The arguments of a box that is a patch, with their spellings. */
  paramValues(box: BoxSyntax): ParamValue[] {
    const texts = box.args.some((word) => typeof word === "number") ? writtenArguments(box) : [];
    return box.args.flatMap((word, i): ParamValue[] => {
      const value = this.#paramValue(word, texts[i], box.place);
      if (typeof value !== "string" || !(word instanceof Template) || !word.parts.some(refersToFile)) return [value];
      // A file's name stays one piece of text, though it may look like `a=b` or like a list.
      const [name = ""] = (typeof word.parts[0] === "string" && /^[^=\s]+=/.exec(word.parts[0])) || [];
      const text = value.slice(name.length);
      return [...(name ? [name] : []), new Spelled(text, text)];
    });
  }

  /** The contents of a message box, in which `$1` and up wait for its input. */
  phrases(phrases: readonly Phrase[], place: Place): Phrase[] {
    const lookup = (reference: Reference, template: Template): Atom | undefined =>
      isPositional(reference) && Number(reference.name) > 0 ? undefined : this.#valueOf(reference, template, place);
    return phrases.map((phrase) => ({
      ...phrase,
      words: this.#withText(phrase.words, isTextInMessage).map((word) => substitute(word, lookup)),
    }));
  }

  /** A `def`, and the scope that it was written in. */
  def(name: string): { model: PatchModel; scope: Scope } | undefined {
    const model = this.#model.defs.get(name);
    return model ? { model, scope: this } : this.#outer?.def(name);
  }

  defNames(): string[] {
    return [...this.#model.defs.keys(), ...(this.#outer?.defNames() ?? [])];
  }

  /** The param that a word is nothing but. */
  #paramIn(word: Word): ParamValue | undefined {
    return word instanceof Template && word.lone ? this.#param(word.lone.name) : undefined;
  }

  #paramValue(word: Word, text: string | undefined, place: Place): ParamValue {
    const [atom] = this.atoms([word], place);
    return this.#paramIn(word) ?? (text === undefined ? atom : spelledAs(atom, text));
  }

  /** Puts the text of a numeric param wherever text is wanted. */
  #withText(words: readonly Word[], isText: IsText): readonly Word[] {
    return words.map((word, i) => {
      const param = this.#paramIn(word);
      const isNumber = param instanceof Spelled || isNumeric(param);
      return isNumber && isText(i, words) ? textFor(param) : word;
    });
  }

  #param(name: string): ParamValue | undefined {
    if (isFileParam(name)) return this.#file[name];
    return this.#params.get(name) ?? (this.#outer ? this.#outer.#param(name) : undefined);
  }

  #paramNames(): string[] {
    return [...this.#params.keys(), ...(this.#outer ? this.#outer.#paramNames() : Object.keys(this.#file))];
  }

  #valueOf(reference: Reference, template: Template, place: Place): Atom {
    const { name, written } = reference;
    // As in Pure Data, an argument that was not given is 0.
    if (isPositional(reference)) return Number(name) === 0 ? this.instance : (this.args[Number(name) - 1] ?? 0);
    const value = this.#param(name) ?? (template.isQuoted ? written : undefined);
    if (value === undefined)
      throw new LoadError(place, `${written} names no param${suggestion(name, this.#paramNames())}`, "UNKNOWN_PARAM");
    return template.lone || template.isFormula ? atomFor(value) : textFor(value);
  }
}
