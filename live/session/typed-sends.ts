// The `<-` lines from the prompt. They are no edits, since nothing can unsend them, but a saved patch needs them.
import type { Statement, Written } from "../../runtime/language/syntax.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import { Instance } from "../../runtime/patch/instance.ts";
import type { Unit } from "../../runtime/patch/unit.ts";
import { type Block, blockOf } from "./blocks.ts";

export type SendStatement = Extract<Statement, { kind: "send" }>;

interface Sent {
  readonly statement: SendStatement;
  readonly comments: readonly Written[];
  /** The line holds only while its name stands for this box. */
  readonly site: Unit["site"];
}

const MAX_KEPT = 10_000;

/** Whether a clock is pending in it, as in a metro that has been started. */
export function isTicking(unit: Unit | undefined): boolean {
  const leaves = unit instanceof Instance ? unit.leaves() : [unit];
  return leaves.some((leaf) => leaf instanceof ObjectBox && leaf.isTicking);
}

export class TypedSends {
  #sent: Sent[] = [];
  readonly #unitNamed: (name: string) => Unit | undefined;

  constructor(unitNamed: (name: string) => Unit | undefined) {
    this.#unitNamed = unitNamed;
  }

  add(statement: SendStatement, comments: readonly Written[] = []): void {
    const site = this.#unitOf(statement)?.site;
    if (site) this.#sent.push({ statement, comments, site });
    if (this.#sent.length > MAX_KEPT) this.#sent.shift();
  }

  clear(): void {
    this.#sent = [];
  }

  /** The last line to the hot inlet of each box that is ticking: what a box that replaces it needs, to go on. */
  starters(): Sent[] {
    const hot = this.#current().filter(({ statement }) => statement.target.port === 0);
    const latest = new Map(hot.map((sent) => [sent.site, sent]));
    return [...latest.values()].filter(({ statement }) => isTicking(this.#unitOf(statement)));
  }

  /** The blocks of a draft with these lines among them, in the order in which all were typed. */
  mergedWith(blocks: readonly Block[]): Block[] {
    const waiting = this.#current().reverse();
    const typedBefore = (line: number): Block[] => {
      const due = waiting.splice(waiting.findLastIndex(({ statement }) => statement.place.line >= line) + 1);
      return due.reverse().map(({ statement, comments }) => blockOf([statement], comments));
    };
    const typedFile = waiting[0]?.statement.place.file;
    const merged = blocks.flatMap((block) => {
      const [first] = block.statements;
      return first?.kind === "send" && first.place.file === typedFile
        ? [...typedBefore(first.place.line), block]
        : block;
    });
    return [...merged, ...typedBefore(Infinity)];
  }

  #current(): Sent[] {
    return this.#sent.filter(({ statement, site }) => this.#unitOf(statement)?.site === site);
  }

  #unitOf({ target }: SendStatement): Unit | undefined {
    return this.#unitNamed(target.name ?? "");
  }
}
