// Keeps the edits that a run would otherwise take with it as it ends.
import { existsSync, mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { spareName, writeFile } from "../../formats/io/output.ts";
import type { LivePatch } from "../../live/session/live-patch.ts";
import { isSameText, isSaved, textOf, textToSave } from "../../live/session/saving.ts";
import { causeOf } from "../../runtime/index.ts";
import { basename, extname, join } from "../../runtime/paths.ts";
import { stateFolder } from "../state-folder.ts";

/** Gives the path. No earlier recovery file is replaced. */
function keep(text: string, name: string, folder: string): string {
  const time = new Date().toISOString().slice(0, 19).replaceAll(":", "");
  const wanted = join(folder, `${name}-${time}.gp`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const file = existsSync(wanted) ? spareName(wanted, "draft") : wanted;
  writeFile(file, [Buffer.from(text)]);
  return file;
}

/** `drafts` are the texts that editors hold and have not applied. */
export function keepUnsaved(live: LivePatch, drafts: readonly string[]): void {
  const { say } = live.journal;
  const file = live.savedAs ?? live.draft.source.file;
  const name = basename(file, extname(file));
  const known = drafts.length > 0 ? [textOf(live.draft, live.workspace), ...live.fileTexts.values()] : [];
  const unsaved = [
    ...(isSaved(live) ? [] : [{ what: "unsaved edits are", text: textToSave(live, ".", () => {}) }]),
    ...[...new Set(drafts)]
      .filter((text) => !known.some((each) => isSameText(each, text)))
      .map((text) => ({ what: "the editor's text, which was never applied, is", text })),
  ];
  for (const { what, text } of unsaved.filter(({ text }) => text.trim() !== "")) {
    try {
      say("warning", `${what} kept in ${keep(text, name, join(stateFolder(), "recovery"))}`);
    } catch {
      try {
        say("warning", `${what} kept in ${keep(text, name, tmpdir())}`);
      } catch (error) {
        say("error", `cannot write a recovery file (${causeOf(error)}), so here is the text:`);
        for (const line of text.split("\n")) say("answer", line);
      }
    }
  }
}
