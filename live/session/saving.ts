// Reads a draft from its file, and writes it back.

import { host } from "../../runtime/host.ts";
import { attempt, fail, showAtom } from "../../runtime/index.ts";
import { joinLines } from "../../runtime/language/layout.ts";
import { parse } from "../../runtime/language/parser.ts";
import { readSource } from "../../runtime/language/source.ts";
import { type ParamValue, Spelled } from "../../runtime/language/spelling.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { hasPdSuffix, locatePatch, PatchFiles } from "../../runtime/patch/library.ts";
import { labelOf, type Origin } from "../../runtime/patch/problems.ts";
import { dirname, exists, resolve } from "../../runtime/paths.ts";
import { toUtf8 } from "../../runtime/text.ts";
import { writePatch } from "../convert/writer.ts";
import { expandHome, type Vocabulary } from "../workspace.ts";
import { withControlValues } from "./control-values.ts";
import { Draft } from "./draft.ts";
import type { Say } from "./journal.ts";
import type { LivePatch } from "./live-patch.ts";

/** A file name as it is typed, perhaps in quotes or under `~/`. */
export const pathIn = (text: string, { workspace }: LivePatch): string =>
  expandHome(text.replace(/^"(.*)"$/, "$1"), workspace);

/** The file that a save with no name may replace. A Pure Data file and a ready patch need a new name. */
export const ownFileOf = ({ isText, source }: Draft): string | undefined =>
  isText && resolve(source.folder) !== resolve(host.files.readyPatches) ? source.file : undefined;

/** A patch by its path or its name, and the text of its file. */
export function readDraft(name: string, { path }: Vocabulary): { draft: Draft; text: string } {
  const files = new PatchFiles();
  const source = files.read(locatePatch(name, path));
  const text = files.texts.get(source.file) ?? "";
  return { draft: source.model.isLenient ? Draft.ofModel(source) : Draft.ofText(text, source.file), text };
}

const asWritten = (param: ParamValue): string => (param instanceof Spelled ? param.text : showAtom(param));

/** The running draft, with the `<-` lines from the prompt and the command line's values written into it. */
export function wholeDraft({ draft, params, typedSends }: LivePatch): Draft {
  let whole = draft.withBlocks(typedSends.mergedWith(draft.blocks));
  for (const { name } of draft.source.model.params)
    if (Object.hasOwn(params, name))
      whole = whole.with(parse(`param ${name} = ${asWritten(params[name])}`, "the command line")[0], [], () => true);
  return whole;
}

/** A draft as `.gp` text. A Pure Data file is converted, with its paths relative to `folder`. */
export function textOf(draft: Draft, vocabulary: Vocabulary, folder = draft.source.folder, say?: Say): string {
  const note = (origin: Origin, message: string): void => say?.("warning", `${labelOf(origin)}: warning: ${message}`);
  return draft.isText ? joinLines(draft.lines) : writePatch(draft.source, { ...vocabulary, folder, note });
}

/** Whether a file no longer has the text that it had when this session last loaded or saved it. */
function hasChanged({ fileTexts, workspace }: LivePatch, file: string): boolean {
  const known = [...fileTexts].findLast(([path]) => workspace.isSameFile(path, file));
  return known !== undefined && orNothing(() => readSource(file)) !== known[1];
}

function write(live: LivePatch, file: string, text: string): void {
  const bytes = toUtf8(text);
  const { workspace } = live;
  attempt(`cannot save ${file}`, () => {
    if ([...live.files.texts.keys()].some((used) => workspace.isSameFile(used, file)))
      fail("the patch uses that file as a box", "OVERWRITE");
    if (hasChanged(live, file) && orNothing(() => readSource(file)) !== text) {
      // The input may end right after this command, and then nothing else would hold what was typed.
      const spare = file.replace(/\.gp$|$/, ".live.gp");
      if (!exists(spare)) workspace.write(spare, bytes);
      fail(`it has changed on disk, so it is left as it is, and this patch is saved as ${spare}`, "OVERWRITE");
    }
    workspace.write(file, bytes);
  });
  live.noteFile(file, text);
}

/** Whether two texts differ in no more than their line ends, and the space at their end. */
export const isSameText = (a: string, b: string): boolean =>
  a.replace(/\r\n?/g, "\n").trimEnd() === b.replace(/\r\n?/g, "\n").trimEnd();

/** Whether the patch has had no edit since it was last loaded or saved, or has come back to that text. */
export function isSaved(live: LivePatch, text = textOf(live.draft, live.workspace)): boolean {
  if (live.draft === live.savedDraft) return true;
  return isSameText(text, [...live.fileTexts.values()].at(-1) ?? "");
}

export function textToSave(live: LivePatch, folder: string, say: Say): string {
  return textOf(withControlValues(live, wholeDraft(live), say), live.workspace, folder, say);
}

export function save(live: LivePatch, file: string, say: Say): void {
  if (hasPdSuffix(file)) fail(`cannot save ${file}: a patch is saved as text, so give it a name that ends in .gp`);
  const { draft } = live;
  const { folder } = draft.source;
  const text = textToSave(live, dirname(file), say);
  write(live, file, text);
  // The running text becomes the saved one. When the watcher reads it back, its new lines must not be sent again.
  if (draft.isText) live.adopt(Draft.ofText(text, draft.source.file));
  live.savedDraft = live.draft;
  const usesNeighbours = [...live.files.texts.keys()].some((used) => resolve(dirname(used)) === resolve(folder));
  if (usesNeighbours && resolve(dirname(file)) !== resolve(folder))
    say("warning", `${file} uses patches that lie in ${folder}; run it with --path ${folder}`);
  live.savedAs = file;
  say("note", `saved ${file}`);
}
