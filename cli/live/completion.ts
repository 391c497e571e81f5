import { complete as completeIn } from "../text/completion.ts";
import type { LivePatch } from "./live-patch.ts";
import { COMMANDS } from "./prompt.ts";

/** Completes a line that is typed at a running patch. */
export function complete(live: LivePatch, line: string): [words: string[], start: string] {
  const context = {
    source: live.draft.source,
    path: live.patch.session.path,
    boxNames: [...live.draft.names.keys()],
    commands: Object.keys(COMMANDS),
    unitNamed: (name: string) => live.member(name).unit,
  };
  return completeIn(context, line);
}
