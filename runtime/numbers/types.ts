export type GridType = "uint8" | "int16" | "int32" | "int64" | "float32" | "float64";

/** One value of a grid: a bigint in int64, a number in every other type. */
export type Scalar = number | bigint;

/** The least and the greatest value, both included. */
export type Range = readonly [low: number, high: number];

interface TypeFacts {
  readonly letter: string;
  readonly bytes: number;
  readonly isFloat: boolean;
  readonly lowest: Scalar;
  readonly highest: Scalar;
}

export const TYPES: Readonly<Record<GridType, TypeFacts>> = {
  uint8: { letter: "b", bytes: 1, isFloat: false, lowest: 0, highest: 255 },
  int16: { letter: "s", bytes: 2, isFloat: false, lowest: -32768, highest: 32767 },
  int32: { letter: "i", bytes: 4, isFloat: false, lowest: -(2 ** 31), highest: 2 ** 31 - 1 },
  int64: { letter: "l", bytes: 8, isFloat: false, lowest: -(2n ** 63n), highest: 2n ** 63n - 1n },
  float32: { letter: "f", bytes: 4, isFloat: true, lowest: -Infinity, highest: Infinity },
  float64: { letter: "d", bytes: 8, isFloat: true, lowest: -Infinity, highest: Infinity },
};

export const TYPE_NAMES = Object.keys(TYPES) as readonly GridType[];

/** The type with this long name or letter. */
export function typeNamed(name: unknown): GridType | undefined {
  return TYPE_NAMES.find((type) => type === name || TYPES[type].letter === name);
}

export function isFloat(type: GridType): boolean {
  return TYPES[type].isFloat;
}

/** The type in which picture formulas compute: at least 32 bits wide. */
export function widened(type: GridType): GridType {
  return TYPES[type].bytes < 4 ? "int32" : type;
}
