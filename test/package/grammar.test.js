// The TextMate grammar, through the tokeniser that VS Code uses.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { ROOT } from "../support/command.js";

await oniguruma.loadWASM(readFileSync(join(ROOT, "node_modules/vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: oniguruma,
  loadGrammar: () => JSON.parse(readFileSync(join(ROOT, "editors/gridpatch.tmLanguage.json"), "utf8")),
}).loadGrammar("source.gridpatch");

/** Each coloured piece as `text‹kind›`. */
function coloured(text) {
  let state = textmate.INITIAL;
  const pieces = text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => [
      line.slice(startIndex, endIndex),
      scopes.at(-1).split(".")[0],
    ]);
  });
  return pieces.flatMap(([piece, kind]) => (["source", "meta"].includes(kind) ? [] : `${piece}‹${kind}›`)).join(" ");
}

test.each([
  ["param gain = 2 // why", "param‹keyword› gain‹variable› =‹keyword› 2‹constant› // why‹comment›"],
  [
    "a-b:1->c = [# * $gain]",
    "a-b‹variable› :1‹constant› ->‹keyword› c‹variable› =‹keyword› #‹support› *‹string› $gain‹variable›",
  ],
  ["[#in a//b.png,\n cast f]", "#in‹support› a//b.png‹string› ,‹punctuation› cast‹string› f‹string›"],
  [
    'a <- (2 f # -1e3) "x"\nb',
    'a‹variable› <-‹keyword› 2‹constant› f #‹storage› -1e3‹constant› "‹string› x‹string› "‹string› b‹variable›',
  ],
  ["def twice\nend\nend -> a", "def‹keyword› twice‹entity› end‹keyword› end‹variable› ->‹keyword› a‹variable›"],
  ["[#expr max($f1, 2)]", "#expr‹support› max‹support› $f1‹variable› 2‹constant›"],
])("%j", (text, wanted) => {
  expect(coloured(text)).toBe(wanted);
});
