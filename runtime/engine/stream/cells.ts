import { union } from "../storage.ts";
import { weightedSum } from "./integers.ts";
import { MAX_PLANES } from "./survey.ts";
import { once } from "./tables.ts";
import { isUniform, keyOf, makeTerm, type Term } from "./terms.ts";

/**
 * The values in each cell of a raster. They stay interleaved as one term while every channel is treated alike, and are
 * taken apart into planes, a term for each channel, only when a step needs that.
 */
export class Cells {
  readonly depth: number;
  /** Whether `interleaved` costs nothing. */
  readonly isInterleaved: boolean;
  /** Whether `planes` costs at most the splitting of integers. */
  readonly splitsCheaply: boolean;
  #interleaved: Term | undefined;
  #planes: readonly Term[] | undefined;
  readonly #split: () => readonly Term[];

  private constructor(depth: number, interleaved: Term | undefined, split: (() => readonly Term[]) | undefined) {
    this.depth = depth;
    this.splitsCheaply = !interleaved || split !== undefined || interleaved.domain === "int" || isUniform(interleaved);
    this.isInterleaved = interleaved !== undefined;
    this.#interleaved = interleaved;
    this.#split = split ?? (() => Array.from({ length: depth }, (_, index) => planeOf(interleaved as Term, index)));
  }

  /** `split` may know a cheaper way to the planes than from the finished term. */
  static ofInterleaved(term: Term, depth: number, split?: () => readonly Term[]): Cells {
    return new Cells(depth, term, split);
  }

  static ofPlanes(planes: readonly Term[]): Cells {
    const [first] = planes;
    const isOneValue = isUniform(first) && planes.every((plane) => keyOf(plane) === keyOf(first));
    return new Cells(planes.length, isOneValue || planes.length === 1 ? first : undefined, () => planes);
  }

  get interleaved(): Term {
    this.#interleaved ??= merged(this.planes);
    return this.#interleaved;
  }

  get planes(): readonly Term[] {
    this.#planes ??= this.#split();
    return this.#planes;
  }
}

function merged(planes: readonly Term[]): Term {
  const bounds = (): Term["range"] => union(...planes.map((plane) => plane.range));
  return makeTerm({
    form: { kind: "merge" },
    domain: planes[0].domain,
    operands: planes,
    depth: planes.length,
    bounds,
  });
}

/** Applies a formula to each value. */
export function pointwise(operands: readonly Cells[], formula: (...terms: Term[]) => Term): Cells {
  const { depth } = operands[0];
  const inPlanes = (): Term[] => operands[0].planes.map((_, i) => formula(...operands.map((cells) => cells.planes[i])));
  if (depth <= MAX_PLANES && !operands.every((cells) => cells.isInterleaved)) return Cells.ofPlanes(inPlanes());
  const term = formula(...operands.map((cells) => cells.interleaved));
  // plane(f(a)) → f(plane(a)), where f makes floats of integers, which are cheaper to split, or where f is a table
  // that the steps on each plane can join
  const splitsEarly = (term.domain !== "int" || term.table) && operands.every((cells) => cells.splitsCheaply);
  return Cells.ofInterleaved(term, depth, splitsEarly ? inPlanes : undefined);
}

export function planeOf(source: Term, index: number): Term {
  const { form, domain } = source;
  if (source.depth <= 1 && form.kind !== "sample") return source;
  // plane(s·a + t) → s·plane(a) + t, so that values are split in their narrow lanes, and s can join the next sum
  if (form.kind === "sum" && form.parts.length === 1) {
    const [{ term, weight }] = form.parts;
    return weightedSum(
      [{ term: planeOf(term, index), weight }],
      form.bias,
      source.updates ? undefined : () => source.range,
    );
  }
  const spec = { form: { kind: "plane", index }, domain, operands: [source], depth: 1 } as const;
  return once(`plane ${index}`, [source], () => makeTerm({ ...spec, bounds: () => source.range }));
}

/** Cuts a list into runs of a length. */
export function runsOf<T>(items: readonly T[], length: number): T[][] {
  return Array.from({ length: items.length / length }, (_, i) => items.slice(i * length, (i + 1) * length));
}
