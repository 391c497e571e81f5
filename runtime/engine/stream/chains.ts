// The `chain` kernel takes one running float through many steps without storing it. This finds the steps for a term.
import { contains, LANES, type Lane } from "../storage.ts";
import { assume, INT32, isReal, isWithin, laneFor, type Term } from "./terms.ts";

/** In the order of `Step` in native/src/kernels/chain.h. */
// biome-ignore format: the lines match those of the C++
export const STEP_NAMES = [
  "load", "product", "add", "sub", "subFrom", "mul", "divide", "divideInto", "quot", "quotInto",
  "min", "minSwapped", "max", "maxSwapped", "less", "greater", "lessOrEqual", "greaterOrEqual", "equal", "copySign",
  "addProduct", "subProduct", "choose",
  "load u8", "load i16", "load u16", "load i32", "loadOtherFloat", "loadSquare", "addSquare", "subSquare",
  "square", "double", "abs", "floor", "sqrt", "mulAdd", "clamp",
  "store", "storeOtherFloat", "store i32", "store u16", "store u8",
] as const;

type StepName = (typeof STEP_NAMES)[number];

export interface ChainStep {
  readonly name: StepName;
  readonly operands: readonly Term[];
  /** Whether the last operand is one value and not a strip. In `mulAdd` and `clamp` both are. */
  readonly endsInSingle: boolean;
}

export interface Chain {
  /** Of the running value. */
  readonly domain: Term["domain"];
  readonly steps: readonly ChainStep[];
  /** Of the result. */
  readonly lane: Lane;
}

/** What the scheduler knows of the terms of a stage. */
export interface Uses {
  /** Whether a term has one value for an entire row. */
  isSingle(term: Term): boolean;
  /** Whether a term is read from somewhere, and not computed from its operands. */
  isComputedApart(term: Term): boolean;
  hasOneUser(term: Term): boolean;
}

/** For each primitive, the step when the running value is its first operand, and when it is its second. */
const STEPS: Readonly<Record<string, readonly StepName[]>> = {
  add: ["add", "add"],
  mul: ["mul", "mul"],
  equal: ["equal", "equal"],
  sub: ["sub", "subFrom"],
  divide: ["divide", "divideInto"],
  quot: ["quot", "quotInto"],
  min: ["min", "minSwapped"],
  max: ["max", "maxSwapped"],
  less: ["less", "greater"],
  lessOrEqual: ["lessOrEqual", "greaterOrEqual"],
  copySign: ["copySign"],
  choose: ["choose"],
  abs: ["abs"],
  floor: ["floor"],
  sqrt: ["sqrt"],
};

const nameOf = ({ form }: Term): string => (form.kind === "primitive" ? form.name : form.kind);

const isChainPrimitive = (term: Term): boolean => isReal(term) && Object.hasOwn(STEPS, nameOf(term));

const isLoad = (term: Term): boolean =>
  isReal(term) && term.form.kind === "convert" && term.operands[0].domain !== "i64";

/** A step's number in the kernel's params. */
export const stepNumber = ({ name, endsInSingle }: ChainStep): number =>
  2 * STEP_NAMES.indexOf(name) + Number(endsInSingle);

class ChainFinder {
  readonly #uses: Uses;

  constructor(uses: Uses) {
    this.#uses = uses;
  }

  /** Whether a term is computed within the chain of its user. */
  joins(term: Term): boolean {
    return isChainPrimitive(term) && this.#uses.hasOneUser(term) && !this.#uses.isComputedApart(term);
  }

  /** The steps that leave `last` in the running value. With `isOpen` it is computed here, whoever else uses it. */
  stepsTo(last: Term, isOpen: boolean): ChainStep[] {
    const reversed: ChainStep[] = [];
    let term = last;
    while (isChainPrimitive(term) && ((term === last && isOpen) || this.joins(term))) {
      const [step, running] = this.#lastStep(term);
      reversed.push(step);
      term = running;
    }
    reversed.push(this.#load(term, term === last && isOpen));
    return fused(reversed.reverse());
  }

  #step(name: StepName, ...operands: Term[]): ChainStep {
    return { name, operands, endsInSingle: operands.length > 0 && this.#uses.isSingle(operands[operands.length - 1]) };
  }

  #load(term: Term, isOpen: boolean): ChainStep {
    if (!isLoad(term) || !(isOpen || !this.#uses.isComputedApart(term))) return this.#step("load", term);
    const [source] = term.operands;
    // A float64 that is a chain's result is narrowed by that chain, as it stores.
    if (!isOpen && source.domain === "f64" && this.joins(source)) return this.#step("load", term);
    const name = isReal(source) ? "loadOtherFloat" : (`load ${laneFor(source)}` as StepName);
    return { name, operands: [source], endsInSingle: false };
  }

  /** How much is saved if a term is the running value and not an operand in memory. */
  #saving(term: Term): number {
    if (this.joins(term)) return 2 + term.height;
    return this.#uses.isSingle(term) ? -1 : Number(isLoad(term) && this.#uses.hasOneUser(term));
  }

  #isProduct(term: Term): boolean {
    return nameOf(term) === "mul" && this.joins(term);
  }

  /** The step that finishes a term, and the running value that it starts from. */
  #lastStep(term: Term): [ChainStep, running: Term] {
    const name = nameOf(term);
    const [a, b] = term.operands;
    if (a === b && (name === "mul" || name === "add")) return [this.#step(name === "mul" ? "square" : "double"), a];
    const swaps =
      STEPS[name].length > 1 && this.#saving(b) > this.#saving(a) && !(name === "sub" && this.#isLeafProduct(b));
    if (!swaps && STEPS[name].length === 1) return [this.#step(STEPS[name][0], ...term.operands.slice(1)), a];
    const running = swaps ? b : a;
    const other = swaps ? a : b;
    const step = STEPS[name][Number(swaps)];
    if ((step !== "add" && step !== "sub") || !this.#isProduct(other)) return [this.#step(step, other), running];
    const [p, q] = other.operands;
    if (p === q) return [{ name: `${step}Square`, operands: [p], endsInSingle: false }, running];
    return [this.#uses.isSingle(p) ? this.#step(`${step}Product`, q, p) : this.#step(`${step}Product`, p, q), running];
  }

  #isLeafProduct(term: Term): boolean {
    return this.#isProduct(term) && !term.operands.some((operand) => this.joins(operand));
  }
}

/** Joins the pairs of steps that the kernel has as one. */
function fused(steps: readonly ChainStep[]): ChainStep[] {
  const result: ChainStep[] = [];
  for (const step of steps) {
    const before = result.at(-1);
    const name = before && fusedName(before, step);
    if (before && name)
      result[result.length - 1] = {
        name,
        operands: [...before.operands, ...step.operands],
        endsInSingle: step.endsInSingle,
      };
    else result.push(step);
  }
  return result;
}

function fusedName(first: ChainStep, second: ChainStep): StepName | undefined {
  const pair = `${first.name} ${second.name}`;
  if (!first.endsInSingle) return pair === "load mul" ? "product" : pair === "load square" ? "loadSquare" : undefined;
  if (!second.endsInSingle) return undefined;
  return pair === "mul add" ? "mulAdd" : pair === "min max" ? "clamp" : undefined;
}

/** The store that cuts floats to integers in a lane, if they are known to need no wrapping. */
function integerStore(source: Term, enough: Lane): [StepName, Lane] | undefined {
  // Every processor gives NaN low bits of 0, but not all give it high bits of 0.
  if (enough === "i32") return source.neverNaN && isWithin(source, INT32) ? ["store i32", "i32"] : undefined;
  const isByte = (): boolean => source.range[0] > -1 && source.range[1] < 256;
  if (enough === "u8" && assume([source], isByte)) return ["store u8", "u8"];
  const fits = assume([source], () => contains(INT32, source.range));
  return fits ? ["store u16", LANES[enough].bytes === 2 ? enough : "u16"] : undefined;
}

/** The chain that computes a term, or the low bits of it that `enough` holds. */
export function chainFor(term: Term, enough: Lane, uses: Uses): Chain | undefined {
  const finder = new ChainFinder(uses);
  const ending = (last: Term, name: StepName, lane: Lane): Chain => ({
    domain: last.domain,
    steps: [...finder.stepsTo(last, last === term), { name, operands: [], endsInSingle: false }],
    lane,
  });
  const [source] = term.operands;
  if (isLoad(term) && isReal(source) && finder.joins(source)) return ending(source, "storeOtherFloat", enough);
  if (isChainPrimitive(term) || isLoad(term)) return ending(term, "store", enough);
  if (term.form.kind !== "convert" || term.domain !== "int" || !isReal(source)) return undefined;
  const store = integerStore(source, enough);
  return store && ending(source, ...store);
}
