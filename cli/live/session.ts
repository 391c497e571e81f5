// Opens a live session for a command, with the watcher and the view that its flags ask for.

import type { Say } from "../../live/session/journal.ts";
import type { LivePatch } from "../../live/session/live-patch.ts";
import { LiveSession } from "../../live/session/live-session.ts";
import type { Params } from "../../runtime/language/spelling.ts";
import type { CommonFlags } from "../common-flags.ts";
import { brokenPipe } from "../console.ts";
import { asUsage, misuse } from "../usage.ts";
import { sayPlainly } from "./say.ts";
import type { CommandGuard } from "./serve-view.ts";
import { workspaceOf } from "./workspace.ts";

export interface LiveFlags extends CommonFlags {
  readonly watch?: boolean;
  readonly view?: boolean;
  readonly viewPort?: number;
}

interface Options {
  readonly params: Params;
  readonly guard: CommandGuard;
  /** Whether a person types at the prompt. Their unsaved edits are kept, as those in the view always are. */
  readonly isInteractive?: boolean;
  readonly say?: Say;
}

export async function openLiveSession(
  name: string | undefined,
  flags: LiveFlags,
  { params, guard, isInteractive, say = sayPlainly }: Options,
): Promise<{ session: LiveSession; live: LivePatch; close(): void }> {
  if (flags.watch && name === undefined) misuse("--watch needs a patch to watch");
  // The server is loaded only here, so that a run without it starts sooner.
  const hasView = flags.view || flags.viewPort !== undefined;
  const served = hasView ? await (await import("./serve-view.ts")).serveView(flags.viewPort, guard) : undefined;
  try {
    const session = asUsage(
      () =>
        new LiveSession({
          name,
          params,
          say,
          workspace: workspaceOf(flags),
          seed: flags.seed,
          isWatched: flags.watch,
          isFast: flags.fast,
          isAttended: hasView || isInteractive,
          guard: served?.guard ?? guard,
          view: served?.view,
        }),
    );
    const { live } = session;
    served?.announce();
    brokenPipe.handle = () => (live.patch.session.depth > 0 ? live.patch.session.quit() : live.quit());
    const keepEdits = (): void => session.keeper.close();
    // A crash skips `close`.
    process.once("exit", keepEdits);
    const close = (): void => {
      process.off("exit", keepEdits);
      session.close();
      served?.close();
    };
    return { session, live, close };
  } catch (error) {
    served?.close();
    throw error;
  }
}
