import {
  type Box,
  choose,
  defineObject,
  fail,
  type Grid,
  type Handlers,
  type Operand,
  textOf,
  Untyped,
} from "../../runtime/index.ts";
import { operatorNamed } from "../../runtime/numbers/operators.ts";
import { operate } from "../computing/arithmetic.ts";
import { adviseOnRepeat } from "../computing/repeating.ts";
import { checkArity, type Formula, inletCount, parseFormulas } from "./parser.ts";

type Compiled = (inputs: readonly Grid[]) => Grid;

/** Gives each operand the dims of the largest, over which the others repeat. */
function matched(operands: Grid[], box: Pick<Box, "advise">): Grid[] {
  const isLarger = (a: Grid, b: Grid): boolean => b.dims.length === 0 || (a.dims.length > 0 && a.size > b.size);
  const largest = operands.reduce((best, each) => (isLarger(each, best) ? each : best));
  for (const operand of operands) adviseOnRepeat(box, operand, largest);
  return operands.map((operand) => largest.like(operand).redim(largest.dims));
}

function compile(formula: Formula, box: Pick<Box, "typed" | "session" | "advise">): Compiled {
  switch (formula.kind) {
    case "number": {
      const value = new Untyped([], [formula.value]);
      return (inputs) => box.typed(inputs[0], value)[1];
    }
    case "inlet":
      return (inputs) => inputs[formula.index];
    case "variable":
      return fail(`expected ( after ${formula.name}; the inlets are $f1, $f2 and so on`);
    case "call": {
      const { name } = formula;
      checkArity(name, formula.args, name === "if" ? 3 : operatorNamed(name).isUnary || name === "rand" ? 1 : 2);
      const args = formula.args.map((arg) => compile(arg, box));
      return (inputs) => {
        const [a, b = a, c] = matched(
          args.map((arg) => arg(inputs)),
          box,
        );
        return name === "if" ? choose(a, b, c) : operate(a, name, b, box);
      };
    }
  }
}

const gridExpr = defineObject({
  name: "#expr",
  summary: "Computes a C-like formula over grids.",
  details:
    "Each of $f1, $f2… is an inlet, and the named operators are functions. Of two operands the smaller repeats over " +
    "the larger. Formulas that are separated by semicolons have an outlet each.",
  example: { box: "#expr $f1 > 100 ? max($f1, $f2) : 0", send: ["1: 150", "50 120 200"], gives: "3 # 0 150 200" },
  usage: "formula",
  args: "any",
  outlets: (_, args) => parseFormulas(args.map(textOf).join(" ")).length,
  create(box) {
    const formulas = parseFormulas(box.args.map(textOf).join(" "));
    const compiled = formulas.map((formula) => compile(formula, box));
    const operands: Operand[] = Array.from({ length: inletCount(formulas) }, () => new Untyped([], [0]));
    const fire = (): void => {
      const inputs = box.typed(...operands);
      const results = compiled.map((compute) => compute(inputs));
      for (let i = results.length - 1; i >= 0; i--) box.outlets[i].send(results[i]);
    };
    return operands.map(
      (_, index): Handlers => ({
        bang: index === 0 ? fire : undefined,
        operand(operand) {
          operands[index] = operand;
          if (index === 0) fire();
        },
      }),
    );
  },
});

export const CLASSES = [gridExpr];
