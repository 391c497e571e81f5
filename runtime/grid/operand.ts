// Numbers, lists and literals as grids.
import { fail, suggestion } from "../errors.ts";
import { type Atom, isNumeric, showAtom, showAtoms } from "../language/atoms.ts";
import { LIMITS } from "../limits.ts";
import { type GridType, isFloat, type Scalar, TYPE_NAMES, TYPES, typeNamed } from "../numbers/types.ts";
import { checkDims, type Dims, sizeOf } from "./dims.ts";
import { Grid, isFraction } from "./grid.ts";

export type Warn = (problem: string) => void;

/** Values that name no type, and take that of the grid they meet. */
export class Untyped {
  readonly dims: Dims;
  readonly size: number;
  /** They repeat to fill the dims. */
  readonly numbers: readonly Scalar[];
  #last: Grid | undefined;

  constructor(dims: Dims, numbers: readonly Scalar[]) {
    this.dims = checkDims(dims, "uint8");
    this.size = sizeOf(dims);
    this.numbers = numbers.slice(0, this.size);
  }

  /** Refuses a value that the type cannot hold, and warns of a fraction that it cuts. */
  as(type: GridType, warn: Warn): Grid {
    if (this.#last?.type === type) return this.#last;
    checkRange(this.numbers, type);
    const fraction = isFloat(type) ? undefined : this.numbers.find(isFraction);
    if (fraction !== undefined)
      warn(`${fraction} is cut to a whole number in a grid of ${type}; for fractions use #cast f`);
    this.#last = this.cast(type);
    return this.#last;
  }

  cast(type: GridType): Grid {
    return Grid.of(this.dims, this.numbers, type);
  }
}

export type Operand = Grid | Untyped;

function checkRange(numbers: readonly Scalar[], type: GridType): void {
  if (isFloat(type)) return;
  const { lowest, highest } = TYPES[type];
  for (const value of numbers) {
    const whole = typeof value === "number" ? Math.trunc(value) : value;
    if (!(whole >= lowest && whole <= highest))
      fail(`${value} does not fit ${type}, which holds ${lowest} to ${highest}`);
  }
}

function numbersIn(atoms: readonly Atom[]): Scalar[] {
  return atoms.map((atom) => (isNumeric(atom) ? atom : fail(`expected numbers for a grid, got ${showAtom(atom)}`)));
}

/** Whether a list without a `#` starts with a type, as `(f 0.5 2)` does. */
export const isTypedList = (atoms: readonly Atom[]): boolean =>
  typeNamed(atoms[0]) !== undefined && !atoms.includes("#");

/** A number, a list of numbers with or without a type before them, or a literal: `DIMS… [TYPE] # VALUES…`. */
export function operandOf(atom: Atom): Operand {
  if (typeof atom === "string") fail(`expected a number, a list or a grid, got the symbol ${showAtom(atom)}`);
  if (isNumeric(atom)) return new Untyped([], [atom]);
  if (isTypedList(atom)) return operandOf([atom.length - 1, atom[0], "#", ...atom.slice(1)]);
  const mark = atom.indexOf("#");
  if (mark < 0) return new Untyped([atom.length], numbersIn(atom));
  const head = atom.slice(0, mark);
  const typeName = typeof head.at(-1) === "string" ? String(head.pop()) : undefined;
  if (!head.every(isNumeric))
    fail(`expected dims and perhaps a type before the #, got ${showAtoms(atom.slice(0, mark))}`);
  const literal = new Untyped(head.map(Number), numbersIn(atom.slice(mark + 1)));
  if (typeName === undefined) return literal;
  return literal.cast(typeNamed(typeName) ?? fail(`unknown type ${typeName}${suggestion(typeName, TYPE_NAMES)}`));
}

/** The literal that stands for an operand. */
export function literalOf(operand: Operand): Atom[] {
  if (operand instanceof Untyped) {
    const isPlain = operand.dims.length < 2 && operand.numbers.length === operand.size && operand.dims[0] !== 1;
    return isPlain ? [...operand.numbers] : [...operand.dims, "#", ...operand.numbers];
  }
  const letter = operand.type === "int32" ? [] : [TYPES[operand.type].letter];
  return [...operand.dims, ...letter, "#", ...atomsIn(operand)];
}

/** A grid's values as atoms. Only whole numbers that a double cannot hold stay bigints. */
export function atomsIn(grid: Grid): Scalar[] {
  if (grid.size > LIMITS.messageAtoms)
    fail(`${grid.size} values are past the limit of ${LIMITS.messageAtoms} in a message`);
  return Array.from<Scalar, Scalar>(grid.stored(), (value) =>
    Number.isSafeInteger(Number(value)) ? Number(value) : value,
  );
}

/** The type of the first typed operand, or else int32. */
export function sharedType(operands: readonly (Operand | undefined)[]): GridType {
  return operands.find((operand) => operand instanceof Grid)?.type ?? "int32";
}
