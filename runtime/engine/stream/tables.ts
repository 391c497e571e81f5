// A chain of steps that hangs on one integer term of few values is tabulated as it is built. That gives
// its exact range, and lets the scheduler replace it with a lookup.
import type { Range } from "../../numbers/types.ts";
import { rangeOf, UNBOUNDED } from "../storage.ts";
import { constant, constantIn, type Domain, type Form, spanOf, type Table, type Term } from "./terms.ts";

export const BYTE_VALUES = 256;
const LARGEST_TABLE = 65536;

type Evaluate = (...values: number[]) => number;

/** Thrown for a function that has neither a kernel nor a table. */
export class NotStreamable {}

function identity(term: Term): Table {
  return { root: term, values: new Float64Array(spanOf(term.range)).map((_, i) => term.range[0] + i) };
}

function tableOf(term: Term): Table | undefined {
  return term.table ?? (term.domain === "int" && spanOf(term.range) <= BYTE_VALUES ? identity(term) : undefined);
}

function tabulate(operands: readonly Term[], evaluate: Evaluate, tableFor: typeof tableOf): Table | undefined {
  const columns: (Float64Array | number)[] = [];
  let root: Term | undefined;
  for (const operand of operands) {
    const known = constantIn(operand) ?? tableFor(operand);
    if (known === undefined) return undefined;
    if (typeof known !== "number" && (root ?? known.root) !== known.root) return undefined;
    if (typeof known !== "number") root = known.root;
    columns.push(typeof known === "number" ? known : known.values);
  }
  if (!root) return undefined;
  const values = new Float64Array(spanOf(root.range));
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
  const table = tabulate(operands, (...values) => evaluate(...values) | 0, tableOf);
  const range = table ? rangeOf(table.values) : bounds;
  if (range[0] === range[1]) return constant(range[0] | 0);
  return { form, domain: "int", range, depth: depthOf(operands), table };
}

/** An integer term for a function that has no kernel. */
export function tabulatedTerm(operands: readonly Term[], evaluate: Evaluate): Term {
  if (tabulate(operands, () => 0, tableOf)) return integerTerm({ kind: "tabulated" }, operands, [0, 0], evaluate);
  const wideTableOf = (term: Term): Table | undefined =>
    spanOf(term.range) <= LARGEST_TABLE ? identity(term) : undefined;
  return gathered(
    tabulate(operands, (...values) => evaluate(...values) | 0, wideTableOf),
    "int",
  );
}

/** A float term with its table, if it has one. Without a kernel to compute it, it must have one. */
export function floatTerm(
  domain: Domain,
  computed: Term | undefined,
  operands: readonly Term[],
  evaluate: Evaluate,
): Term {
  const table = tabulate(operands, evaluate, tableOf);
  const term = computed ?? gathered(table, domain);
  return table ? { ...term, table } : term;
}

function gathered(table: Table | undefined, domain: Domain): Term {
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
    domain,
    range: domain === "int" ? rangeOf(values) : UNBOUNDED,
    depth: root.depth,
  };
}
