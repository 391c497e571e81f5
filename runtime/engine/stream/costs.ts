// Rough costs, in passes over a strip of bytes. They choose between steps and their table, and what is worth keeping.
import type { InstructionSet } from "../../../native/kernels.ts";
import { LANES } from "../storage.ts";
import { spanOf } from "./ranges.ts";
import { BYTE_VALUES } from "./tables.ts";
import { isUniform, laneFor, type Primitive, type Table, type Term, VARIES } from "./terms.ts";

const GATHER = 36;
/** Making a table again in JavaScript, shared among the values of a picture. */
const REFILL = 2;

/** For each byte of a value. Any other primitive costs 1, or a quarter of that in the registers of a loop. */
const PRIMITIVES: Partial<Record<Primitive, number>> = {
  ...{ divide: 3, sqrt: 4, quot: 10, floorDiv: 10, rem: 10, mod: 10, wrapIndex: 2 },
  ...{ sin: 8, cos: 8, sinCentidegrees: 8, cosCentidegrees: 8, atan2: 14, atan2Centidegrees: 14 },
  ...{ exp: 10, exp2: 10, expm1: 10, log: 12, roughPow: 25, pow: 40, gcd: 100, lcm: 100, hypot: 20 },
};

/** The value of the root that entry 0 of a byte table is for. Short tables are faster, and a sum shifts at no cost. */
export const firstIndexOf = ({ root, span }: Table): number => (root.form.kind === "sum" ? span[0] : 0);

/** How many entries of a byte table can be asked for. */
export function entriesOf(table: Table): number {
  const first = firstIndexOf(table);
  return table.span[0] < first ? BYTE_VALUES : Math.min(BYTE_VALUES, table.span[1] - first + 1);
}

/** How many byte tables it takes to hold a term's values. */
export function tableBytes({ range }: Term): number {
  return Math.max(1, Math.ceil(Math.log2(spanOf(range)) / 8));
}

function byteTablesCost(term: Term, table: Table, simd: InstructionSet): number {
  if (term.domain !== "int") return Infinity;
  const entries = entriesOf(table);
  const each = { avx512: 1.5, neon: 1 + entries / 32, avx2: 1 + entries / 24, wasm: 1 + entries / 16, baseline: 12 }[
    simd
  ];
  return tableBytes(term) * each + (laneFor(term) === "u8" ? 0 : LANES[laneFor(term)].bytes);
}

/** Whether a table is best read a byte at a time, by shuffles, and not by a gather. */
export const prefersByteTables = (term: Term, table: Table, simd: InstructionSet): boolean =>
  byteTablesCost(term, table, simd) < GATHER;

/** It asks for no lane, since that would tie a plan to the ranges of terms that may never be computed. */
function bytesOf({ domain, range }: Term): number {
  if (domain !== "int") return LANES[domain].bytes;
  return spanOf(range) <= 256 ? 1 : spanOf(range) <= 65536 ? 2 : 4;
}

function ownCost(term: Term): number {
  const { form, operands } = term;
  let widest = bytesOf(term);
  for (let i = 0; i < operands.length; i++)
    if (!isUniform(operands[i])) widest = Math.max(widest, bytesOf(operands[i]));
  if (form.kind === "tabulated" || form.kind === "list" || form.kind === "recall") return GATHER;
  if (form.kind === "repeat") return Infinity;
  const plain = widest < 4 ? widest : widest / 4;
  if (form.kind === "sum") return Math.max(plain, 2 * form.parts.length);
  if (form.kind !== "primitive") return plain;
  const joinsASum = ["shr", "min", "max"].includes(form.name) && isUniform(operands[1]);
  if (joinsASum && operands[0].form.kind === "sum") return widest / 4;
  return widest * (PRIMITIVES[form.name] ?? 0) || plain;
}

/** Whether a term, with those of its operands that `counts`, and so on down, costs more than a budget. */
function costsMoreThan(budget: number, term: Term, counts: (operand: Term) => boolean): boolean {
  let cost = 0;
  const reached = [term];
  // Every term costs something, so the budget keeps this list short.
  for (let i = 0; i < reached.length && cost <= budget; i++) {
    const each = reached[i];
    each.cost ??= ownCost(each);
    cost += each.cost;
    for (let k = 0; k < each.operands.length; k++) {
      const operand = each.operands[k];
      if (!isUniform(operand) && counts(operand) && !reached.includes(operand)) reached.push(operand);
    }
  }
  return cost > budget;
}

/** Whether looking a term up beats computing it from the root of its table. */
export function prefersTable(term: Term, simd: InstructionSet): boolean {
  const { table } = term;
  if (!table) return false;
  if (term.form.kind === "tabulated") return true;
  const budget = Math.min(GATHER, byteTablesCost(term, table, simd)) + (term.updates ? REFILL : 0);
  table.isPreferred ??= costsMoreThan(budget, term, (operand) => operand !== table.root);
  return table.isPreferred;
}

/** About what a call for each frame costs, shared among the values of a picture. */
const PASS = 4;

/** Whether a term of the column alone is best computed by itself. A cheap one that moves is not worth a pass. */
export const isWorthALine = (term: Term): boolean =>
  term.form.kind === "line" ||
  !(term.varies & VARIES.MOVES) ||
  term.domain === "int" ||
  costsMoreThan(PASS, term, (operand) => (operand.varies & VARIES.MOVES) !== 0);

/** Reading a byte from main memory. */
const MEMORY_READ = 5;

/** Whether reading a term from an earlier frame beats computing it. `isDense` tells the operands that cost anything. */
export const isWorthKeeping = (term: Term, isDense: (operand: Term) => boolean): boolean =>
  costsMoreThan(MEMORY_READ * bytesOf(term), term, isDense);
