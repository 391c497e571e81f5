// Applies and saves the texts that a page's editor sends.

import { fail, LoadError } from "../../runtime/index.ts";
import { failureLine } from "../../runtime/patch/problems.ts";
import { exists, extname } from "../../runtime/paths.ts";
import { Draft } from "../session/draft.ts";
import type { LivePatch } from "../session/live-patch.ts";
import { pathIn, save } from "../session/saving.ts";
import type { Request, Verdict } from "./protocol.ts";

export type EditRequest = Extract<Request, { kind: "adjust" | "save" }> | { kind: "apply"; text: string };

/** The page has no file dialog that could ask before a file is replaced, so a name that is typed there must be new. */
function newFileNamed(name: string, live: LivePatch): string {
  const path = pathIn(name.trim(), live) || fail("expected a file name");
  const file = extname(path) === "" ? `${path}.gp` : path;
  return exists(file) ? fail(`${file} exists; choose another name, or replace it with .save at the prompt`) : file;
}

export function edit(live: LivePatch, request: EditRequest): Verdict {
  const { text } = request;
  // The editor holds a Pure Data file as the text that it would be converted to.
  const file = live.draft.source.file.replace(/\.pd$/i, ".gp");
  try {
    const draft = Draft.ofText(text, file);
    if (request.kind === "adjust") live.adjust(draft, request.continuesDrag);
    else live.replace(draft);
  } catch (error) {
    const isHere = error instanceof LoadError && error.place.file === file;
    const fault = isHere ? { message: error.problem, line: error.place.line } : { message: failureLine(error, "") };
    return { text, fault };
  }
  if (request.kind !== "save") return { text };
  try {
    save(
      live,
      request.file === undefined && live.savedAs ? live.savedAs : newFileNamed(request.file ?? "", live),
      live.journal.say,
    );
    return { text };
  } catch (error) {
    return { text, saveFault: { message: failureLine(error, "") } };
  }
}
