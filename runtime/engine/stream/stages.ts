// Reading a term somewhere else than at the cell being computed: in another row, or another column.
import { type Axis, axis, isIdentity, sourceIndices } from "../axis.ts";
import { union } from "../storage.ts";
import type { Frame } from "./frame.ts";
import type { Margins, Source, Stage, Term } from "./terms.ts";

/** A term, and the frame and depth in which it is meant, which a constant would not tell. */
export type Field = Omit<Stage, "margins">;

const withZeros = (term: Term): Term["range"] => union(term.range, [0, 0]);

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
      const { frame } = form.source;
      if (isIdentity(form.rows, frame.rows) && frame.columns === field.frame.columns) return form.source;
    }
    const stages = this.#byTerm.get(field.term) ?? [];
    const fits = (stage: Stage): boolean => !margins || JSON.stringify(stage.margins) === JSON.stringify(margins);
    const found = stages.find(fits);
    if (found) return found;
    const stage = { ...field, margins };
    if (form.kind !== "constant") this.#byTerm.set(field.term, [...stages, stage]);
    return stage;
  }

  /** A field with its rows and columns rearranged. */
  resample(field: Field, rows: Axis, columns: Axis): Field {
    const frame: Frame = { rows: rows.length, columns: columns.length };
    if (isIdentity(rows, field.frame.rows) && isIdentity(columns, field.frame.columns)) return field;
    const isCrop =
      columns.step === 1 &&
      columns.divisor === 1 &&
      columns.start >= 0 &&
      columns.start + columns.length <= field.frame.columns;
    if (isCrop) return { ...field, frame, term: tap(this.sourceOf(field), field.term, rows, columns.start) };
    const picked: Field = {
      depth: field.depth,
      frame: { rows: field.frame.rows, columns: columns.length },
      term: {
        form: { kind: "pick", source: this.sourceOf(field), columns },
        domain: field.term.domain,
        range: sourceIndices(columns, field.frame.columns).includes(-1) ? withZeros(field.term) : field.term.range,
        depth: field.depth,
      },
    };
    return { ...field, frame, term: tap(this.sourceOf(picked), picked.term, rows, 0) };
  }
}

/** Reads a source that holds `content`. */
export function tap(source: Source, content: Term, rows: Axis, shift: number): Term {
  const hasZeros = rows.edge === "zero" || ("margins" in source && source.margins?.edge === "zero");
  return {
    form: { kind: "tap", source, rows, shift },
    domain: content.domain,
    range: hasZeros ? withZeros(content) : content.range,
    depth: source.depth,
  };
}

/** Reads a source at the cell being computed. */
export function tapInPlace(source: Source, content: Pick<Term, "domain" | "range">): Term {
  const form = { kind: "tap", source, rows: axis(source.frame.rows), shift: 0 } as const;
  return { form, domain: content.domain, range: content.range, depth: source.depth };
}
