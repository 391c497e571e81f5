// The running patch as text: by itself, with what has been played into it, and as a save writes it.
import { showAtom } from "../../runtime/index.ts";
import { joinLines } from "../../runtime/language/layout.ts";
import { parse } from "../../runtime/language/parser.ts";
import { type ParamValue, Spelled } from "../../runtime/language/spelling.ts";
import { labelOf, type Origin } from "../../runtime/patch/problems.ts";
import { writePatch } from "../convert/writer.ts";
import type { Vocabulary } from "../workspace.ts";
import { withControlValues } from "./control-values.ts";
import type { Draft } from "./draft.ts";
import type { Say } from "./journal.ts";
import type { LivePatch } from "./live-patch.ts";

export const asWritten = (param: ParamValue): string => (param instanceof Spelled ? param.text : showAtom(param));

/** A draft as `.gp` text. A Pure Data file is converted, with its paths relative to `folder`. */
export function textOf(draft: Draft, vocabulary: Vocabulary, folder = draft.source.folder, say?: Say): string {
  const note = (origin: Origin, message: string): void => say?.("warning", `${labelOf(origin)}: warning: ${message}`);
  return draft.isText ? joinLines(draft.lines) : writePatch(draft.source, { ...vocabulary, folder, note });
}

const withTypedSends = ({ draft, typedSends }: LivePatch): Draft =>
  draft.withBlocks(typedSends.mergedWith(draft.blocks));

/** The running draft, with the `<-` lines from the prompt and the command line's values written into it. */
export function wholeDraft(live: LivePatch): Draft {
  const { draft, params } = live;
  let whole = withTypedSends(live);
  for (const { name } of draft.source.model.params)
    if (Object.hasOwn(params, name))
      whole = whole.with(parse(`param ${name} = ${asWritten(params[name])}`, "the command line")[0], [], () => true);
  return whole;
}

export const draftToSave = (live: LivePatch, say: Say): Draft => withControlValues(live, wholeDraft(live), { say });

/** All that the user has done: edits, typed messages, and controls moved by hand. It is this that can be unsaved. */
export const workedText = (live: LivePatch): string =>
  textOf(withControlValues(live, withTypedSends(live), { isByHandOnly: true }), live.workspace);
