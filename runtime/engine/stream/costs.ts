// Rough costs, in passes over a strip of bytes, for choosing between a chain of steps and its table.
import type { InstructionSet } from "../../../native/addon.ts";
import { LANES } from "../storage.ts";
import { BYTE_VALUES } from "./tables.ts";
import { constantIn, laneFor, operandsOfTerm, spanOf, type Table, type Term } from "./terms.ts";

const DIVISION = 40;

/** How many entries of a byte table can be asked for. */
export function entriesOf({ root }: Table): number {
  return root.range[0] < 0 ? BYTE_VALUES : Math.min(BYTE_VALUES, root.range[1] + 1);
}

/** How many byte tables it takes to hold a term's values. */
export function tableBytes({ range }: Term): number {
  return Math.ceil(Math.log2(spanOf(range)) / 8);
}

function lookupCost(table: Table, simd: InstructionSet): number {
  const entries = entriesOf(table);
  return { avx512: 1.5, neon: 1 + entries / 32, avx2: 1 + entries / 16, wasm: 1 + entries / 16, baseline: 12 }[simd];
}

function ownCost(term: Term): number {
  const { form } = term;
  const operands = operandsOfTerm(term);
  const widest = Math.max(...[term, ...operands].map((each) => LANES[laneFor(each)].bytes));
  if (form.kind === "tabulated") return Infinity;
  if (form.kind !== "primitive") return widest;
  if (form.name === "quot" || form.name === "floorDiv" || form.name === "sqrt") return DIVISION;
  const joinsASum = ["shr", "min", "max"].includes(form.name) && constantIn(operands[1]) !== undefined;
  return joinsASum && operands[0].form.kind === "sum" ? widest / 4 : widest;
}

/** Whether looking a term up beats computing it from the root of its table. */
export function prefersTable(term: Term, simd: InstructionSet): boolean {
  const { table } = term;
  if (!table || term.domain !== "int") return false;
  const bytes = tableBytes(term);
  const budget = bytes * lookupCost(table, simd) + (laneFor(term) === "u8" ? 0 : LANES[laneFor(term)].bytes);
  let cost = 0;
  const chain = new Set([term]);
  for (const link of chain) {
    cost += ownCost(link);
    if (cost > budget) return true;
    for (const operand of operandsOfTerm(link)) if (operand !== table.root && operand.depth > 0) chain.add(operand);
  }
  return false;
}
