// Sets a live patch up with what its flags ask for, a watcher and a view, and takes it down again.
import { brokenPipe } from "../console.ts";
import type { CommonFlags } from "../setup.ts";
import { misuse } from "../usage.ts";
import { Draft } from "./draft.ts";
import { Journal, type Say, sayPlainly } from "./journal.ts";
import { type LiveOptions, LivePatch } from "./live-patch.ts";
import { readDraft } from "./saving.ts";
import { Timing } from "./timing.ts";
import { Watcher } from "./watcher.ts";

export interface LiveFlags extends CommonFlags {
  readonly watch?: boolean;
  readonly view?: boolean;
  readonly viewPort?: number;
}

export interface Stage {
  readonly live: LivePatch;
  readonly timing: Timing;
  close(): void;
}

export interface StageOptions extends Pick<LiveOptions, "params" | "guard"> {
  /** Takes what the patch says. */
  readonly hear?: Say;
}

/** The patch is built and not started. It runs until it is stopped, even when nothing is pending. */
export async function setStage(name: string | undefined, flags: LiveFlags, options: StageOptions): Promise<Stage> {
  if (flags.watch && name === undefined) misuse("--watch needs a patch to watch");
  const { draft, text } =
    name === undefined ? { draft: Draft.ofText("", "untitled.gp"), text: "" } : readDraft(name, flags);
  const journal = new Journal();
  journal.listeners.add(options.hear ?? sayPlainly);
  // The view comes first, since a window may open in it as the patch is built.
  const hasView = flags.view || flags.viewPort !== undefined;
  const view = hasView ? await (await import("../view/view.ts")).View.serve(journal, flags.viewPort) : undefined;
  try {
    const live = new LivePatch(draft, { ...options, flags, journal });
    if (name !== undefined && draft.isText) live.savedAs = draft.source.file;
    live.patch.session.hold();
    brokenPipe.handle = () => (live.patch.session.depth > 0 ? live.patch.session.quit() : live.quit());
    const timing = new Timing(live);
    const watcher = flags.watch ? new Watcher(live, text) : undefined;
    view?.show(live, timing);
    const close = (): void => {
      watcher?.close();
      view?.close();
    };
    return { live, timing, close };
  } catch (error) {
    view?.close();
    throw error;
  }
}
