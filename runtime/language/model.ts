// A patch as the runtime builds it, with every name resolved.
import { LoadError, type Place, suggestion } from "../errors.ts";
import { type BoxSyntax, type Item, itemsOf, type Statement, type Written } from "./syntax.ts";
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
  readonly params: readonly {
    readonly name: string;
    readonly initial?: Word;
    readonly value?: Written;
    readonly place: Place;
  }[];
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

function raise(fault: LoadError): never {
  throw fault;
}

/** If `onFault` returns, the definition, cord or send that is at fault is left out. */
export function assemble(statements: readonly Statement[], onFault: (fault: LoadError) => void = raise): PatchModel {
  const defined = new Map<string, Place>();
  const define = (kind: string, name: string, place: Place): boolean => {
    const earlier = defined.get(`${kind} ${name}`);
    if (earlier) onFault(new LoadError(place, `the ${kind} ${name} is already defined, on line ${earlier.line}`));
    else defined.set(`${kind} ${name}`, place);
    return !earlier;
  };

  const items = statements.flatMap(itemsOf);
  const names = new Map<string, BoxSyntax>();
  for (const { name, box, place } of items) {
    if (name === undefined || !box) continue;
    if (define("name", name, place)) names.set(name, box);
  }
  const named = (name: string, place: Place): BoxSyntax | undefined => {
    const box = names.get(name);
    if (!box) onFault(new LoadError(place, `no box is named ${name}${suggestion(name, names.keys())}`));
    return box;
  };
  const portOf = ({ box, name = "", place, port }: Item): Port | undefined => {
    const found = box ?? named(name, place);
    return found && { box: found, index: port, place };
  };
  const samePort = (a: Port, b: Port): boolean => a.box === b.box && a.index === b.index;

  const params: PatchModel["params"][number][] = [];
  const defs = new Map<string, PatchModel>();
  const cords: PatchModel["cords"][number][] = [];
  const sends: PatchModel["sends"][number][] = [];
  const deleted = new Set<BoxSyntax | undefined>();
  for (const statement of statements) {
    const { place } = statement;
    switch (statement.kind) {
      case "param":
        if (define("param", statement.name, place)) params.push(statement);
        break;
      case "def":
        if (define("def", statement.name, place)) defs.set(statement.name, assemble(statement.body, onFault));
        break;
      case "chain": {
        const ports = statement.items.map(portOf);
        ports.slice(1).forEach((to, i) => {
          const from = ports[i];
          if (from && to) cords.push({ from: i === 0 ? from : { ...from, index: 0 }, to });
        });
        break;
      }
      case "send": {
        const to = portOf(statement.target);
        if (to) sends.push({ to, phrases: statement.phrases });
        break;
      }
      case "disconnect": {
        const [from, to] = [statement.from, statement.to].map(portOf);
        if (!from || !to) break;
        const index = cords.findIndex((cord) => samePort(cord.from, from) && samePort(cord.to, to));
        if (index < 0) onFault(new LoadError(place, "there is no such cord above this line"));
        else cords.splice(index, 1);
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
