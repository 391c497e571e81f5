// A convolution as taps on the rows of its input, in one stage or, where the kernel allows, in two.
import type { Arithmetic } from "../../numbers/arithmetic.ts";
import { gcd } from "../../numbers/functions.ts";
import type { ScalarOperator } from "../../numbers/operator.ts";
import { type Axis, axis } from "../axis.ts";
import type { ConvolveStep } from "../node.ts";
import { weightedSum, ZERO } from "./integers.ts";
import { type Field, marginsFor, type Stages, tap } from "./stages.ts";
import { assume, constantIn, everyFrame, numberIn, type Term, uniform, updatesOf } from "./terms.ts";

export interface Weights {
  readonly height: number;
  readonly width: number;
  /** Uniform terms. */
  readonly weights: readonly Term[];
}

type Combine = (taps: Term[]) => Term;

/** Folds `operator` of each term and its weight, from the seed on: the heart of `#inner` and `#convolve`. */
export function foldProducts(
  x: Arithmetic<Term>,
  { operator, fold }: { operator: ScalarOperator; fold: ScalarOperator },
  seed: Term,
  terms: readonly Term[],
  weights: readonly Term[],
): Term {
  if (isLinear(x, operator, fold)) return x.wrap(dot(weights, seed)(terms));
  return terms.reduce(
    (result, term, i) => x.wrap(fold.definition(x, result, x.wrap(operator.definition(x, term, weights[i])))),
    seed,
  );
}

const isLinear = (x: Arithmetic<Term>, operator: ScalarOperator, fold: ScalarOperator): boolean =>
  !x.isFloat && x.type !== "int64" && operator.primitive === "mul" && fold.primitive === "add";

const dot =
  (weights: readonly Term[], bias = ZERO) =>
  (terms: readonly Term[]): Term =>
    weightedSum(
      terms.map((term, i) => ({ term, weight: weights[i] })),
      bias,
    );

/** Every column of a convolution, of which a step of more than one picks some afterwards. */
export function convolution(
  x: Arithmetic<Term>,
  stages: Stages,
  input: Field,
  step: ConvolveStep,
  given: Weights,
  seed: Term,
): Field {
  const { rows, columns } = step;
  const kernel = { ...given, weights: mirrored(given.weights) };
  const dense = axis((columns.length - 1) * columns.step + 1, { ...columns, step: 1 });
  const sweep = (field: Field, down: Axis, across: Axis, height: number, width: number, combine: Combine): Field => {
    const source = stages.sourceOf(field, marginsFor(across, width, field.raster.columns));
    const taps = Array.from({ length: height * width }, (_, i) =>
      tap(source, field.term, { ...down, start: down.start + Math.floor(i / width) }, across.start + (i % width)),
    );
    return { term: combine(taps), raster: { rows: down.length, columns: across.length }, depth: field.depth };
  };
  const twoSweeps = separate(x, step, kernel, seed);
  if (!twoSweeps) {
    const all: Combine = (taps) => foldProducts(x, step, seed, taps, kernel.weights);
    return sweep(input, rows, dense, kernel.height, kernel.width, all);
  }
  const [downward, sideways] = twoSweeps;
  const halfway = sweep(input, rows, axis(input.raster.columns), kernel.height, 1, downward);
  return sweep(halfway, axis(rows.length), dense, 1, kernel.width, sideways);
}

/** Moving weights that read the same backwards are assumed to stay so, and each pair shares a multiplication. */
function mirrored(weights: readonly Term[]): readonly Term[] {
  const last = weights.length - 1;
  const isSymmetric = (): boolean => weights.every(({ value }, i) => Object.is(value, weights[last - i].value));
  return assume(weights, isSymmetric) ? weights.map((_, i) => weights[Math.min(i, last - i)]) : weights;
}

/** About what keeping a second stage costs, in taps. */
const COST_OF_A_STAGE = 2;

/** A stage down the columns and one along the rows, if they give the same result for less work. */
function separate(
  x: Arithmetic<Term>,
  step: ConvolveStep,
  kernel: Weights,
  seed: Term,
): [Combine, Combine] | undefined {
  const { operator, fold } = step;
  const used = (weights: readonly Term[]): number => weights.filter((weight) => constantIn(weight) !== 0).length;
  if (isLinear(x, operator, fold)) {
    // Σ cᵢ·rⱼ·aᵢⱼ → Σ rⱼ·(Σ cᵢ·aᵢⱼ)
    let factors = rankOneFactors(kernel);
    const taps = factors?.flat().filter((weight) => weight !== 0).length ?? Infinity;
    if (!factors || taps + COST_OF_A_STAGE >= used(kernel.weights)) return undefined;
    const updates = updatesOf(kernel.weights);
    everyFrame(updates, () => {
      factors = rankOneFactors(kernel);
    });
    assume(kernel.weights, () => factors !== undefined);
    const [column, row] = factors.map((weights, side) =>
      mirrored(weights.map((_, i) => uniform("int", () => (factors?.[side][i] ?? 0) | 0, updates))),
    );
    return [dot(column), (taps) => x.wrap(dot(row, seed)(taps))];
  }
  // With the kernel's values ignored, an associative and commutative fold may take its taps in any order.
  const { primitive } = fold;
  if (x.isFloat || operator.name !== "ignore" || !primitive) return undefined;
  if (kernel.height + kernel.width + COST_OF_A_STAGE >= kernel.weights.length) return undefined;
  const foldAll: Combine = (taps) => taps.reduce((a, b) => x[primitive](a, b));
  return [foldAll, (taps) => x.wrap(foldAll([seed, ...taps]))];
}

/** A column and a row of whole numbers whose product is the kernel. */
function rankOneFactors({ height, width, weights: terms }: Weights): [number[], number[]] | undefined {
  const weights = terms.map(numberIn);
  const first = weights.findIndex((weight) => weight !== 0);
  if (first < 0) return undefined;
  const someColumn = Array.from({ length: height }, (_, i) => weights[i * width + (first % width)]);
  const common = someColumn.reduce(gcd<number>, 0);
  const column = someColumn.map((weight) => weight / common);
  const top = Math.floor(first / width);
  const row = weights.slice(top * width, (top + 1) * width).map((weight) => weight / column[top]);
  const isExact = row.every((weight) => weight === (weight | 0));
  const matches = weights.every((weight, i) => weight === column[Math.floor(i / width)] * row[i % width]);
  return isExact && matches ? [column, row] : undefined;
}
