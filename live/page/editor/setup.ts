// The parts of CodeMirror that the editor uses as they come.
import {
  acceptCompletion,
  type Completion,
  closeBrackets,
  closeBracketsKeymap,
  completionKeymap,
  currentCompletions,
  selectedCompletionIndex,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
  tooltips,
} from "@codemirror/view";
import { colours, gridpatchLanguage } from "./language.ts";

/** How any patch text looks. */
export const appearance: Extension = [
  EditorView.cspNonce.of(document.querySelector("script")?.nonce ?? ""),
  EditorView.darkTheme.of(true),
  EditorView.lineWrapping,
  EditorState.tabSize.of(2),
  gridpatchLanguage,
  colours,
  lineNumbers(),
];

/** Enter takes a completion, unless the word is whole as it stands and the user has not picked another. */
function acceptUnlessWhole(view: EditorView): boolean {
  const { state } = view;
  const { head } = state.selection.main;
  const before = state.sliceDoc(state.doc.lineAt(head).from, head);
  const isTyped = ({ label }: Completion): boolean =>
    before.endsWith(label) && !/[\p{L}\p{N}_]$/u.test(before.slice(0, -label.length));
  const isWhole = selectedCompletionIndex(state) === 0 && currentCompletions(state).some(isTyped);
  return !isWhole && acceptCompletion(view);
}

export const setup: Extension = [
  appearance,
  EditorView.contentAttributes.of({ "aria-label": "The text of the patch" }),
  EditorState.allowMultipleSelections.of(true),
  placeholder("[#canvas] -> [#osc 20] -> [#out window]"),
  // Help may be wider than the editor's pane.
  tooltips({ parent: document.body }),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  highlightSelectionMatches({ minSelectionLength: 2 }),
  history(),
  drawSelection(),
  bracketMatching(),
  closeBrackets(),
  keymap.of([
    { key: "Enter", run: acceptUnlessWhole },
    ...completionKeymap.filter(({ key }) => key !== "Enter"),
    { key: "Tab", run: acceptCompletion },
    indentWithTab,
    ...closeBracketsKeymap,
    // The page takes this key, wherever the focus is, to apply the text.
    ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
    ...historyKeymap,
    ...searchKeymap,
    ...lintKeymap,
  ]),
];
