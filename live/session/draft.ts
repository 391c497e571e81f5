// The patch as its author has it just now. A statement from the prompt gives a new draft, and leaves the old one be.

import type { Addition } from "../../runtime/editing/addition.ts";
import { LoadError, suggestion } from "../../runtime/index.ts";
import { assemble, type BoxModel, type PatchModel } from "../../runtime/language/model.ts";
import { type Item, itemsOf, type Statement, type Written, wordingOf } from "../../runtime/language/syntax.ts";
import type { PatchSource } from "../../runtime/patch/library.ts";
import { dirname } from "../../runtime/paths.ts";
import { type Block, blockOf, blocksOfModel, blocksOfText, changed, lentNames } from "./blocks.ts";
import { withBox, withoutBox, withoutCords, withoutSendsTo } from "./splicing.ts";

type Of<Kind> = Extract<Statement, { kind: Kind }>;

/** Whether an end of a cord is the one that an item speaks of. A box with no name is known by its wording. */
function isEnd(wanted: Item, end: Item): boolean {
  if (wanted.name !== undefined || end.name !== undefined) return wanted.name === end.name;
  return wanted.box !== undefined && end.box !== undefined && wordingOf(wanted.box) === wordingOf(end.box);
}

interface Assembled {
  readonly model: PatchModel;
  readonly names: ReadonlyMap<string, BoxModel>;
}

const isRemoval = ({ kind }: Statement): boolean => kind === "del" || kind === "disconnect";

export class Draft {
  /** Its model is assembled when it is asked for, which a run of additions never does. */
  readonly source: PatchSource;
  readonly #base: PatchSource;
  /** The generated names. Only a patch that was not written as statements has any. */
  readonly #lent: ReadonlySet<string> | undefined;
  /** Drafts that additions have made share this list. Each has its first `#length` blocks. */
  readonly #blocks: Block[];
  readonly #length: number;
  #assembled: Assembled | undefined;
  /** What the next addition needs. It is handed on from draft to draft, and not copied. */
  #index: (Pick<PatchModel, "params" | "defs"> & { readonly names: Map<string, BoxModel> }) | undefined;

  private constructor(blocks: Block[], base: PatchSource, lent?: ReadonlySet<string>) {
    const assembled = (): Assembled => this.#assemble();
    this.source = {
      file: base.file,
      folder: base.folder,
      get model() {
        return assembled().model;
      },
    };
    this.#base = base;
    this.#lent = lent;
    this.#blocks = blocks;
    this.#length = blocks.length;
  }

  /** Throws a `LoadError` if the blocks do not make a patch. */
  static #of(blocks: readonly Block[], base: PatchSource, lent?: ReadonlySet<string>): Draft {
    const draft = new Draft([...blocks], base, lent);
    draft.#assemble();
    return draft;
  }

  static ofText(text: string, file: string): Draft {
    return Draft.#of(blocksOfText(text, file), { model: assemble([]), file, folder: dirname(file) });
  }

  static ofModel(source: PatchSource): Draft {
    const names = lentNames(source.model);
    return Draft.#of(blocksOfModel(source.model, names), source, new Set(names.values()));
  }

  /** Whether its lines are a patch file, and not just a listing. */
  get isText(): boolean {
    return this.#lent === undefined;
  }

  get blocks(): readonly Block[] {
    return this.#blocks.slice(0, this.#length);
  }

  /** The boxes by name, with those of `lentNames`, which are not in the model: they change when the file gains a box. */
  get names(): ReadonlyMap<string, BoxModel> {
    return this.#index?.names ?? this.#assemble().names;
  }

  /** Drops what can be worked out again, so that a long history holds little more than its text. */
  release(): void {
    this.#assembled = undefined;
    this.#index = undefined;
  }

  get lines(): string[] {
    return this.blocks.flatMap((block) => block.lines);
  }

  withBlocks(blocks: readonly Block[]): Draft {
    return Draft.#of(blocks, this.#base, this.#lent);
  }

  /** `keepsSends` says whether a box that is named again takes over the `<-` lines of the old one. */
  with(
    statement: Statement,
    comments: readonly Written[],
    keepsSends: (old: BoxModel, box: BoxModel) => boolean,
  ): Draft {
    const blocks = this.#settled();
    switch (statement.kind) {
      case "del":
        this.#named(statement.name, statement);
        return this.withBlocks(changed(blocks, withoutBox(statement.name, true)));
      case "disconnect":
        for (const end of [statement.from, statement.to]) if (end.name !== undefined) this.#named(end.name, end);
        return this.withBlocks(disconnected(blocks, statement, true));
      case "param":
      case "def":
        return this.withBlocks(declared(blocks, statement, comments));
      default:
        return this.#wired(blocks, statement, comments, keepsSends);
    }
  }

  /**
   * A statement as an addition, if it only adds boxes and cords and has no mistake in its names. `onAccept` gets the
   * draft that `with` would give.
   */
  addition(statement: Statement, comments: readonly Written[], onAccept: (next: Draft) => void): Addition | undefined {
    const items = itemsOf(statement);
    const isAdding = ({ name, box }: Item): boolean =>
      name === undefined || this.names.has(name) !== (box !== undefined);
    if (!this.isText || items.length === 0 || !items.every(isAdding)) return undefined;
    if (!this.#index && this.blocks.some((block) => block.statements.some(isRemoval))) return undefined;
    const { params, defs } = this.#index ?? this.source.model;
    const mentioned = new Set(items.flatMap(({ name, box }) => (box ? [] : (name ?? []))));
    const definitions = [...mentioned].map((name): Statement => {
      const { place, lastLine } = statement;
      return { kind: "chain", place, lastLine, items: [{ place, lastLine, name, box: this.names.get(name), port: 0 }] };
    });
    const excerpt = { ...this.#base, model: { ...assemble([...definitions, statement]), params, defs } };
    const accept = (): PatchSource => {
      const names = this.#index?.names ?? new Map(this.names);
      for (const [name, box] of excerpt.model.names) names.set(name, box);
      const blocks = this.#blocks.length === this.#length ? this.#blocks : [...this.blocks];
      blocks.push(blockOf([statement], comments));
      const next = new Draft(blocks, this.#base);
      next.#index = { params, defs, names };
      this.#index = undefined;
      onAccept(next);
      return next.source;
    };
    return { excerpt, accept };
  }

  #assemble(): Assembled {
    if (this.#assembled) return this.#assembled;
    const model = assemble(this.blocks.flatMap((block) => block.statements));
    const names = new Map([...model.names].filter(([name]) => !this.#lent?.has(name)));
    this.#assembled = { model: { ...this.#base.model, ...model, names }, names: model.names };
    return this.#assembled;
  }

  /** Carries out the `del` and `-/>` lines that a file has, so that later statements meet the boxes that run. */
  #settled(): readonly Block[] {
    const removals = this.blocks.flatMap((block) => block.statements.filter(isRemoval));
    if (removals.length === 0) return this.blocks;
    let blocks = changed(this.blocks, (each) => (removals.includes(each) ? [] : [each]));
    for (const each of removals) if (each.kind === "disconnect") blocks = disconnected(blocks, each, false);
    for (const each of removals) if (each.kind === "del") blocks = changed(blocks, withoutBox(each.name, false));
    return blocks;
  }

  /** A box that is named again takes the old one's place in the text, and so keeps its cords and their order. */
  #wired(
    settled: readonly Block[],
    statement: Statement,
    comments: readonly Written[],
    keepsSends: (old: BoxModel, box: BoxModel) => boolean,
  ): Draft {
    let blocks = settled;
    let added = [statement];
    const replaced = new Set<string | undefined>();
    for (const { name = "", box, place } of itemsOf(statement)) {
      const old = this.names.get(name);
      if (!old || !box) continue;
      if (replaced.has(name)) throw new LoadError(place, `the name ${name} is defined twice in this statement`);
      replaced.add(name);
      if (!keepsSends(old, box)) blocks = changed(blocks, withoutSendsTo(name));
      blocks = changed(blocks, withBox(name, old.position ? { ...box, position: old.position } : box));
      added = added.flatMap(withBox(name, undefined));
    }
    // A line that is recalled from the history and changed repeats the cords that its box already has.
    const isKept = (from: Item, outlet: number, to: Item): boolean =>
      (replaced.has(from.name) || replaced.has(to.name)) &&
      this.source.model.cords.some(
        (cord) =>
          cord.from.box === this.names.get(from.name ?? "") &&
          cord.from.index === outlet &&
          cord.to.box === this.names.get(to.name ?? "") &&
          cord.to.index === to.port,
      );
    added = added.flatMap(withoutCords(isKept, false));
    return this.withBlocks(added.length + comments.length > 0 ? [...blocks, blockOf(added, comments)] : blocks);
  }

  #named(name: string, { place }: Pick<Item, "place">): void {
    if (!this.names.has(name))
      throw new LoadError(place, `no box is named ${name}${suggestion(name, this.names.keys())}`);
  }
}

function disconnected(blocks: readonly Block[], { from, to, place }: Of<"disconnect">, dropsLoose: boolean): Block[] {
  let isFound = false;
  const isCut = (start: Item, outlet: number, end: Item): boolean => {
    if (isFound) return false;
    isFound = isEnd(from, start) && from.port === outlet && isEnd(to, end) && to.port === end.port;
    return isFound;
  };
  const result = changed(blocks, withoutCords(isCut, dropsLoose));
  if (!isFound) throw new LoadError(place, "there is no such cord");
  return result;
}

/** Puts a `param` or a `def` in the place of the one of its name. A new `param` goes above all that could use it. */
function declared(blocks: readonly Block[], statement: Of<"param" | "def">, comments: readonly Written[]): Block[] {
  const { kind, name } = statement;
  const index = blocks.findIndex(({ statements: [first] }) => first?.kind === kind && first.name === name);
  if (index >= 0) {
    const [old] = blocks[index].statements;
    const remarks = kind === "param" && comments.length === 0 ? blocks[index].comments : [];
    const moved = remarks.map(({ text, place }) => ({
      text,
      place: { ...place, line: place.line - old.lastLine + statement.lastLine },
    }));
    return blocks.with(index, blockOf([statement], [...comments, ...moved]));
  }
  const block = blockOf([statement], comments);
  if (kind === "def") return [...blocks, block];
  const lastParam = blocks.findLastIndex(({ statements }) => statements[0]?.kind === "param");
  const firstStatement = blocks.findIndex(({ statements }) => statements.length > 0);
  return blocks.toSpliced(
    lastParam >= 0 ? lastParam + 1 : firstStatement >= 0 ? firstStatement : blocks.length,
    0,
    block,
  );
}
