import { INSPECT } from "../time.ts";

export type ComparisonStatus = "match" | "mismatch" | "excluded";

const MARKS: Readonly<Record<ComparisonStatus, string>> = { match: "✅", mismatch: "❌", excluded: "◯" };

export interface Finding {
  /** By default a mismatch if any child is one. */
  readonly status?: ComparisonStatus;
  readonly detail?: string;
  readonly a?: unknown;
  readonly b?: unknown;
  readonly children?: readonly Comparison[];
  readonly index?: number;
  readonly psnr?: readonly number[];
}

export const statusOf = (matches: boolean): ComparisonStatus => (matches ? "match" : "mismatch");

/** A node of the result: a sequence, a pair of grains, or one attribute. */
export class Comparison {
  readonly name: string;
  readonly status: ComparisonStatus;
  /** What was found, in words. */
  readonly detail: string;
  /** The two values of an attribute. For data that differs, the two bytes at `index`. */
  readonly a: unknown;
  readonly b: unknown;
  /** Where data first differs; or for a pair in a sequence, its place. */
  readonly index: number | undefined;
  /** For data that was judged by its PSNR. */
  readonly psnr: readonly number[] | undefined;
  readonly children: readonly Comparison[];

  constructor(name: string, { status, detail = "", a, b, children = [], index, psnr }: Finding) {
    this.name = name;
    this.status = status ?? statusOf(children.every((child) => child.matches));
    this.detail = detail;
    this.a = a;
    this.b = b;
    this.index = index;
    this.psnr = psnr;
    this.children = children;
  }

  /** An excluded attribute counts as a match. */
  get matches(): boolean {
    return this.status !== "mismatch";
  }

  /** The node at a path of names, in which a number is a pair's place in its sequence: `get(3, "data")`. */
  get(...path: readonly (string | number)[]): Comparison | undefined {
    if (path.length === 0) return this;
    const key = typeof path[0] === "number" ? "index" : "name";
    return this.children.find((child) => child[key] === path[0])?.get(...path.slice(1));
  }

  /** The attributes that differ. */
  mismatches(): Comparison[] {
    if (this.matches) return [];
    return this.children.length === 0 ? [this] : this.children.flatMap((child) => child.mismatches());
  }

  /** A line for each node. `onlyMismatches` leaves out the children of nodes that match. */
  toString({ onlyMismatches = false } = {}): string {
    const shown = onlyMismatches ? this.children.filter((child) => !child.matches) : this.children;
    const lines = shown.map((child) => child.toString({ onlyMismatches }).replace(/^/gm, "  "));
    return [`${MARKS[this.status]} ${this.name}${this.detail && `: ${this.detail}`}`, ...lines].join("\n");
  }

  [INSPECT](): string {
    return this.toString();
  }
}
