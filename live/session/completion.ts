// Tab at the prompt: its own commands, and for the rest the language service.
import { joinLines } from "../../runtime/language/layout.ts";
import { OPERATORS } from "../../runtime/numbers/operators.ts";
import { namesByJob } from "../help/jobs.ts";
import { classCandidates, complete as completeStatement, pathsAfter } from "../service/completion.ts";
import { PatchDocument } from "../service/document.ts";
import { HELP_WORDS } from "../service/help.ts";
import type { LivePatch } from "./live-patch.ts";
import { COMMANDS } from "./prompt.ts";

const labels = (candidates: readonly { label: string }[]): string[] => candidates.map(({ label }) => label);

function candidatesFor(
  { draft, workspace, params }: LivePatch,
  line: string,
): [words: string[], start: string, isChosen?: boolean] {
  const context = { ...workspace, file: draft.source.file, params };
  const document = new PatchDocument(joinLines(draft.lines), context);
  const [block] = document.blocks;
  const [, command, argument] = /^\s*(\?|\.\S*\s)\s*(.*)$/.exec(line) ?? [];
  if (command === undefined) {
    if (/^\s*\./.test(line)) return [Object.keys(COMMANDS).map((name) => `.${name}`), line.trim()];
    const { candidates, word } = completeStatement(document, block, line);
    // The line editor keeps what all candidates begin with, so a job is answered by its usual class alone.
    const forJob = candidates.some(({ label }) => label.startsWith(word))
      ? undefined
      : candidates.find(({ kind }) => kind === "class" && namesByJob(word).length > 0);
    return forJob ? [[forJob.label], word, true] : [labels(candidates), word];
  }
  if (/^(\?|\.help\s)/.test(command)) {
    const topics = [...OPERATORS.keys(), "classes", ...HELP_WORDS];
    return [[...labels(classCandidates(document, block, argument)), ...topics], argument];
  }
  const start = argument.replace(/^"/, "");
  return [
    /^\.(save|load|record)\b/.test(command) ? labels(pathsAfter(start, workspace)) : [...draft.names.keys()],
    start,
  ];
}

/** The words that could complete a line, and the start of the word that they would replace. */
export function complete(live: LivePatch, line: string): [words: string[], start: string] {
  const [words, start, isChosen] = candidatesFor(live, line);
  return [[...new Set(words)].filter((word) => isChosen || word.startsWith(start)).sort(), start];
}
