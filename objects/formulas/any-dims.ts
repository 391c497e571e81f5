// Computes the values of a formula over grids of any dims, in which the smaller of two operands repeats over the larger.
import { type Box, choose, Grid, sizeOf } from "../../runtime/index.ts";
import { spreadOver } from "../computing/repeating.ts";
import { numbersOf, randomBits, runnerOf } from "./running.ts";
import { type Frame, neededBy, type Value } from "./values.ts";

type Adviser = Pick<Box, "advise" | "enclosure">;

/** Gives each operand the dims of the largest. */
function matched(operands: readonly Grid[], box: Adviser): Grid[] {
  const isLarger = (a: Grid, b: Grid): boolean => b.dims.length === 0 || (a.dims.length > 0 && a.size > b.size);
  const largest = operands.reduce((best, each) => (isLarger(each, best) ? each : best));
  return operands.map((operand) => spreadOver(box, operand, largest).redim(largest.dims));
}

/** One step of a recipe for each value, so that each repeats over its neighbour as it would in a chain of `#`. */
function stepByStep(result: Value, box: Adviser): (frame: Frame) => Grid {
  const steps = neededBy([result], ({ varies }) => varies !== 0);
  const numbers = [...new Set([result, ...steps.flatMap(({ args }) => args)])].filter(({ varies }) => varies === 0);
  const numbersIn = numbersOf(numbers);
  const slots = new Map([...numbers, ...steps].map((value, slot) => [value, slot]));
  const argSlots = steps.map(({ args }) => args.map((arg) => slots.get(arg) as number));
  const gridOf = ({ making, type }: Value, args: Grid[], frame: Frame): Grid => {
    const [a, b] = args;
    if (making.kind === "grid") return making.source.read(frame);
    if (making.kind === "random") return randomBits(frame, a.dims);
    if (making.kind === "cast") return a.cast(type);
    const isPlain = making.kind === "op" && (a === b || b.dims.length === 0);
    const [first, second, third] = isPlain ? args : matched(args, box);
    return making.kind === "op" ? first.op(making.name, second) : choose(first, second, third);
  };
  return (frame) => {
    const grids = numbersIn(frame).map((number, i) => Grid.constant([], [number], numbers[i].type));
    for (let i = 0; i < steps.length; i++)
      grids.push(
        gridOf(
          steps[i],
          argSlots[i].map((slot) => grids[slot]),
          frame,
        ),
      );
    return grids[grids.length - 1];
  };
}

/** A loop needs all that it reads at one size. `inlets` are those of the grids that the formula reads. */
function asRoutine(result: Value, inlets: readonly number[], box: Adviser): (frame: Frame) => Grid {
  const runner = runnerOf([result]);
  return (frame) => {
    const grids =
      inlets.length > 0
        ? matched(
            inlets.map((inlet) => frame.inputs[inlet]),
            box,
          )
        : [];
    const dims = grids[0]?.dims ?? [];
    const size = dims.length > 1 ? ([dims[0], sizeOf(dims.slice(1))] as const) : ([1, sizeOf(dims)] as const);
    const inputs = frame.inputs.map((input, inlet) => grids[inlets.indexOf(inlet)]?.redim([...size, 1]) ?? input);
    return runner({ ...frame, inputs, size }).redim(dims);
  };
}

/** The key of each grid that the value reads is the number of its inlet. */
export function overAnyDims(result: Value, box: Adviser): (frame: Frame) => Grid {
  const makings = neededBy([result]).map(({ making }) => making);
  if (!makings.some(({ kind }) => kind === "outcome")) return stepByStep(result, box);
  const inlets = makings.flatMap((making) => (making.kind === "grid" ? Number(making.source.key) : []));
  return asRoutine(result, inlets, box);
}
