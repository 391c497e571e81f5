// The lines that were typed in earlier runs. Losing them is no reason to stop a show, so nothing here fails.
import { appendFileSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeFile } from "../../formats/io/output.ts";
import { joinLines } from "../../runtime/language/layout.ts";
import { orNothing } from "../../runtime/or-nothing.ts";
import { stateFolder } from "../state-folder.ts";

export const HISTORY_SIZE = 1000;

const historyFile = (): string => process.env.GRIDPATCH_HISTORY ?? join(stateFolder(), "history");

/** The latest first. */
export function readHistory(): string[] {
  const lines = orNothing(() => readFileSync(historyFile(), "utf8").split("\n").filter(Boolean)) ?? [];
  const kept = lines.slice(-HISTORY_SIZE);
  if (lines.length > 2 * HISTORY_SIZE) orNothing(() => writeFile(historyFile(), [Buffer.from(joinLines(kept))]));
  return kept.filter((line, i) => line !== kept[i - 1]).reverse();
}

/** Each line is added as it is typed, so that it outlives a crash and several prompts can share the file. */
export function remember(line: string): void {
  if (line.trim() === "") return;
  orNothing(() => {
    mkdirSync(dirname(historyFile()), { recursive: true });
    appendFileSync(historyFile(), `${line}\n`, { mode: 0o600 });
  });
}
