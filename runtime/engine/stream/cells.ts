import { union } from "../storage.ts";
import { weightedSum } from "./integers.ts";
import { constantIn, type Term } from "./terms.ts";

/**
 * The values in each cell of a frame. They stay side by side as one term while every channel is treated
 * alike, and are taken apart into planes, a term for each channel, only when a step needs that.
 */
export class Cells {
  readonly depth: number;
  /** Whether `whole` costs nothing. */
  readonly isWhole: boolean;
  #whole: Term | undefined;
  #planes: readonly Term[] | undefined;

  private constructor(depth: number, whole?: Term, planes?: readonly Term[]) {
    this.depth = depth;
    this.isWhole = whole !== undefined;
    this.#whole = whole;
    this.#planes = planes;
  }

  static ofWhole(term: Term, depth: number): Cells {
    return new Cells(depth, term);
  }

  static ofPlanes(planes: readonly Term[]): Cells {
    const first = constantIn(planes[0]);
    const isUniform = first !== undefined && planes.every((plane) => Object.is(constantIn(plane), first));
    return new Cells(planes.length, isUniform || planes.length === 1 ? planes[0] : undefined, planes);
  }

  get whole(): Term {
    const { depth } = this;
    if (!this.#whole) {
      const { planes } = this;
      const range = union(...planes.map((plane) => plane.range));
      this.#whole = { form: { kind: "merge", planes }, domain: planes[0].domain, range, depth };
    }
    return this.#whole;
  }

  get planes(): readonly Term[] {
    this.#planes ??= Array.from({ length: this.depth }, (_, index) => planeOf(this.whole, index));
    return this.#planes;
  }
}

function planeOf(source: Term, index: number): Term {
  const { form, domain, range, depth } = source;
  if (depth <= 1) return source;
  if (domain !== "int" || form.kind !== "sum" || form.parts.length > 1)
    return { form: { kind: "plane", source, index }, domain, range, depth: 1 };
  // Scaled after the split, values are split in their narrow lanes, and the factor can join the next sum.
  const [{ term, weight }] = form.parts;
  return weightedSum([{ term: planeOf(term, index), weight }], form.bias, range);
}

/** Cuts a list into runs of a length. */
export function runsOf<T>(items: readonly T[], length: number): T[][] {
  return Array.from({ length: items.length / length }, (_, i) => items.slice(i * length, (i + 1) * length));
}
