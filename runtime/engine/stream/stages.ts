// Reading a term somewhere else than at the cell being computed: in another row, or another column.
import { type Axis, axis, isIdentity, sourceIndices } from "../axis.ts";
import { union } from "../storage.ts";
import type { Raster } from "./raster.ts";
import { isUniform, type Margins, makeTerm, type Source, type Stage, type Term, VARIES } from "./terms.ts";

/** A term, and the raster and depth in which it is meant, which a constant would not tell. */
export type Field = Omit<Stage, "margins">;

/** A term that reads, from memory, values of `content` and perhaps zeros. */
function reading(form: Term["form"], content: Term, depth: number, hasZeros: boolean): Term {
  const bounds = (): Term["range"] => (hasZeros ? union(content.range, [0, 0]) : content.range);
  return makeTerm({ form, domain: content.domain, depth, varies: VARIES.DATA, follows: [content], bounds });
}

/** What a window of some width, slid along an axis, needs beside a row of some columns. */
export function marginsFor({ start, length, edge }: Axis, width: number, columns: number): Margins | undefined {
  const before = Math.max(0, -start);
  const after = Math.max(0, start + length + width - 1 - columns);
  return before > 0 || after > 0 ? { before, after, edge } : undefined;
}

/** The source of a field that does nothing but read it, cell for cell. */
export function sourceReadInPlace({ term: { form }, raster }: Field): Source | undefined {
  if (form.kind !== "tap" || form.shift !== 0) return undefined;
  const { rows, columns } = form.source.raster;
  return isIdentity(form.rows, rows) && columns === raster.columns ? form.source : undefined;
}

/** Margins are filled a cell at a time, so a longer shift is faster as a pick. */
const MAX_MARGINS = 16;

export class Stages {
  readonly #byTerm = new Map<Term, Stage[]>();

  /** The first stage that holds a term. Any other stage reads it there and does not compute it again. */
  holding(term: Term): Stage | undefined {
    return this.#byTerm.get(term)?.[0];
  }

  /** Where the rows of a field can be read, with these margins around them. */
  sourceOf(field: Field, margins?: Margins): Source {
    const source = !margins && sourceReadInPlace(field);
    if (source) return source;
    const stages = this.#byTerm.get(field.term) ?? [];
    const found = stages.find((stage) => !margins || !stage.margins || stage.margins.edge === margins.edge);
    if (found && margins) {
      const { before, after } = found.margins ?? margins;
      found.margins = { ...margins, before: Math.max(before, margins.before), after: Math.max(after, margins.after) };
    }
    if (found) return found;
    const stage = { ...field, margins };
    if (!isUniform(field.term)) this.#byTerm.set(field.term, [...stages, stage]);
    return stage;
  }

  /** A field with its rows and columns rearranged. */
  resample(field: Field, rows: Axis, columns: Axis): Field {
    const raster: Raster = { rows: rows.length, columns: columns.length };
    if (isIdentity(rows, field.raster.rows) && isIdentity(columns, field.raster.columns)) return field;
    const margins = marginsFor(columns, 1, field.raster.columns);
    const isShift = columns.step === 1 && columns.divisor === 1;
    if (isShift && (!margins || margins.before + margins.after <= MAX_MARGINS))
      return { ...field, raster, term: tap(this.sourceOf(field, margins), field.term, rows, columns.start) };
    const hasZeros = sourceIndices(columns, field.raster.columns).includes(-1);
    const picked: Field = {
      depth: field.depth,
      raster: { rows: field.raster.rows, columns: columns.length },
      term: reading({ kind: "pick", source: this.sourceOf(field), columns }, field.term, field.depth, hasZeros),
    };
    return { ...field, raster, term: tap(this.sourceOf(picked), picked.term, rows, 0) };
  }
}

/** Reads a source that holds `content`. */
export function tap(source: Source, content: Term, rows: Axis, shift: number): Term {
  const hasZeros = rows.edge === "zero" || ("margins" in source && source.margins?.edge === "zero");
  return reading({ kind: "tap", source, rows, shift }, content, source.depth, hasZeros);
}

/** Reads a source that holds `content`, at the cell being computed. */
export function tapInPlace(source: Source, content: Term): Term {
  return reading({ kind: "tap", source, rows: axis(source.raster.rows), shift: 0 }, content, source.depth, false);
}
