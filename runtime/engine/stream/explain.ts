// A plan as text: for each kernel call, the term that it computes, with its range and lane.
import type { Node } from "../node.ts";
import type { Instruction, ScheduledPass } from "./instructions.ts";
import { type Buffer, constantIn, isUniform, type Part, type Source, type Stage, type Term, VARIES } from "./terms.ts";

/** Whoever wants to be told how grids are computed. */
export const explainer: { current: ((lines: string[]) => void) | undefined } = { current: undefined };

const INFIX: Readonly<Record<string, string>> = {
  ...{ add: "+", sub: "-", mul: "*", divide: "/", quot: "/", and: "&", or: "|", xor: "^", shl: "<<", shr: ">>" },
  ...{ less: "<", lessOrEqual: "<=", equal: "==" },
};

/** Deeper formulas and longer lists are cut short. */
const MAX_DEPTH = 12;
const MAX_ITEMS = 12;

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

  pass({ stages, isKept }: ScheduledPass, title: string): void {
    this.lines.push(`  ${title}${isKept ? ", kept between frames" : ""}`);
    this.#names.clear();
    for (const { stage, instructions } of stages) {
      this.#stages.set(stage, `stage${this.#stages.size + 1}`);
      this.lines.push(`    ${this.#stages.get(stage)} [${stage.raster.rows} ${stage.raster.columns} ${stage.depth}]`);
      for (const instruction of instructions) this.#instruction(instruction);
    }
  }

  #instruction({ kernel, term, lane }: Instruction): void {
    const known = this.#names.get(term);
    const formula = known ?? this.#formula(term, 0);
    const name = known ?? `t${++this.#count}`;
    this.#names.set(term, name);
    const range = Number.isFinite(term.range[1] - term.range[0]) ? ` ${term.range.map(showNumber).join("…")}` : "";
    this.lines.push(`      ${name}: ${lane}${range} = ${formula}  // ${kernel}`);
  }

  #source(source: Source | Buffer): string {
    if ("term" in source) return this.#stages.get(source) ?? "stage";
    return source.input < 0 ? `pass${~source.input + 1}` : `in${source.input}`;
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
        return `${this.#source(form.buffer)}[${term.varies & VARIES.ROW ? "y" : "x"}]`;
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

export function explain({ type, dims }: Node, passes: readonly ScheduledPass[], movingSettings: number): string[] {
  const explanation = new Explanation();
  for (const [index, pass] of passes.entries())
    explanation.pass(pass, index === passes.length - 1 ? "result" : `pass${index + 1}`);
  const moving = movingSettings > 0 ? `, ${movingSettings} moving ${movingSettings > 1 ? "settings" : "setting"}` : "";
  return [`plan for ${type} [${dims.join(" ")}]${moving}`, ...explanation.lines];
}

/** For a step that cannot stream. */
export const explainStep = ({ type, dims }: Node, kind: string, isNative: boolean): string[] => [
  `${kind} for ${type} [${dims.join(" ")}], ${isNative ? "on a kernel of its own" : "in JavaScript"}`,
];
