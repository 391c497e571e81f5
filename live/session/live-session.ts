// A live session: a patch that can be edited as it runs, perhaps with a file watcher and a view.
import { Draft } from "./draft.ts";
import { Journal, type Say } from "./journal.ts";
import { type LiveOptions, LivePatch } from "./live-patch.ts";
import { ownFileOf, readDraft } from "./saving.ts";
import { Timing } from "./timing.ts";
import { Watcher } from "./watcher.ts";

/** The live view, as a session uses it. */
export interface SessionView {
  /** Called before the patch is built, since a window may open in the view as it is. */
  listenTo(journal: Journal): void;
  show(session: LiveSession, isFast: boolean): void;
}

export interface LiveSessionOptions extends Omit<LiveOptions, "journal"> {
  /** The patch's path, or its name on the search path. Without one the session starts empty. */
  readonly name?: string;
  readonly isWatched?: boolean;
  /** Whether the clocks will run as fast as they can. */
  readonly isFast?: boolean;
  /** Receives the patch's printed lines, warnings and errors. */
  readonly say?: Say;
  readonly view?: SessionView;
}

/** The patch is built and not started. `live.patch.run` goes on until it is stopped, even when nothing is pending. */
export class LiveSession {
  readonly live: LivePatch;
  readonly timing: Timing;
  readonly #watcher: Watcher | undefined;

  /** Throws a `PatchError` if the patch does not load. */
  constructor({ name, isWatched, isFast = false, say, view, ...options }: LiveSessionOptions) {
    const { draft, text } =
      name === undefined ? { draft: Draft.ofText("", "untitled.gp"), text: "" } : readDraft(name, options.workspace);
    const journal = new Journal();
    if (say) journal.listeners.add(say);
    view?.listenTo(journal);
    const live = new LivePatch(draft, { ...options, journal });
    if (name !== undefined) live.savedAs = ownFileOf(draft);
    if (name !== undefined) live.noteFile(draft.source.file, text);
    live.patch.session.hold();
    this.live = live;
    this.timing = new Timing(live);
    this.#watcher = isWatched ? new Watcher(live, text) : undefined;
    view?.show(this, isFast);
  }

  close(): void {
    this.#watcher?.close();
  }
}
