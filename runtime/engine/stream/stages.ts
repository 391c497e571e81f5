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

export class Stages {
  readonly #byTerm = new Map<Term, Stage[]>();

  /** The first stage that holds a term. Any other stage reads it there and does not compute it again. */
  holding(term: Term): Stage | undefined {
    return this.#byTerm.get(term)?.[0];
  }

  /** Where the rows of a field can be read, with these margins around them. */
  sourceOf(field: Field, margins?: Margins): Source {
    const { form } = field.term;
    if (!margins && form.kind === "tap" && form.shift === 0) {
      const { raster } = form.source;
      if (isIdentity(form.rows, raster.rows) && raster.columns === field.raster.columns) return form.source;
    }
    const stages = this.#byTerm.get(field.term) ?? [];
    const fits = (stage: Stage): boolean => !margins || JSON.stringify(stage.margins) === JSON.stringify(margins);
    const found = stages.find(fits);
    if (found) return found;
    const stage = { ...field, margins };
    if (!isUniform(field.term)) this.#byTerm.set(field.term, [...stages, stage]);
    return stage;
  }

  /** A field with its rows and columns rearranged. */
  resample(field: Field, rows: Axis, columns: Axis): Field {
    const raster: Raster = { rows: rows.length, columns: columns.length };
    if (isIdentity(rows, field.raster.rows) && isIdentity(columns, field.raster.columns)) return field;
    const isCrop =
      columns.step === 1 &&
      columns.divisor === 1 &&
      columns.start >= 0 &&
      columns.start + columns.length <= field.raster.columns;
    if (isCrop) return { ...field, raster, term: tap(this.sourceOf(field), field.term, rows, columns.start) };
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
