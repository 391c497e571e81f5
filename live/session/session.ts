// A live session: a patch that can be edited as it runs, with the file watcher and the view that its flags ask for.

import type { CommonFlags } from "../../cli/common-flags.ts";
import { brokenPipe } from "../../cli/console.ts";
import { misuse } from "../../cli/usage.ts";
import type { Guard } from "../../runtime/editing/editable.ts";
import { Draft } from "./draft.ts";
import { Journal, type Say, sayPlainly } from "./journal.ts";
import { type LiveOptions, LivePatch } from "./live-patch.ts";
import { keepUnsaved } from "./recovery.ts";
import { ownFileOf, readDraft } from "./saving.ts";
import { Timing } from "./timing.ts";
import { Watcher } from "./watcher.ts";

export interface LiveFlags extends CommonFlags {
  readonly watch?: boolean;
  readonly view?: boolean;
  readonly viewPort?: number;
}

export interface LiveSession {
  readonly live: LivePatch;
  readonly timing: Timing;
  close(): void;
}

/** A guard that ends the run at an interrupt must ask `isCascadeOnly` first. */
export type CommandGuard = (work: () => void, isCascadeOnly?: () => boolean) => boolean;

/** The live view, as a session uses it. */
export interface SessionView {
  /** The texts that its editors hold and have not applied. */
  readonly drafts: readonly string[];
  /** Wraps the command's guard, so that a page can break into a runaway. */
  guarding(guard: CommandGuard): Guard;
  show(live: LivePatch, timing: Timing, isFast: boolean): void;
  close(): void;
}

export interface LiveSessionOptions extends Pick<LiveOptions, "params"> {
  readonly guard: CommandGuard;
  /** Whether a person types at the prompt. Their unsaved edits are kept, as those in the view always are. */
  readonly isInteractive?: boolean;
  /** Receives the patch's printed lines, warnings and errors. */
  readonly onPatchOutput?: Say;
  /** Called only if the flags ask for the view. */
  readonly serveView: (journal: Journal, port?: number) => Promise<SessionView>;
}

/** The patch is built and not started. It runs until it is stopped, even when nothing is pending. */
export async function openLiveSession(
  name: string | undefined,
  flags: LiveFlags,
  options: LiveSessionOptions,
): Promise<LiveSession> {
  if (flags.watch && name === undefined) misuse("--watch needs a patch to watch");
  const { draft, text } =
    name === undefined ? { draft: Draft.ofText("", "untitled.gp"), text: "" } : readDraft(name, flags);
  const journal = new Journal();
  journal.listeners.add(options.onPatchOutput ?? sayPlainly);
  // The view comes first, since a window may open in it as the patch is built.
  const hasView = flags.view || flags.viewPort !== undefined;
  const view = hasView ? await options.serveView(journal, flags.viewPort) : undefined;
  const guard = view ? view.guarding(options.guard) : options.guard;
  try {
    const live = new LivePatch(draft, { params: options.params, flags, journal, guard });
    if (name !== undefined) live.savedAs = ownFileOf(draft);
    if (name !== undefined) live.noteFile(draft.source.file, text);
    live.patch.session.hold();
    brokenPipe.handle = () => (live.patch.session.depth > 0 ? live.patch.session.quit() : live.quit());
    const timing = new Timing(live);
    const watcher = flags.watch ? new Watcher(live, text) : undefined;
    view?.show(live, timing, flags.fast === true);
    const keepEdits = (): void => {
      if (view || options.isInteractive) keepUnsaved(live, view?.drafts ?? []);
    };
    // A crash skips `close`.
    process.once("exit", keepEdits);
    const close = (): void => {
      process.off("exit", keepEdits);
      keepEdits();
      watcher?.close();
      view?.close();
    };
    return { live, timing, close };
  } catch (error) {
    view?.close();
    throw error;
  }
}
