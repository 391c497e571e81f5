import { fail, suggestion } from "../errors.ts";
import { arithmeticOf } from "./arithmetic.ts";
import type { Operator, ScalarOperator } from "./operator.ts";
import { SCALAR_OPERATORS } from "./scalar-operators.ts";
import { TUPLE_OPERATORS } from "./tuple-operators.ts";
import { type GridType, isFloat, type Scalar, TYPES } from "./types.ts";

/** The one table behind the TypeScript evaluator, the native plans and the reference. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map(
  [...SCALAR_OPERATORS, ...TUPLE_OPERATORS].map((operator) => [operator.name, operator]),
);

export function operatorNamed(name: string): Operator {
  return OPERATORS.get(name) ?? fail(`unknown operator ${name}${suggestion(name, OPERATORS.keys())}`);
}

/** The operator of this name, if it can work on this type. */
export function operatorFor(name: string, type: GridType): Operator {
  const operator = operatorNamed(name);
  if (operator.width === 1 && operator.integersOnly && isFloat(type))
    fail(`${name} expects integers, got ${type}; convert with #cast`);
  return operator;
}

/** The same, for places that combine one value with one other. */
export function combinerFor(name: string, type: GridType): ScalarOperator {
  const operator = operatorFor(name, type);
  if (operator.width !== 1) fail(`expected an operator on single values, got ${name}, which takes ${operator.width}`);
  if (operator.isRandom) fail(`expected an operator that combines two values, got ${name}`);
  return operator;
}

/** An operator as a plain function on the values of one type. */
export function functionOf({ definition }: ScalarOperator, type: GridType): (a: Scalar, b: Scalar) => Scalar {
  const x = arithmeticOf(type);
  return TYPES[type].bytes < 4 ? (a, b) => x.wrap(definition(x, a, b)) : (a, b) => definition(x, a, b);
}

/** What folding no values gives. */
export function neutralOf(name: string, type: GridType): Scalar {
  const { lowest, highest } = TYPES[type];
  const neutrals: Record<string, Scalar> = { "*": 1, "&": -1, min: highest, max: lowest };
  const x = arithmeticOf(type);
  return x.wrap(x.of(neutrals[name] ?? 0));
}
