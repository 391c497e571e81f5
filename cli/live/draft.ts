// The patch as its author has it just now. A statement from the prompt gives a new draft, and leaves the old one be.
import { dirname } from "node:path";
import { LoadError, suggestion } from "../../runtime/index.ts";
import { assemble, type BoxModel } from "../../runtime/language/model.ts";
import { type Item, itemsOf, type Statement, type Written, wordingOf } from "../../runtime/language/syntax.ts";
import type { PatchSource } from "../../runtime/patch/library.ts";
import { type Block, blockOf, blocksOfModel, blocksOfText, changed, lentNames } from "./blocks.ts";
import { withBox, withoutBox, withoutCords, withoutSendsTo } from "./splicing.ts";

type Of<Kind> = Extract<Statement, { kind: Kind }>;

/** Whether an end of a cord is the one that an item speaks of. A box with no name is known by its wording. */
function isEnd(wanted: Item, end: Item): boolean {
  if (wanted.name !== undefined || end.name !== undefined) return wanted.name === end.name;
  return wanted.box !== undefined && end.box !== undefined && wordingOf(wanted.box) === wordingOf(end.box);
}

export class Draft {
  readonly source: PatchSource;
  /** The boxes by name, with those of `lentNames`, which are not in the model: they change when the file gains a box. */
  readonly names: ReadonlyMap<string, BoxModel>;
  readonly blocks: readonly Block[];
  /** The generated names. Only a patch that was not written as statements has any. */
  readonly #lent: ReadonlySet<string> | undefined;

  private constructor(blocks: readonly Block[], base: PatchSource, lent?: ReadonlySet<string>) {
    const model = assemble(blocks.flatMap((block) => block.statements));
    const names = new Map([...model.names].filter(([name]) => !lent?.has(name)));
    this.source = { ...base, model: { ...base.model, ...model, names } };
    this.names = model.names;
    this.blocks = blocks;
    this.#lent = lent;
  }

  static ofText(text: string, file: string): Draft {
    return new Draft(blocksOfText(text, file), { model: assemble([]), file, folder: dirname(file) });
  }

  static ofModel(source: PatchSource): Draft {
    const names = lentNames(source.model);
    return new Draft(blocksOfModel(source.model, names), source, new Set(names.values()));
  }

  /** Whether its lines are a patch file, and not just a listing. */
  get isText(): boolean {
    return this.#lent === undefined;
  }

  get lines(): string[] {
    return this.blocks.flatMap((block) => block.lines);
  }

  withBlocks(blocks: readonly Block[]): Draft {
    return new Draft(blocks, this.source, this.#lent);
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

  /** Carries out the `del` and `-/>` lines that a file has, so that later statements meet the boxes that run. */
  #settled(): readonly Block[] {
    const removals = this.blocks.flatMap((block) =>
      block.statements.filter(({ kind }) => kind === "del" || kind === "disconnect"),
    );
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
    let [blocks, added] = [settled, [statement]];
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
