// A patch as the runtime builds it, with every name resolved.
import { LoadError, type Place, suggestion } from "../errors.ts";
import { type BoxSyntax, type Item, itemsOf, type Statement } from "./syntax.ts";
import type { Phrase, Word } from "./words.ts";

/** Where something was put on a canvas, in pixels from its top left. */
export interface Position {
  readonly x: number;
  readonly y: number;
}

export interface BoxModel extends BoxSyntax {
  readonly position?: Position;
  /** A patch that is written in the box itself, and shares the `$0` and the arguments of the one around it. */
  readonly subpatch?: PatchModel;
}

export interface Port {
  readonly box: BoxModel;
  readonly index: number;
  readonly place: Place;
}

export interface PatchModel {
  readonly params: readonly { readonly name: string; readonly initial?: Word; readonly place: Place }[];
  readonly defs: ReadonlyMap<string, PatchModel>;
  /** In the order of the text, as are the cords and the sends. */
  readonly boxes: readonly BoxModel[];
  readonly names: ReadonlyMap<string, BoxModel>;
  readonly cords: readonly { readonly from: Port; readonly to: Port }[];
  readonly sends: readonly { readonly to: Port; readonly phrases: readonly Phrase[] }[];
  /** `columns` is the width at which one was wrapped, if that was set. */
  readonly comments?: readonly { readonly text: string; readonly position: Position; readonly columns?: number }[];
  /** More folders for its patches and input files, counted from its own. */
  readonly path?: readonly string[];
  /** Whether it loads all the same when a box cannot be built, which is then inert, or a cord cannot be made. */
  readonly isLenient?: boolean;
}

export function assemble(statements: readonly Statement[]): PatchModel {
  const defined = new Map<string, Place>();
  const define = (kind: string, name: string, place: Place): void => {
    const earlier = defined.get(`${kind} ${name}`);
    if (earlier) throw new LoadError(place, `the ${kind} ${name} is already defined, on line ${earlier.line}`);
    defined.set(`${kind} ${name}`, place);
  };

  const items = statements.flatMap(itemsOf);
  const names = new Map<string, BoxSyntax>();
  for (const { name, box, place } of items) {
    if (name === undefined || !box) continue;
    define("name", name, place);
    names.set(name, box);
  }
  const named = (name: string, place: Place): BoxSyntax => {
    const box = names.get(name);
    if (!box) throw new LoadError(place, `no box is named ${name}${suggestion(name, names.keys())}`);
    return box;
  };
  const portOf = ({ box, name = "", place }: Item, index: number): Port => ({
    box: box ?? named(name, place),
    index,
    place,
  });
  const samePort = (a: Port, b: Port): boolean => a.box === b.box && a.index === b.index;

  const params: PatchModel["params"][number][] = [];
  const defs = new Map<string, PatchModel>();
  const cords: PatchModel["cords"][number][] = [];
  const sends: PatchModel["sends"][number][] = [];
  const deleted = new Set<BoxSyntax>();
  for (const statement of statements) {
    const { place } = statement;
    if (statement.kind === "param" || statement.kind === "def") define(statement.kind, statement.name, place);
    switch (statement.kind) {
      case "param":
        params.push(statement);
        break;
      case "def":
        defs.set(statement.name, assemble(statement.body));
        break;
      case "chain":
        statement.items.slice(1).forEach((to, i) => {
          const from = statement.items[i];
          cords.push({ from: portOf(from, i === 0 ? from.port : 0), to: portOf(to, to.port) });
        });
        break;
      case "send":
        sends.push({ to: portOf(statement.target, statement.target.port), phrases: statement.phrases });
        break;
      case "disconnect": {
        const [from, to] = [statement.from, statement.to].map((item) => portOf(item, item.port));
        const index = cords.findIndex((cord) => samePort(cord.from, from) && samePort(cord.to, to));
        if (index < 0) throw new LoadError(place, "there is no such cord above this line");
        cords.splice(index, 1);
        break;
      }
      case "del":
        deleted.add(named(statement.name, place));
    }
  }
  return {
    params,
    defs,
    boxes: items.flatMap(({ box }) => (box && !deleted.has(box) ? [box] : [])),
    names: new Map([...names].filter(([, box]) => !deleted.has(box))),
    cords: cords.filter(({ from, to }) => !deleted.has(from.box) && !deleted.has(to.box)),
    sends: sends.filter(({ to }) => !deleted.has(to.box)),
  };
}
