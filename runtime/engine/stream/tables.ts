// Makes the terms that compute. Three rules hold for all of them:
//   f(uniform…)        is uniform, and is computed in JavaScript
//   f(a…) twice        is one term
//   f(g(byte), …)      has a table, which gives its exact range, and which the scheduler may look it up in
import type { Range, Scalar } from "../../numbers/types.ts";
import { LANES, rangeOf } from "../storage.ts";
import { intersection, spanOf } from "./ranges.ts";
import {
  constant,
  type Domain,
  type Form,
  INT32,
  isUniform,
  isWithin,
  keyOf,
  makeTerm,
  numberIn,
  type Table,
  type Term,
  type TermSpec,
  uniform,
  updatesOf,
} from "./terms.ts";

export const BYTE_VALUES = 256;

/** Bounds how deep the making of a table recurses. */
const MAX_TABLE = 256;

const TABULATED: Form = { kind: "tabulated" };

/** A term's value, given those of its operands. */
export type Evaluate = (...values: number[]) => number;

let frame = 0;

/** Has each table that depends on a moving setting made again, when it is next read. */
export function forgetMovingTables(): void {
  frame++;
}

const BYTES = new Float64Array(BYTE_VALUES).map((_, i) => i);

function identity(root: Term, span: Range): Table {
  const values = (span[0] === 0 ? BYTES : BYTES.map((i) => span[0] + i)).subarray(0, spanOf(span));
  return { root, span, values: () => values };
}

/** A term of at most 256 values as the root of a table. A moving one must be a byte. */
function asRoot(term: Term): Table | undefined {
  if (term.domain !== "int") return undefined;
  if (term.updates) return isWithin(term, LANES.u8.range) ? identity(term, LANES.u8.range) : undefined;
  return spanOf(term.range) <= BYTE_VALUES ? identity(term, term.range) : undefined;
}

function tabulated(
  operands: readonly Term[],
  tables: readonly (Table | undefined)[],
  evaluate: Evaluate,
  values: Float64Array,
): Float64Array {
  const columns = tables.map((table) => table?.values());
  const row = operands.map(numberIn);
  const [first, second] = columns;
  // With a moving setting this runs for every frame, so the usual case has a loop without lists.
  if (operands.length <= 2)
    for (let i = 0; i < values.length; i++)
      values[i] = evaluate(first ? first[i] : row[0], second ? second[i] : row[1]);
  else
    for (let i = 0; i < values.length; i++) {
      for (let j = 0; j < row.length; j++) row[j] = columns[j]?.[i] ?? row[j];
      values[i] = evaluate(...row);
    }
  return values;
}

/** The table of a function, if all its operands that vary hang on one root of at most 256 values. */
function tableFor(operands: readonly Term[], evaluate: Evaluate): Table | undefined {
  const varying = operands.filter((operand) => !isUniform(operand));
  const rootOf = (term: Term): Term => term.table?.root ?? term;
  const root = rootOf(varying[0]);
  if (varying.some((operand) => rootOf(operand) !== root) || operands.some(({ domain }) => domain === "i64"))
    return undefined;
  if (varying.some(({ height }) => height - root.height > MAX_TABLE)) return undefined;
  const ownTable = asRoot(root);
  if (!ownTable) return undefined;
  const tables = operands.map((operand) => (isUniform(operand) ? undefined : (operand.table ?? ownTable)));
  const { span } = ownTable;
  let known: Float64Array | undefined;
  let knownIn = frame;
  const moves = updatesOf(operands) !== undefined;
  const values = (): Float64Array => {
    if (!known || (moves && knownIn !== frame))
      known = tabulated(operands, tables, evaluate, known ?? new Float64Array(spanOf(span)));
    knownIn = frame;
    return known;
  };
  return { root, span, values };
}

/** Gives the term that was made from these operands under this name, and makes it if there is none. */
export function once(name: string, operands: readonly Term[], make: () => Term): Term {
  const owner = operands.find((operand) => !isUniform(operand)) ?? operands.find((operand) => operand.updates);
  if (!owner) return make();
  const key = `${name} ${operands.map(keyOf)}`;
  owner.users ??= new Map();
  const term = owner.users.get(key) ?? make();
  owner.users.set(key, term);
  return term;
}

/** A uniform term that is a function of others. */
export function derived(domain: Domain, operands: readonly Term[], evaluate: (...values: never[]) => Scalar): Term {
  const read = (): Scalar => evaluate(...operands.map((operand) => operand.value as never));
  return uniform(domain, read, updatesOf(operands));
}

/** A term whose value is `evaluate` of its operands' values. */
export function computed(spec: TermSpec & { readonly operands: readonly Term[] }, evaluate: Evaluate): Term {
  const { domain, operands, bounds } = spec;
  if (operands.every(isUniform)) return derived(domain, operands, evaluate);
  const table = domain === "i64" ? undefined : tableFor(operands, evaluate);
  // A moving table would have to be made for every frame, even where nothing looks it up.
  const isExact = table && domain === "int" && (spec.form === TABULATED || !updatesOf(operands));
  // As when a byte becomes a float from 0 to 1, and then a byte again.
  if (isExact && !updatesOf(operands) && table.values().every((value, i) => value === table.span[0] + i))
    return table.root;
  const term = makeTerm(isExact ? { ...spec, bounds: () => intersection(bounds(), rangeOf(table.values())) } : spec);
  term.table = table;
  // An integer of one value is a constant.
  return domain === "int" && !term.updates && spanOf(term.range) === 1 ? constant(term.range[0] | 0) : term;
}

/** A function as a uniform term or a table over a byte, if its operands allow either. */
export function asTable(domain: Domain, operands: readonly Term[], evaluate: Evaluate): Term | undefined {
  if (!operands.every(isUniform) && (domain === "i64" || !tableFor(operands, evaluate))) return undefined;
  const bounds = (): Range => (domain === "int" ? INT32 : LANES[domain].range);
  return computed({ form: TABULATED, domain, operands, bounds }, evaluate);
}

/** The entry of a list that `index` numbers. It may change with the settings that it `follows`. */
export function listed(domain: Domain, index: Term, values: () => ArrayLike<Scalar>, follows: Term[] = []): Term {
  const bounds = (): Range => (domain === "int" ? rangeOf(values() as ArrayLike<number>) : LANES[domain].range);
  return (
    asTable(domain, [index, ...follows], (number) => (values()[number] ?? 0) as number) ??
    makeTerm({ form: { kind: "list", values }, domain, operands: [index], follows, bounds })
  );
}
