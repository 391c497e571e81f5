// The boxes that have a problem just now, as against those that have once had one.
import { dequal } from "dequal";
import type { Instance } from "../../runtime/patch/instance.ts";
import type { Inlet, Outlet } from "../../runtime/patch/ports.ts";
import type { Origin, Problem } from "../../runtime/patch/problems.ts";

interface Mark {
  readonly problem: Problem;
  readonly time: number;
  until: number;
}

/** The least time for which a problem is marked, in milliseconds. */
const MIN_TIME = 1000;

/** What a box's problem depends on, as far as an edit can change it: the box's own words, and the cords into it. */
type Context = readonly [words: unknown, ...feeders: Outlet[]];

function contextsIn(tree: Instance): Map<Origin, Context> {
  const feeders = new Map<Inlet, Outlet[]>();
  const instances = tree.instances();
  for (const [outlet, inlets] of instances.flatMap(({ cords }) => [...cords]))
    for (const inlet of inlets) feeders.set(inlet, [...(feeders.get(inlet) ?? []), outlet]);
  const nodes = instances.flatMap(({ members }) => [...members.values()]);
  return new Map(
    nodes.map(({ unit, reading }) => [
      unit.site,
      [reading?.args, ...unit.inlets.flatMap((each) => feeders.get(each) ?? [])],
    ]),
  );
}

const isSame = ([words, ...feeders]: Context, [other, ...others]: Context): boolean =>
  dequal(words, other) && feeders.length === others.length && feeders.every((each, i) => each === others[i]);

export class Marks {
  readonly #marks = new Map<Origin, Mark>();
  /** The boxes whose last message to some inlet failed. */
  readonly #failing = new WeakSet<Origin>();
  readonly #untaps = new Map<Origin, (() => void)[]>();
  readonly #treeOf: () => Instance;

  constructor(treeOf: () => Instance) {
    this.#treeOf = treeOf;
  }

  /** A problem that came once stays until its box works. One that keeps coming goes when it stops, unless an inlet is failing. */
  readonly mark = (problem: Problem): void => {
    const time = performance.now();
    const earlier = this.#marks.get(problem.origin);
    if (earlier && problem.severity === "warning" && this.#failing.has(problem.origin)) return;
    const until = earlier && problem.count > 2 ? time + Math.max(MIN_TIME, 2 * (time - earlier.time)) : Infinity;
    this.#marks.set(problem.origin, { problem, time, until });
    if (problem.severity !== "warning" && until === Infinity) this.#awaitOutput(problem.origin);
  };

  readonly noteInlet = (origin: Origin, isFailing: boolean): void => {
    const mark = this.#marks.get(origin);
    if (isFailing) this.#failing.add(origin);
    else if (this.#failing.delete(origin) && mark) mark.until = mark.time + MIN_TIME;
  };

  unmark(origin: Origin): void {
    this.#stopAwaiting(origin);
    this.#marks.delete(origin);
    this.#failing.delete(origin);
  }

  /** The latest problem of each box that has one. */
  get problems(): Problem[] {
    const now = performance.now();
    const isPresent = ({ problem, until }: Mark): boolean => until > now || this.#failing.has(problem.origin);
    return [...this.#marks.values()].filter(isPresent).map(({ problem }) => problem);
  }

  /** An error outside any inlet, such as a file that did not open, is over when the box next sends something. */
  #awaitOutput(origin: Origin): void {
    if (this.#untaps.has(origin)) return;
    const onOutput = (): void => {
      const mark = this.#marks.get(origin);
      if (mark) mark.until = mark.time + MIN_TIME;
      this.#stopAwaiting(origin);
    };
    const { outlets = [] } =
      this.#treeOf()
        .leaves()
        .find(({ site }) => site === origin) ?? {};
    this.#untaps.set(
      origin,
      outlets.map((outlet) => outlet.tap(origin, onOutput)),
    );
  }

  #stopAwaiting(origin: Origin): void {
    for (const untap of this.#untaps.get(origin) ?? []) untap();
    this.#untaps.delete(origin);
  }

  /** Called before an edit. What it gives is called after it, and unmarks the boxes that the edit has touched. */
  beforeEdit(tree: Instance): (next: Instance) => void {
    if (this.#marks.size === 0) return () => {};
    const began = performance.now();
    const before = contextsIn(tree);
    return (next) => {
      const after = contextsIn(next);
      for (const [origin, { time }] of this.#marks) {
        const [old, context] = [before.get(origin), after.get(origin)];
        if (time < began && !(old && context && isSame(old, context))) this.unmark(origin);
      }
    };
  }
}
