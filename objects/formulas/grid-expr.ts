import {
  type Box,
  defineObject,
  type Edge,
  fail,
  Grid,
  type GridType,
  type Handlers,
  isFloat,
  isFraction,
  type Operand,
  sharedType,
  Untyped,
} from "../../runtime/index.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { checkPicture } from "../../runtime/picture/index.ts";
import { edge } from "../../runtime/picture/settings.ts";
import { overAnyDims } from "./any-dims.ts";
import { compile } from "./compiler.ts";
import type { Scope } from "./expressions.ts";
import { formulaIn, parseFormula, resultCount, type Statement } from "./parser.ts";
import { ALPHA, PICTURE_NAMES } from "./picture-scope.ts";
import { keptIn, Shader } from "./render.ts";
import { type Frame, Graph, type Value } from "./values.ts";

interface Needs {
  readonly inlets: number;
  /** Whether the formula names a place or a channel. */
  readonly needsPicture: boolean;
}

type ExprBox = Box<{ edge: Edge }>;

/** Fractions that a grid of integers has met are rounded at the end. */
const inType = (value: Value, type: GridType): Value =>
  (isFloat(value.type) && !isFloat(type) ? value.op("+", 0.5).op("floor") : value).cast(type);

function needsOf(statements: readonly Statement[], names: readonly string[]): Needs {
  const graph = new Graph("float64");
  const needs = { inlets: 1, needsPicture: false };
  const read = (inlet: number, needsPicture: boolean): Value => {
    needs.inlets = Math.max(needs.inlets, inlet + 1);
    needs.needsPicture ||= needsPicture;
    return graph.given(`inlet ${inlet}`, () => 0, false, "int64");
  };
  compile(statements, {
    graph,
    names,
    hasEveryOperator: true,
    literal: (number) => graph.constant(number, "int64"),
    named: (name) => read(name.endsWith("2") ? 1 : 0, true),
    inlet: (index) => read(index, false),
    pixel: (inlet) => read(inlet, true),
  });
  return needs;
}

/** Fails at any mistake. The names of pictures are tried last, since a loop may use `a` or `x` as a name of its own. */
export function checkExpr(statements: readonly Statement[]): Needs {
  return orNothing(() => needsOf(statements, [])) ?? needsOf(statements, Object.keys(PICTURE_NAMES));
}

/** An old patch cuts a fraction to the type of its grid, as GridFlow does. */
const takesFractions = ({ enclosure }: ExprBox, type: GridType): boolean => !isFloat(type) && !enclosure.hasOldMessages;

const keepsFractions = (box: ExprBox, { numbers }: Untyped, type: GridType): boolean =>
  takesFractions(box, type) && numbers.some(isFraction);

function gridScope(box: ExprBox, inputs: readonly Grid[], type: GridType): Scope {
  const graph = new Graph(isFloat(type) ? type : "float64");
  const needsPicture = (): never => fail("expected a picture");
  return {
    graph,
    names: [],
    hasEveryOperator: true,
    literal(number) {
      const given = new Untyped([], [number]);
      if (keepsFractions(box, given, type)) return graph.constant(number);
      return graph.constant(box.typed(Grid.of([], [0], type), given)[1].stored()[0], type);
    },
    inlet(index) {
      const { dims, type } = inputs[index];
      if (dims.length === 0)
        return graph.given(`inlet ${index}`, (frame) => frame.inputs[index].stored()[0], false, type);
      return graph.grid({ key: String(index), read: (frame) => frame.inputs[index] }, type);
    },
    named: needsPicture,
    pixel: needsPicture,
  };
}

type Compute = (inputs: readonly Grid[], type: GridType) => Grid[];

function overGrids(box: ExprBox, statements: readonly Statement[]): Compute {
  const kept = new Map<string, ((frame: Frame) => Grid)[]>();
  return (inputs, type) => {
    const key = `${type} ${inputs.map((input) => input.type + Math.min(input.dims.length, 1))}`;
    const compiled = () =>
      compile(statements, gridScope(box, inputs, type))[0].map((result) => overAnyDims(inType(result, type), box));
    return keptIn(kept, key, compiled).map((compute) => compute({ session: box.session, inputs, size: [1, 1] }));
  };
}

/** As `#shade`, but on the values as they are, and for every channel alike. */
function overPictures(box: ExprBox, shader: Shader): Compute {
  return ([picture, ...further], type) => {
    const context = { box, further, edge: box.settings.edge, isRaw: true };
    const channels = picture.dims[2] === 2 ? [0, ALPHA] : [0, 1, 2, ALPHA].slice(0, picture.dims[2]);
    return Array.from({ length: shader.results }, (_, result) =>
      shader.run(picture, context, `result ${result}`, (resultsOf) =>
        resultsOf(channels).map((results) => inType(results[result], type)),
      ),
    );
  };
}

const gridExpr = defineObject({
  name: "#expr",
  summary: "Computes a C-like formula over grids.",
  details:
    "Each of $f1, $f2… is an inlet, and the named operators are functions. Of two operands the smaller repeats over " +
    "the larger. Formulas that are separated by semicolons have an outlet each. Whole numbers are computed in the " +
    "type of the grid. Whatever meets a fraction is computed in floats, and the result is rounded to that type. A " +
    "formula that names a place or a channel takes a picture, and is computed in floats throughout. `help formulas` " +
    "has the names, functions and loops.",
  example: { box: "#expr $f1 > 100 ? max($f1, $f2) : 0", send: ["1: 150", "50 120 200"], gives: "3 # 0 150 200" },
  usage: "formula",
  args: "any",
  settings: { edge: edge("wrap") },
  outlets: (_, args) => resultCount(parseFormula(formulaIn(args))),
  create(box) {
    const text = formulaIn(box.args);
    const statements = parseFormula(text);
    const { inlets, needsPicture } = checkExpr(statements);
    if (box.outlets.length === 0) fail("expected a formula after the definitions");
    const compute = needsPicture ? overPictures(box, new Shader(text)) : overGrids(box, statements);
    const operands: Operand[] = Array.from({ length: inlets }, () => new Untyped([], [0]));
    const fire = (): void => {
      const type = sharedType(operands);
      const isReal = (operand: Operand, inlet: number): operand is Untyped =>
        inlet > 0 && operand instanceof Untyped && keepsFractions(box, operand, type);
      const typed = box.typed(...operands.map((operand, inlet) => (isReal(operand, inlet) ? undefined : operand)));
      const other =
        !needsPicture &&
        typed.find((grid) => grid && grid.type !== type && !(isFloat(grid.type) && takesFractions(box, type)));
      if (other) fail(`cannot combine ${type} with ${other.type}; convert one of them with #cast`);
      if (needsPicture) checkPicture(typed[0] as Grid, "a picture, since the formula names a place or a channel,");
      const results = compute(
        typed.map((grid, inlet) => grid ?? operands[inlet].cast("float64")),
        type,
      );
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
