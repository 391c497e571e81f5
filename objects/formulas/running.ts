// Computes the values of a formula for one frame: its numbers in JavaScript, and its pixels as a routine of the engine.
import { type Expression, type Routine, runRoutine, type Tracer, traceRoutine } from "../../runtime/grid/repeat.ts";
import { allocateInt32, type Dims, Grid, type Scalar, sizeOf } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { type Frame, type Loop, neededBy, type Source, type Value } from "./values.ts";

/** For values that are the same for all pixels. */
export function numbersOf(values: readonly Value[]): (frame: Frame) => Scalar[] {
  const needed = neededBy(values);
  const slots = new Map(needed.map((value, slot) => [value, slot]));
  const slotOf = (value: Value): number => slots.get(value) as number;
  const known: Scalar[] = needed.map(({ constant }) => constant ?? 0);
  const steps = needed.flatMap(({ making, args }, slot): ((frame: Frame) => unknown)[] => {
    if (making.kind === "given") return [(frame) => (known[slot] = making.read(frame))];
    const [a, b = a, c = a] = args.map(slotOf);
    return making.kind === "number" ? [() => (known[slot] = making.compute(known[a], known[b], known[c]))] : [];
  });
  const wanted = values.map(slotOf);
  return (frame) => {
    for (let i = 0; i < steps.length; i++) steps[i](frame);
    return wanted.map((slot) => known[slot]);
  };
}

export const randomBits = ({ session }: Frame, dims: Dims): Grid =>
  Grid.from(dims, session.random.fill(allocateInt32(sizeOf(dims))));

/** Writes values into a routine, and lists what each frame must then give it. */
class Translation {
  readonly settings: Value[] = [];
  readonly inputs: Source[] = [];
  readonly pictures: Source[] = [];
  readonly routine: Routine;
  readonly #expressions = new Map<Value, Expression>();
  readonly #outcomes = new Map<Loop, Expression[]>();

  constructor(results: readonly Value[]) {
    this.routine = traceRoutine((x) => this.#write(x, results, 0));
  }

  /** Writes what these values need within the loop of a level. What they need from outside it has been written. */
  #write(x: Tracer, values: readonly Value[], level: number): Expression[] {
    for (const value of neededBy(values, (each) => each.varies !== 0 && each.level >= level)) this.#of(x, value);
    return values.map((value) => this.#of(x, value));
  }

  #of(x: Tracer, value: Value): Expression {
    const expression = this.#expressions.get(value) ?? this.#translate(x, value);
    this.#expressions.set(value, expression);
    return expression;
  }

  #translate(x: Tracer, value: Value): Expression {
    const { making, type, args } = value;
    const arg = (index: number): Expression => this.#of(x, args[index]);
    switch (making.kind) {
      case "constant":
        return x.number(Number(making.number), type);
      case "given":
      case "number":
        // Rounding may take a value a little past its limit.
        return x.setting(this.settings.push(value) - 1, type, value.limit * 1.001);
      case "grid":
        return x.input(indexIn(this.inputs, making.source), making.channel, type);
      case "random": {
        const source: Source = { key: `random ${value.id}`, read: (frame) => randomBits(frame, [...frame.size, 1]) };
        return x.input(indexIn(this.inputs, source), 0, type);
      }
      case "sample":
        return x.sample(indexIn(this.pictures, making.source), making.edge, arg(0), arg(1), making.channel, type);
      case "op":
        return x.op(making.name, arg(0), arg(1));
      case "choose":
        return x.choose(arg(0), arg(1), arg(2));
      case "cast":
        return x.cast(arg(0), type);
      case "outcome":
        return (this.#outcomes.get(making.loop) ?? this.#repeat(x, making.loop))[making.index];
      case "carried":
        throw new Error("a value was read outside its loop");
    }
  }

  #repeat(x: Tracer, loop: Loop): Expression[] {
    const first = loop.first.map((value) => this.#of(x, value));
    const outcomes = x.repeat(this.#of(x, loop.count), first, (carried, turn, until) => {
      // Two channels may run one statement as two loops, which then share the values of their bodies.
      for (const value of this.#expressions.keys()) if (value.level >= loop.level) this.#expressions.delete(value);
      for (const other of this.#outcomes.keys()) if (other.level > loop.level) this.#outcomes.delete(other);
      this.#expressions.set(loop.turn, turn);
      for (const [i, value] of loop.carried.entries()) this.#expressions.set(value, carried[i]);
      for (const { condition, values } of loop.exits) {
        const [test, ...kept] = this.#write(x, [condition, ...values], loop.level);
        until(test, kept);
      }
      return this.#write(x, loop.next, loop.level);
    });
    this.#outcomes.set(loop, outcomes);
    return outcomes;
  }
}

function indexIn(sources: Source[], source: Source): number {
  const index = sources.findIndex(({ key }) => key === source.key);
  return index < 0 ? sources.push(source) - 1 : index;
}

/** Gives dims [rows, columns, values]. */
export type Runner = (frame: Frame) => Grid;

/** The values have one type. With `keeps`, the grid is computed, and given again while nothing that it reads changes. */
export function runnerOf(values: readonly Value[], { keeps = false } = {}): Runner {
  const { routine, settings, inputs, pictures } = new Translation(values);
  const settingsIn = numbersOf(settings);
  const lastOf = memoizeLast((..._: unknown[]): { grid?: Grid } => ({}));
  return (frame) => {
    const given = {
      settings: settingsIn(frame).map(Number),
      inputs: inputs.map((source) => source.read(frame)),
      pictures: pictures.map((source) => source.read(frame)),
    };
    if (!keeps) return runRoutine(routine, frame.size, given);
    const last = lastOf(...frame.size, ...given.settings, ...given.inputs, ...given.pictures);
    last.grid ??= runRoutine(routine, frame.size, given).computedForNow();
    return last.grid;
  };
}
