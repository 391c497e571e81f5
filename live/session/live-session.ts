// A live session: a patch that can be edited as it runs, its file, and perhaps a watcher and a view.
import type { Recorder } from "../../formats/movies/recording/recorder.ts";
import { LiveDocument } from "./document.ts";
import { Draft } from "./draft.ts";
import { Filing } from "./filing.ts";
import { Journal, type Say } from "./journal.ts";
import { Keeper } from "./keeper.ts";
import { type LiveOptions, LivePatch } from "./live-patch.ts";
import { Timing } from "./timing.ts";
import { Watcher } from "./watcher.ts";

/** The live view, as a session uses it. */
export interface SessionView {
  /** Called before the patch is built, since a window may open in the view as it is. */
  listenTo(journal: Journal): void;
  show(session: LiveSession, isFast: boolean): void;
}

export interface LiveSessionOptions extends Omit<LiveOptions, "journal" | "document"> {
  /** The patch's path, or its name on the search path. Without one the session starts empty. */
  readonly name?: string;
  /** A text to start from in place of the file's. It counts as unsaved. */
  readonly text?: string;
  readonly isWatched?: boolean;
  /** Whether the clocks will run as fast as they can. */
  readonly isFast?: boolean;
  /** Whether a person is at the prompt or the page, and not a script. */
  readonly isAttended?: boolean;
  /** Receives the patch's printed lines, warnings and errors. */
  readonly say?: Say;
  readonly view?: SessionView;
}

/** The patch is built and not started. `live.patch.run` goes on until it is stopped, even when nothing is pending. */
export class LiveSession {
  readonly live: LivePatch;
  readonly timing: Timing;
  readonly keeper: Keeper;
  readonly filing: Filing;
  readonly recorder: (Recorder & { close?(): void }) | undefined;
  readonly #watcher: Watcher | undefined;

  /** Throws a `PatchError` if the patch does not load. */
  constructor({
    name,
    text,
    isWatched,
    isFast = false,
    isAttended = false,
    say,
    view,
    ...options
  }: LiveSessionOptions) {
    const untitled = LiveDocument.untitled(name);
    const { document, draft } =
      name === undefined || text !== undefined
        ? { document: untitled, draft: Draft.ofText(text ?? "", untitled.path) }
        : LiveDocument.read(name, options.workspace);
    const journal = new Journal();
    if (say) journal.listeners.add(say);
    view?.listenTo(journal);
    const live = new LivePatch(draft, { ...options, document, journal });
    live.patch.session.hold();
    this.live = live;
    this.timing = new Timing(live);
    this.keeper = new Keeper(live, isAttended);
    this.filing = new Filing(live, this.keeper);
    this.recorder = options.workspace.recorder?.(live.patch.session, (problem) => journal.say("warning", problem));
    this.#watcher = isWatched ? new Watcher(live, this.filing) : undefined;
    if (text) live.noteChange();
    if (say) this.filing.announceOffer(say);
    view?.show(this, isFast);
  }

  close(): void {
    this.keeper.close();
    this.recorder?.close?.();
    this.#watcher?.close();
  }
}
