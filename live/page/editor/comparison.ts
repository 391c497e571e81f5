// Two versions side by side, with a question about them.
import { MergeView } from "@codemirror/merge";
import { EditorView } from "@codemirror/view";
import { button, byId, element } from "../dom.ts";
import { appearance } from "./setup.ts";

export interface Comparison<Choice extends string> {
  readonly question: string;
  readonly sides: readonly [Side, Side];
  /** The first has the focus. */
  readonly choices: readonly Choice[];
}

interface Side {
  readonly title: string;
  readonly text: string;
}

/** Gives nothing if the user closes it. */
export function compare<Choice extends string>(comparison: Comparison<Choice>): Promise<Choice | undefined> {
  const { question, sides, choices } = comparison;
  const dialog = byId<HTMLDialogElement>("comparison");
  if (dialog.open) return Promise.resolve(undefined);
  const parent = element("div", "versions");
  const buttons = [...choices, "Cancel"].map((choice) => button("tool", choice, () => dialog.close(choice), choice));
  const titles = element("div", "sides", ...sides.map(({ title }) => element("strong", "", title)));
  dialog.replaceChildren(element("p", "", question), titles, parent, element("div", "choices", ...buttons));
  dialog.returnValue = "";
  dialog.showModal();
  buttons[0].focus();
  const extensions = [appearance, EditorView.editable.of(false)];
  const [a, b] = sides.map(({ text }) => ({ doc: text.trimEnd(), extensions }));
  const view = new MergeView({ a, b, parent, collapseUnchanged: { margin: 3, minSize: 8 } });
  return new Promise((resolve) => {
    const answer = (): void => {
      view.destroy();
      resolve(choices.find((choice) => choice === dialog.returnValue));
    };
    dialog.addEventListener("close", answer, { once: true });
  });
}
