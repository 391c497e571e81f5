// Covers float terms with the compound kernels of native/src/kernels/compound.h: a head, which is one of the formulas
// that the kernels' names spell, and a tail of steps with single values.
import type { Machine } from "../machine.ts";
import { LANES, type Lane } from "../storage.ts";
import { assume, INT32, isReal, isWithin, laneFor, type Term } from "./terms.ts";

/** What the scheduler knows of the terms of a stage. */
export interface Uses {
  /** Whether a term has one value for an entire row. */
  isSingle(term: Term): boolean;
  /** Whether a term is read from somewhere, and not computed from its operands. */
  isComputedApart(term: Term): boolean;
  hasOneUser(term: Term): boolean;
}

export interface CompoundInput {
  readonly term: Term;
  readonly isSingle: boolean;
}

export interface CompoundCall {
  readonly kernel: string;
  readonly inputs: readonly CompoundInput[];
  /** A bit for each step of the tail that is taken. */
  readonly steps: number;
  /** Of the result. */
  readonly lane: Lane;
}

/** An operation on other formulas, or an operand: `v` for a strip, `s` for a single value, or a lane to convert from. */
interface Formula {
  readonly name: string;
  readonly operands: readonly Formula[];
}

interface Head {
  readonly text: string;
  readonly formula: Formula;
  /** How much it does. Of the heads that fit a term, the one that does most is taken. */
  readonly size: number;
}

const TAIL = ["mul", "add", "max", "min", "max"];
const COMMUTING = ["add", "mul", "equal"];
const COMPOUND_NAME = /^([iuf]\d+|\w+\(.*\)) (f32|f64) \2$/;

/** Takes the tokens of one formula from the front of a list. */
function parsed(tokens: string[]): Formula {
  const name = tokens.shift() as string;
  const operands: Formula[] = [];
  if (tokens[0] === "(") while (tokens.shift() !== ")") operands.push(parsed(tokens));
  return { name, operands };
}

/** Any other part counts for 2. */
const SIZES: Readonly<Record<string, number>> = { v: 0, s: 1, square: 3 };

const sizeOf = ({ name, operands }: Formula): number =>
  operands.reduce((sum, operand) => sum + sizeOf(operand), SIZES[name] ?? 2);

/** By their domain and their outermost term, the largest first. Every instruction set has the same. */
let heads: Map<string, Head[]> | undefined;

function headsOf(machine: Machine): Map<string, Head[]> {
  const found = new Map<string, Head[]>();
  for (const name of machine.stripKernelNames) {
    const [, text, domain] = COMPOUND_NAME.exec(name) ?? [];
    if (!text) continue;
    const formula = parsed(text.split(/\b|(?=,|\))/));
    const key = `${domain} ${formula.operands.length > 0 ? formula.name.replace("square", "mul") : "convert"}`;
    found.set(key, [...(found.get(key) ?? []), { text, formula, size: sizeOf(formula) }]);
  }
  for (const list of found.values()) list.sort((a, b) => b.size - a.size);
  return found;
}

const nameOf = ({ form }: Term): string => (form.kind === "primitive" ? form.name : form.kind);

const isConversion = (term: Term): boolean => term.form.kind === "convert" && term.operands[0].domain !== "i64";

interface Match {
  readonly head: Head;
  readonly inputs: readonly CompoundInput[];
}

class Cover {
  readonly #uses: Uses;
  readonly #machine: Machine;
  /** The term that the kernel is for, which it computes whoever else uses it. */
  readonly #goal: Term;

  constructor(goal: Term, uses: Uses, machine: Machine) {
    this.#goal = goal;
    this.#uses = uses;
    this.#machine = machine;
  }

  /** The kernel that computes a float term, and stores it in a lane. */
  call(last: Term, lane: Lane): CompoundCall | undefined {
    const tail: CompoundInput[] = [];
    let steps = 0;
    let term = last;
    for (let step = TAIL.length - 1; step >= 0; step--) {
      const [running, single] = this.#orders(term, TAIL[step]).find(([, b]) => this.#uses.isSingle(b)) ?? [];
      if (!running) continue;
      tail.unshift({ term: single, isSingle: true });
      steps |= 1 << step;
      term = running;
    }
    const kernelOf = (text: string): string => `${text} ${last.domain} ${lane === "i16" ? "u16" : lane}`;
    const match = this.#bestMatch(term);
    if (match && this.#machine.stripKernelNames.includes(kernelOf(match.head.text)))
      return { kernel: kernelOf(match.head.text), inputs: [...match.inputs, ...tail], steps, lane };
    if (term === this.#goal) return undefined;
    return { kernel: kernelOf("v"), inputs: [{ term, isSingle: false }, ...tail], steps, lane };
  }

  /** Whether a term may be computed within the kernel of its user. */
  joins(term: Term): boolean {
    return term === this.#goal || (this.#uses.hasOneUser(term) && !this.#uses.isComputedApart(term));
  }

  /** The operands of a term that joins as this operation, in each order that gives its value. */
  #orders(term: Term, name: string): (readonly Term[])[] {
    const { operands } = term;
    const isSquare = name === "square" && operands[0] === operands[1];
    if (nameOf(term) !== (isSquare ? "mul" : name) || !this.joins(term)) return [];
    return COMMUTING.includes(name) ? [operands, operands.toReversed()] : [operands];
  }

  #bestMatch(term: Term): Match | undefined {
    heads ??= headsOf(this.#machine);
    for (const head of heads.get(`${term.domain} ${nameOf(term)}`) ?? []) {
      const inputs = this.#match(head.formula, term);
      if (inputs) return { head, inputs };
    }
    return undefined;
  }

  #match({ name, operands }: Formula, term: Term): CompoundInput[] | undefined {
    if (operands.length === 0) return this.#matchOperand(name, term);
    const inOrder = (order: readonly Term[]): CompoundInput[] | undefined => {
      const found = operands.map((operand, i) => this.#match(operand, order[i]));
      return found.every((inputs) => inputs !== undefined) ? found.flat() : undefined;
    };
    return this.#orders(term, name).map(inOrder).find(Boolean);
  }

  #matchOperand(name: string, term: Term): CompoundInput[] | undefined {
    if (name === "v") return [{ term, isSingle: false }];
    if (name === "s") return this.#uses.isSingle(term) ? [{ term, isSingle: true }] : undefined;
    if (!isConversion(term)) return undefined;
    const [source] = term.operands;
    // Converting again costs less than a pass of its own. But a float that a kernel computes is converted as it is stored.
    const isRead =
      term === this.#goal || (!this.#uses.isComputedApart(term) && !(isReal(source) && this.joins(source)));
    return isRead && laneFor(source) === name ? [{ term: source, isSingle: false }] : undefined;
  }
}

/** The lane in which a kernel can cut floats to integers, if they are known to need no wrapping. */
function integerLane(source: Term, enough: Lane): Lane | undefined {
  if (enough === "u8" && assume([source], () => source.range[0] > -1 && source.range[1] < 256)) return "u8";
  if (!isWithin(source, INT32)) return undefined;
  return LANES[enough].bytes > 1 ? enough : "u16";
}

/** The kernel that computes a term, or the low bits of it that `enough` holds. */
export function compoundFor(term: Term, enough: Lane, uses: Uses, machine: Machine): CompoundCall | undefined {
  const cover = new Cover(term, uses, machine);
  const [source] = term.operands;
  const convertsFloats = term.form.kind === "convert" && isReal(source);
  if (isReal(term)) return cover.call(convertsFloats && cover.joins(source) ? source : term, enough);
  const lane = convertsFloats && term.domain === "int" ? integerLane(source, enough) : undefined;
  return lane && cover.call(source, lane);
}
