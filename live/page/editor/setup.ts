// The parts of CodeMirror that the editor uses as they come.
import { acceptCompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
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

export const setup: Extension = [
  EditorView.cspNonce.of(document.querySelector("script")?.nonce ?? ""),
  EditorView.darkTheme.of(true),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "The text of the patch" }),
  EditorState.allowMultipleSelections.of(true),
  EditorState.tabSize.of(2),
  placeholder("[#canvas] -> [#osc 20] -> [#out window]"),
  // Help may be wider than the editor's pane.
  tooltips({ parent: document.body }),
  gridpatchLanguage,
  colours,
  lineNumbers(),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  highlightSelectionMatches({ minSelectionLength: 2 }),
  history(),
  drawSelection(),
  bracketMatching(),
  closeBrackets(),
  keymap.of([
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
