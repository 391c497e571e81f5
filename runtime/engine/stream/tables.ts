// A chain of integer steps that hangs on one term of few values is tabulated as it is built. That gives
// its exact range, and lets the scheduler replace it with a lookup.
import type { Range } from "../../numbers/types.ts";
import { rangeOf } from "../storage.ts";
import { constant, constantIn, type Form, spanOf, type Table, type Term } from "./terms.ts";

export const BYTE_VALUES = 256;
const LARGEST_TABLE = 65536;

type Evaluate = (...values: number[]) => number;

/** Thrown for a function that has neither a kernel nor a table. */
export class NotStreamable {}

function identity(term: Term): Table {
  return { root: term, values: new Int32Array(spanOf(term.range)).map((_, i) => term.range[0] + i) };
}

function tableOf(term: Term): Table | undefined {
  return term.table ?? (term.domain === "int" && spanOf(term.range) <= BYTE_VALUES ? identity(term) : undefined);
}

function tabulate(operands: readonly Term[], evaluate: Evaluate, tableFor: typeof tableOf): Table | undefined {
  const columns: (Int32Array | number)[] = [];
  let root: Term | undefined;
  for (const operand of operands) {
    const known = constantIn(operand) ?? tableFor(operand);
    if (known === undefined) return undefined;
    if (typeof known !== "number" && (root ?? known.root) !== known.root) return undefined;
    if (typeof known !== "number") root = known.root;
    columns.push(typeof known === "number" ? known : known.values);
  }
  if (!root) return undefined;
  const values = new Int32Array(spanOf(root.range));
  const row = columns.map(() => 0);
  for (let i = 0; i < values.length; i++) {
    for (let j = 0; j < row.length; j++) {
      const column = columns[j];
      row[j] = typeof column === "number" ? column : column[i];
    }
    values[i] = evaluate(...row);
  }
  return { root, values };
}

const depthOf = (operands: readonly Term[]): number => operands.reduce((most, { depth }) => Math.max(most, depth), 0);

/** An integer term, which lies in `bounds` and whose value is `evaluate` of the operands' values. */
export function integerTerm(form: Form, operands: readonly Term[], bounds: Range, evaluate: Evaluate): Term {
  const table = tabulate(operands, evaluate, tableOf);
  const range = table ? rangeOf(table.values) : bounds;
  if (range[0] === range[1]) return constant(range[0] | 0);
  return { form, domain: "int", range, depth: depthOf(operands), table };
}

/** An integer term for a function that has no kernel. */
export function tabulatedTerm(operands: readonly Term[], evaluate: Evaluate): Term {
  if (tabulate(operands, () => 0, tableOf)) return integerTerm({ kind: "tabulated" }, operands, [0, 0], evaluate);
  const table = tabulate(operands, evaluate, (term) =>
    spanOf(term.range) <= LARGEST_TABLE ? identity(term) : undefined,
  );
  if (!table) throw new NotStreamable();
  const { root, values } = table;
  const index: Term = {
    form: { kind: "sum", parts: [{ term: root, weight: 1 }], bias: -root.range[0] | 0 },
    domain: "int",
    range: [0, values.length - 1],
    depth: root.depth,
  };
  return {
    form: { kind: "gather", index, items: values, itemSize: 1 },
    domain: "int",
    range: rangeOf(values),
    depth: root.depth,
  };
}
