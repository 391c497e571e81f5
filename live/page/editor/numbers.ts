// Changes a number in the text by a drag, or by Alt and an arrow key.
import { isolateHistory } from "@codemirror/commands";
import { syntaxTree } from "@codemirror/language";
import { type EditorState, type Extension, Prec, Transaction } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { TextRange } from "../../view/protocol.ts";

/** Told where a number is about to change. The function that it gives is told each new spelling. */
export type OnDrag = (range: TextRange) => (spelling: string) => void;

const PIXELS_A_STEP = 3;
/** A press that moves less is a click. */
const SLACK_PIXELS = 4;

function numberAt(state: EditorState, offset: number): TextRange | undefined {
  const nodes = ([1, -1] as const).map((side) => syntaxTree(state).resolveInner(offset, side));
  return nodes.find(({ name }) => name === "number");
}

/**
 * A fraction moves by its last digit, and at most by hundredths. A whole number stays whole, and moves by its third
 * digit. A fine step is a tenth of that.
 */
export function stepped(spelling: string, steps: number, isFine: boolean): string {
  const value = Number(spelling);
  const [digits, exponent = "0"] = spelling.split(/e/i);
  const written = (digits.split(".")[1] ?? "").length - Number(exponent);
  const isWhole = !digits.includes(".") && written <= 0;
  const coarse = isWhole ? Math.min(0, 3 - Math.abs(value).toFixed().length) : Math.max(2, written);
  const places = coarse + Number(isFine);
  const result = (value + steps * 10 ** -places).toFixed(Math.min(20, Math.max(0, places)));
  return result.replace(/^-(?=[0.]*$)/, "");
}

/** Gives the function that respells a number. All its calls together are one step to undo. */
function respeller(view: EditorView, { from, to }: TextRange, onDrag: OnDrag): (spelling: string) => void {
  const report = onDrag({ from, to });
  const time = Date.now();
  let { doc } = view.state;
  let shown = doc.sliceString(from, to);
  let isFirst = true;
  return (spelling) => {
    // Typing or an edit from elsewhere may have moved the number.
    if (spelling === shown || view.state.doc !== doc) return;
    view.dispatch({
      changes: { from, to: from + shown.length, insert: spelling },
      annotations: [Transaction.time.of(time), ...(isFirst ? [isolateHistory.of("before")] : [])],
    });
    doc = view.state.doc;
    shown = spelling;
    isFirst = false;
    report(spelling);
  };
}

function drag(press: MouseEvent, view: EditorView, range: TextRange, onDrag: OnDrag): void {
  const first = view.state.sliceDoc(range.from, range.to);
  const listening = new AbortController();
  const { signal } = listening;
  let respell: ((spelling: string) => void) | undefined;
  let origin = { spelling: first, travel: 0, isFine: false };
  let latest = first;
  const move = ({ clientX, clientY, shiftKey }: MouseEvent): void => {
    const travel = clientX - press.clientX + press.clientY - clientY;
    if (!respell && Math.abs(travel) < SLACK_PIXELS) return;
    respell ??= respeller(view, range, onDrag);
    document.body.classList.add("dragging");
    if (shiftKey !== origin.isFine) origin = { spelling: latest, travel, isFine: shiftKey };
    const steps = Math.trunc((travel - origin.travel) / PIXELS_A_STEP);
    latest = steps === 0 ? origin.spelling : stepped(origin.spelling, steps, shiftKey);
    respell(latest);
  };
  const release = (): void => {
    listening.abort();
    document.body.classList.remove("dragging");
  };
  addEventListener("mousemove", move, { signal });
  addEventListener("mouseup", release, { signal });
}

export function draggableNumbers(onDrag: OnDrag): Extension {
  const nudge = (steps: number) => (view: EditorView) => {
    const range = numberAt(view.state, view.state.selection.main.head);
    if (range) respeller(view, range, onDrag)(stepped(view.state.sliceDoc(range.from, range.to), steps, false));
    return range !== undefined;
  };
  const mousedown = (event: MouseEvent, view: EditorView): boolean => {
    const isPlain = event.button === 0 && event.detail === 1 && !event.shiftKey && !event.ctrlKey && !event.metaKey;
    const anchor = isPlain && (event.target as Element).closest(".number") ? view.posAtCoords(event) : null;
    const range = anchor === null ? undefined : numberAt(view.state, anchor);
    if (anchor === null || !range) return false;
    view.dispatch({ selection: { anchor }, userEvent: "select.pointer" });
    view.focus();
    drag(event, view, range, onDrag);
    return true;
  };
  const keys = [
    { key: "Alt-ArrowUp", run: nudge(1) },
    { key: "Alt-ArrowDown", run: nudge(-1) },
  ];
  return [EditorView.domEventHandlers({ mousedown }), Prec.high(keymap.of(keys))];
}
