// The tokens of a patch, for colours, comments, brackets and the numbers that can be dragged.
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

interface State {
  /** `class` is the first word of a box, and `words` the rest of it. */
  within: "statement" | "class" | "words" | "message";
}

const NUMBER = /^-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?![\w.])/i;

/** In a formula, a minus that follows a value subtracts, and is no part of the number after it. */
const followsValue = ({ string, pos }: StringStream): boolean => /[\w)]/.test(string[pos - 1] ?? "");

function tokenOfStatement(stream: StringStream, state: State): string | null {
  const isFirst = stream.string.slice(0, stream.pos).trim() === "";
  if (stream.match("<-")) {
    state.within = "message";
    return "operator";
  }
  if (stream.match(/^(?:->|-\/>|=|:\d+)/)) return "operator";
  if (isFirst && stream.match(/^param\s+[^\s=]+\s*=/, false)) {
    stream.match("param");
    state.within = "message";
    return "keyword";
  }
  if (isFirst && stream.match(/^(?:param|def|del|end)(?!\S)(?!\s*(?:=|->|<-))/)) return "keyword";
  if (stream.match(/^[\p{L}_](?:[\p{L}\p{N}_.]|-(?!>|\/>))*/u)) return "variableName";
  stream.next();
  return null;
}

function tokenOfWords(stream: StringStream): string | null {
  if (stream.match(/^"(?:\\.|[^"\\])*"?/)) return "string";
  if (stream.match(/^\$(?:\{[^\s}]*\}?|\w+)/)) return "variableName";
  if (!(stream.peek() === "-" && followsValue(stream)) && stream.match(NUMBER)) return "number";
  if (!stream.match(/^[\p{L}\p{N}_.]+/u)) stream.next();
  return null;
}

function token(stream: StringStream, state: State): string | null {
  if (stream.sol() && state.within === "message") state.within = "statement";
  if (stream.eatSpace()) return null;
  if (/^$|[\s[(,]/.test(stream.string[stream.pos - 1] ?? "") && stream.match(/^\/\/.*/)) return "comment";
  if (stream.match(/^[[\]]/)) {
    state.within = stream.current() === "[" ? "class" : "statement";
    return "bracket";
  }
  if (state.within === "statement") return tokenOfStatement(stream, state);
  if (state.within !== "class") return tokenOfWords(stream);
  state.within = "words";
  return stream.match(/^[^\s[\](),]+/) ? "className" : tokenOfWords(stream);
}

export const gridpatchLanguage = StreamLanguage.define<State>({
  name: "gridpatch",
  startState: () => ({ within: "statement" }),
  token,
  languageData: { commentTokens: { line: "//" }, closeBrackets: { brackets: ["[", "(", '"'] } },
});

/** The classes are those of style.css, which the boxes of the patch use too. */
export const colours = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.comment, class: "comment" },
    { tag: tags.string, class: "string" },
    { tag: tags.number, class: "number" },
    { tag: tags.keyword, class: "keyword" },
    { tag: tags.className, class: "class" },
    { tag: tags.variableName, class: "name" },
    { tag: [tags.operator, tags.bracket], class: "arrow" },
  ]),
);
