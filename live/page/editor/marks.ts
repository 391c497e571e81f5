// What the editor knows of the running patch: where its boxes are in the text, and which of them have failed.
import { type EditorState, type Extension, type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { State, TextMark, TextRange } from "../../view/protocol.ts";
import { element } from "../dom.ts";

/** Decorations that an effect replaces, and that otherwise move with the text. */
function movingDecorations() {
  const set = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.find((effect) => effect.is(set))?.value ?? old.map(changes),
  });
  return { set, field };
}

const boxes = movingDecorations();
const problems = movingDecorations();

class Message extends WidgetType {
  readonly #text: string;
  readonly #tone: string;

  constructor(text: string, tone: string) {
    super();
    this.#text = text;
    this.#tone = tone;
  }

  override eq(other: Message): boolean {
    return other.#text === this.#text && other.#tone === this.#tone;
  }

  toDOM(): HTMLElement {
    return element("div", `run-message ${this.#tone}`, this.#text);
  }
}

export const runningMarks: Extension = [boxes.field, problems.field, EditorView.decorations.from(problems.field)];

const isPresent = ({ from, to }: TextRange): boolean => from < to;

export function setBoxes(ranges: State["boxRanges"]): StateEffect<DecorationSet> {
  const marks = ranges.filter(isPresent).map(({ id, from, to }) => Decoration.mark({ id }).range(from, to));
  return boxes.set.of(Decoration.set(marks, true));
}

export function setProblems({ doc }: EditorState, marks: readonly TextMark[]): StateEffect<DecorationSet> {
  const decorations = marks.filter(isPresent).flatMap(({ from, to, isWarning, message }): Range<Decoration>[] => {
    const tone = isWarning ? "warning" : "error";
    return [
      Decoration.line({ class: isWarning ? "warned-line" : "faulty" }).range(doc.lineAt(from).from),
      Decoration.mark({ class: `run-${tone}` }).range(from, to),
      Decoration.widget({ widget: new Message(message, tone), block: true, side: 1 }).range(doc.lineAt(to).to),
    ];
  });
  return problems.set.of(Decoration.set(decorations, true));
}

function boxesIn(state: EditorState): State["boxRanges"] {
  const found: (TextRange & { id: number })[] = [];
  state.field(boxes.field).between(0, state.doc.length, (from, to, { spec }) => {
    found.push({ id: spec.id, from, to });
  });
  return found;
}

export const rangeOfBox = (state: EditorState, id: number): TextRange | undefined =>
  boxesIn(state).find((box) => box.id === id);

/** The box that the cursor is in or touches. */
export function boxAtCursor(state: EditorState): number | undefined {
  const cursor = state.selection.main;
  return boxesIn(state).find(({ from, to }) => from <= cursor.from && cursor.to <= to)?.id;
}
