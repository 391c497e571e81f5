// The evaluator's part for pictures that are read between their pixels, and for routines.
import { arithmeticOf } from "../numbers/arithmetic.ts";
import { functionOf } from "../numbers/operators.ts";
import { type GridType, isFloat, type Scalar } from "../numbers/types.ts";
import { type Edge, resolveEdge } from "./axis.ts";
import { heldBy, type Node, type Recipe, samplingType } from "./node.ts";
import type { Expression, Repeat, RoutineStep } from "./routine.ts";
import type { Scalars } from "./storage.ts";

/** Reads a picture bilinearly, at positions of a float type, and gives values of a type: rounded, if that is whole. */
export function sampler(picture: Node, positions: GridType, edge: Edge, type: GridType) {
  const [rows, columns] = picture.dims;
  const channels = picture.size / rows / columns;
  const pixels = heldBy(picture).values;
  const toPosition = positions === "float32" ? Math.fround : Number;
  const round = samplingType(positions, picture.type) === "float32" ? Math.fround : Number;
  const between = (a: number, b: number, fraction: number): number => round(round(round(b - a) * fraction) + a);
  const { of, wrap } = arithmeticOf(type);
  const isRounded = !isFloat(type);
  const pixel = (y: number, x: number, channel: number): number => {
    const row = resolveEdge(y | 0, rows, edge);
    const column = resolveEdge(x | 0, columns, edge);
    return row < 0 || column < 0 ? 0 : round(Number(pixels[(row * columns + column) * channels + channel]));
  };
  return (y: number, x: number, channel: number): Scalar => {
    const top = Math.floor(y);
    const left = Math.floor(x);
    const across = toPosition(x - left);
    const along = (row: number): number =>
      between(pixel(row, left, channel), pixel(row, (left | 0) + 1, channel), across);
    const value = between(along(top), along((top | 0) + 1), toPosition(y - top));
    return wrap(of(isRounded ? Math.floor(round(value + 0.5)) : value));
  };
}

export function evaluateRoutine(out: Scalars, { routine, firstPicture }: RoutineStep, recipe: Recipe): void {
  const values: Scalar[] = new Array(routine.size).fill(0);
  const held = ({ id }: Expression): Scalar => values[id];
  const assign = (variables: readonly Expression[], sources: readonly Expression[]): void => {
    const given = sources.map(held);
    for (let i = 0; i < given.length; i++) values[variables[i].id] = given[i];
  };
  let pixel = 0;

  const repeating = (repeat: Repeat, [count, ...initial]: readonly Expression[]) => {
    const body = compiled(repeat.body);
    return (): number => {
      assign(repeat.carried, initial);
      let exit: Repeat["exits"][number] | undefined;
      for (let turn = 0; turn < Number(held(count)) && !exit; turn++) {
        values[repeat.turn.id] = turn;
        body();
        exit = repeat.exits.find(({ condition }) => Number(held(condition)) !== 0);
        assign(repeat.carried, exit?.values ?? repeat.next);
      }
      assign(repeat.results, repeat.carried);
      return 0;
    };
  };

  const computing = ({ id, type, action, operands }: Expression): (() => Scalar) => {
    const x = arithmeticOf(type);
    const cast = (value: Scalar): Scalar => x.wrap(x.of(value));
    const [a, b, c] = operands.map((operand) => operand.id);
    switch (action.kind) {
      case "number":
        return () => cast(action.value);
      case "setting":
        return () => heldBy(recipe.constants[action.index]).values[0];
      case "input": {
        const input = recipe.inputs[action.index];
        return () => cast(heldBy(input).values[pixel * input.dims[2] + action.channel]);
      }
      case "op": {
        const combine = functionOf(action.operator, type);
        return () => combine(values[a], values[b]);
      }
      case "choose":
        return () => x.choose(values[a], values[b], values[c]);
      case "cast":
        return () => cast(values[a]);
      case "sample": {
        const read = sampler(recipe.inputs[firstPicture + action.picture], operands[0].type, action.edge, type);
        return () => read(values[a] as number, values[b] as number, action.channel);
      }
      case "variable":
        return () => values[id];
      case "repeat":
        return repeating(action, operands);
    }
  };

  const compiled = (body: readonly Expression[]): (() => void) => {
    const steps = body.map(computing);
    return () => {
      for (let i = 0; i < steps.length; i++) values[body[i].id] = steps[i]();
    };
  };

  const run = compiled(routine.body);
  for (let at = 0; at < out.length; pixel++) {
    run();
    for (const result of routine.results) out[at++] = held(result);
  }
}
