// A plan as text: for each kernel call and each generated loop, the terms that it computes, with ranges and lanes.
import type { Node } from "../node.ts";
import type { Encoded } from "./encode.ts";
import type { LoopCall, ScheduledPass } from "./instructions.ts";
import {
  constantIn,
  isInRepeat,
  isUniform,
  type Memory,
  type Part,
  type Source,
  type Stage,
  type Term,
  VARIES,
} from "./terms.ts";

/** Whoever wants to be told how grids are computed. */
export const explainer: { current: ((lines: string[]) => void) | undefined } = { current: undefined };

const INFIX: Readonly<Record<string, string>> = {
  ...{ add: "+", sub: "-", mul: "*", divide: "/", quot: "/", and: "&", or: "|", xor: "^", shl: "<<", shr: ">>" },
  ...{ less: "<", lessOrEqual: "<=", equal: "==" },
};

/** Deeper formulas and longer lists are cut short. */
const MAX_DEPTH = 12;
const MAX_ITEMS = 12;
const LINE_HEIGHT = 6;

const showNumber = (value: number | bigint): string =>
  typeof value === "bigint" || Number.isInteger(value) ? String(value) : String(Number(value.toPrecision(6)));

const abridged = (items: readonly string[]): readonly string[] =>
  items.length > MAX_ITEMS ? [...items.slice(0, MAX_ITEMS - 1), `… ${items.length - MAX_ITEMS + 1} more`] : items;

const signed = (offset: number): string => (offset === 0 ? "" : offset > 0 ? `+${offset}` : String(offset));

class Explanation {
  readonly lines: string[] = [];
  readonly #names = new Map<Term, string>();
  #count = 0;
  readonly #stages = new Map<Stage, string>();

  pass({ stages, isKept }: ScheduledPass, { loops }: Encoded, title: string): void {
    this.lines.push(`  ${title}${isKept ? ", kept between frames" : ""}`);
    this.#names.clear();
    for (const { stage, instructions } of stages) {
      this.#stages.set(stage, `stage${this.#stages.size + 1}`);
      this.lines.push(`    ${this.#stages.get(stage)} [${stage.raster.rows} ${stage.raster.columns} ${stage.depth}]`);
      for (const each of instructions)
        if ("loop" in each) this.#loop(each, loops.get(each)?.summary);
        else this.lines.push(`      ${this.#definition(each.term, each.lane)}  // ${each.kernel}`);
    }
  }

  /** A term has a line of its own if it is stored or used twice, or to keep another line short. */
  #loop({ terms, stored }: LoopCall, summary: string | undefined): void {
    this.lines.push(`      generated  // loop: ${summary}`);
    const users = new Map<Term, number>();
    for (const { operands } of terms) for (const each of new Set(operands)) users.set(each, (users.get(each) ?? 0) + 1);
    for (const term of new Set([...terms, ...stored.keys()])) {
      const isRepeat = term.form.kind === "repeat";
      if (!isRepeat && !stored.has(term) && users.get(term) === 1 && term.height % LINE_HEIGHT > 0) continue;
      const lane = stored.get(term) ?? (term.domain === "int" ? "i32" : term.domain);
      const note = stored.has(term) ? ", stored" : isInRepeat(term) ? ", in each turn" : "";
      this.lines.push(`        ${this.#definition(term, isRepeat ? "turns" : lane)}${note}`);
    }
  }

  #name(term: Term): string {
    const name = this.#names.get(term) ?? `t${++this.#count}`;
    this.#names.set(term, name);
    return name;
  }

  #definition(term: Term, lane: string): string {
    const formula = this.#names.get(term) ?? this.#formula(term, 0);
    const range = Number.isFinite(term.range[1] - term.range[0]) ? ` ${term.range.map(showNumber).join("…")}` : "";
    return `${this.#name(term)}: ${lane}${range} = ${formula}`;
  }

  #source(source: Source | Memory): string {
    if ("term" in source) return this.#stages.get(source) ?? "stage";
    return source.input < 0 ? `pass${~source.input}` : `in${source.input}`;
  }

  #operand(term: Term, depth: number): string {
    const name = this.#names.get(term);
    if (name !== undefined || depth > MAX_DEPTH) return name ?? "…";
    const { form } = term;
    const formula = this.#formula(term, depth + 1);
    return form.kind === "sum" || (form.kind === "primitive" && INFIX[form.name]) ? `(${formula})` : formula;
  }

  #formula(term: Term, depth: number): string {
    const { form } = term;
    const show = (operand: Term): string => this.#operand(operand, depth);
    const call = (name: string, operands = term.operands): string => `${name}(${operands.map(show).join(", ")})`;
    switch (form.kind) {
      case "uniform":
        return term.updates ? `{${showNumber(term.value)}}` : showNumber(term.value);
      case "line":
        return `${this.#source(form.memory)}[${term.varies & VARIES.ROW ? "y" : "x"}]`;
      case "tap": {
        const { start, step, divisor } = form.rows;
        const row = step === divisor ? `y${signed(start)}` : `(${step}y${signed(start)})/${divisor}`;
        return `${this.#source(form.source)}[${row}, x${signed(form.shift)}]`;
      }
      case "pick":
      case "rowGather":
        return `${form.kind}(${this.#source(form.source)})`;
      case "sum": {
        const product = ({ term: part, weight }: Part): string =>
          constantIn(weight) === 1 ? show(part) : `${show(weight)}*${show(part)}`;
        return [...abridged(form.parts.map(product)), ...(constantIn(form.bias) === 0 ? [] : [show(form.bias)])].join(
          " + ",
        );
      }
      case "primitive":
        return INFIX[form.name] ? term.operands.map(show).join(` ${INFIX[form.name]} `) : call(form.name);
      case "convert":
        return call(form.lane);
      case "plane":
        return `${show(term.operands[0])}.${form.index}`;
      case "gather":
        return call(this.#source(form.items));
      case "sample":
        return call(`sample ${this.#source(form.picture)}`);
      case "fetch":
        return call(`${form.lane} of ${this.#source(form.memory)}`);
      case "variable":
        return this.#name(term);
      case "result":
        return `${show(term.operands[0])}.${form.index}`;
      case "repeat": {
        const carried = form.carried.map(
          (each, i) => `${show(each)} from ${show(form.first[i])} to ${show(form.next[i])}`,
        );
        const exits = form.exits.map(({ condition }) => `until ${show(condition)}`);
        return `repeat ${show(form.times)} { ${[...carried, ...exits].join("; ")} }`;
      }
      case "recall":
        return call("exact", term.operands.slice(0, 1));
      default:
        return call(
          form.kind,
          term.operands.filter((operand) => form.kind === "merge" || !isUniform(operand)),
        );
    }
  }
}

export function explain(
  { type, dims }: Node,
  passes: readonly ScheduledPass[],
  encoded: readonly Encoded[],
  movingSettings: number,
): string[] {
  const explanation = new Explanation();
  for (let i = passes.length - 1; i >= 0; i--) explanation.pass(passes[i], encoded[i], i === 0 ? "result" : `pass${i}`);
  const moving = movingSettings > 0 ? `, ${movingSettings} moving ${movingSettings > 1 ? "settings" : "setting"}` : "";
  return [`plan for ${type} [${dims.join(" ")}]${moving}`, ...explanation.lines];
}

/** For a step that cannot stream. */
export const explainStep = ({ type, dims }: Node, kind: string, isNative: boolean): string[] => [
  `${kind} for ${type} [${dims.join(" ")}], ${isNative ? "on a kernel of its own" : "in JavaScript"}`,
];
