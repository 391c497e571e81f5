import type { Operator, ScalarOperator } from "../numbers/operator.ts";
import type { GridType } from "../numbers/types.ts";
import type { Axis, Edge } from "./axis.ts";
import type { RoutineStep } from "./routine.ts";
import { type Held, inLane, LANE_OF, type Lane, type Storage } from "./storage.ts";

export type Dims = readonly number[];

/** Each comment lists the step's operands. */
export type Step =
  /** left, and unless the operator is unary, right: an input of the same size, or a constant that repeats */
  | { readonly kind: "map"; readonly operator: Operator }
  /** condition, yes and no, of one size */
  | { readonly kind: "choose" }
  /** source, which `repeat` repeats or cuts to size */
  | { readonly kind: "cast" | "reshape" | "repeat" }
  /** source, and perhaps a seed of one block. Each run of `length` blocks is folded. */
  | FoldStep
  /** left, right, seed */
  | { readonly kind: "inner"; readonly operator: ScalarOperator; readonly fold: ScalarOperator }
  /** source, kernel, seed */
  | ConvolveStep
  /** source */
  | { readonly kind: "select"; readonly axes: readonly Axis[] }
  /** indices, table */
  | { readonly kind: "lookup" }
  /** positions, picture */
  | { readonly kind: "sample"; readonly edge: Edge }
  | RoutineStep
  | WholeStep
  /** the parts */
  | { readonly kind: "join"; readonly dim: number };

/** A step that has a function of its own, which computes it whole from inputs that are held. */
export interface WholeStep {
  readonly kind: "whole";
  readonly name: string;
  /** `take` gives the memory of the result, which is never shared with an input. */
  compute(inputs: readonly Node[], take: (lane: Lane, length: number) => Storage): Held;
}

export interface FoldStep {
  readonly kind: "fold";
  readonly operator: ScalarOperator;
  readonly length: number;
  readonly block: number;
  readonly keepsPartials: boolean;
}

export interface ConvolveStep {
  readonly kind: "convolve";
  readonly operator: ScalarOperator;
  readonly fold: ScalarOperator;
  /** Where the kernel's top left corner lies for each row and column of the result. */
  readonly rows: Axis;
  readonly columns: Axis;
}

export interface Recipe {
  readonly step: Step;
  /** The first operands, which may be recipes themselves. */
  readonly inputs: readonly Node[];
  /** The remaining operands, already computed. They are the settings of a plan. */
  readonly constants: readonly Node[];
}

/** What a node needs to give its memory back: see loans.ts. */
export interface Loan {
  readonly recipe: Recipe;
  /** Absent for a picture that is held for one pass. */
  readonly lender: { close(): void } | undefined;
  /** How many frames its recipe reaches back, their work, and the size of the other grids that they keep alive. */
  readonly links: number;
  readonly work: number;
  readonly pinnedBytes: number;
  /** How much all loans had kept alive when its first frame was made. */
  readonly pinnedBefore: number;
}

export function sizeOf(dims: Dims): number {
  let size = 1;
  for (let dim = 0; dim < dims.length; dim++) size *= dims[dim];
  return size;
}

/** The value behind a grid: a recipe, until something needs the values and they are held instead. */
export class Node {
  readonly dims: Dims;
  readonly type: GridType;
  readonly size: number;
  recipe: Recipe | undefined;
  held: Held | undefined;
  /** How many times a recipe has named it. */
  readers = 0;
  /** The length of its longest chain of recipes, in which a step that keeps a large input alive counts for more. */
  height = 0;
  /** Who made it, for the profiler. */
  maker: object | undefined = undefined;
  typed: Storage | undefined = undefined;
  /** The key of the last survey that was streamed with it, and its index there: see stream/reuse.ts. */
  fusedIn: string | undefined = undefined;
  fusedAt = 0;
  /** Set while its memory is lent, and once that has been called in: see loans.ts. */
  loan: Loan | undefined = undefined;
  /** Whether some loan has counted it among the grids that it keeps alive. */
  isPinned = false;

  constructor(dims: Dims, type: GridType, source: Recipe | Held) {
    this.dims = dims;
    this.type = type;
    this.size = sizeOf(dims);
    this.held = "values" in source ? source : undefined;
    this.recipe = "values" in source ? undefined : source;
  }
}

/** The held values in the array of the grid's own type. */
export function typedValues(node: Node): Storage {
  node.typed ??= inLane(heldBy(node), LANE_OF[node.type]);
  return node.typed;
}

export function heldBy(node: Node): Held {
  if (!node.held) throw new Error("an operand was read before it was computed");
  return node.held;
}

export function operandsOf({ inputs, constants }: Recipe): Node[] {
  return inputs.concat(constants);
}

/** The type in which a picture is interpolated. */
export function samplingType(positions: GridType, picture: GridType): GridType {
  return picture === "float64" || picture === "int64" ? "float64" : positions;
}

/** The index of the first input that a step reads at computed positions, as it does all that follow. */
export function firstPictureOf({ step, inputs }: Recipe): number {
  if (step.kind === "routine") return step.firstPicture;
  return step.kind === "lookup" || step.kind === "sample" ? 1 : inputs.length;
}
