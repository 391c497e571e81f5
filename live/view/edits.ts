// Applies and saves the texts that a page's editor sends.
import { fail, LoadError } from "../../runtime/index.ts";
import { failureLine } from "../../runtime/patch/problems.ts";
import type { LiveSession } from "../session/live-session.ts";
import { expandHome } from "../workspace.ts";
import type { Request, Verdict } from "./protocol.ts";

export type EditRequest = Extract<Request, { kind: "adjust" | "save" }> | { kind: "apply"; text: string };

export function edit({ live, filing, keeper }: LiveSession, request: EditRequest): Verdict {
  const { text } = request;
  try {
    if (request.kind === "adjust") live.adjust(filing.draftOf(text), request.continuesDrag);
    else {
      // The new text may run away, and the process be killed for it.
      keeper.update();
      filing.apply(text);
    }
  } catch (error) {
    const isHere = error instanceof LoadError && error.place.file === filing.textFile;
    const fault = isHere ? { message: error.problem, line: error.place.line } : { message: failureLine(error, "") };
    return { text, fault };
  }
  if (request.kind !== "save") return { text };
  try {
    const name = request.file?.trim();
    if (name === "") fail("expected a file name");
    if (filing.save(name && expandHome(name, live.workspace), live.journal.say)) return { text };
    return { text, saveFault: { message: "The file has changed on disk" }, meetsConflict: true };
  } catch (error) {
    return { text, saveFault: { message: failureLine(error, "") } };
  }
}
