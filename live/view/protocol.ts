// What the page and the server say to each other. Both sides import this file.
import type { Look } from "../../runtime/patch/face.ts";
import type { Scene } from "../drawing/scene.ts";

/**
 * The sockets, by their paths. `socket` carries the editing page's updates and requests, and `watch` the projector's.
 * `play` is `watch` with the pointer and the keys, for a piece that is played with no editor.
 * `lsp` carries the Language Server Protocol, a message at a time.
 */
export type Channel = "socket" | "watch" | "play" | "lsp" | "camera" | "runaways";

/** Where a picture goes: to the screen of that id, to the tip over a cord, or to the log. */
export type Target = number | "probe" | "log";

/** The id of the projector's only screen, and of key events that belong to no screen. */
export const NO_SCREEN = 0;

export interface PictureHeader {
  readonly target: Target;
  readonly rows: number;
  readonly columns: number;
  /** The size that it has in the patch, which may be larger. */
  readonly size: readonly [rows: number, columns: number];
}

export interface Mark {
  readonly id: number;
  readonly isWarning: boolean;
  readonly message: string;
}

/** A stretch of the state's `text`, as offsets. */
export interface TextRange {
  readonly from: number;
  readonly to: number;
}

/** A problem of the running patch, at the text of its box or of the box that contains it. */
export type TextMark = TextRange & Omit<Mark, "id">;

/** Why a text was not applied, or not saved. */
export interface Fault {
  readonly message: string;
  /** In the editor. */
  readonly line?: number;
}

/** A live piece of the gallery. */
export interface Piece {
  readonly name: string;
  readonly summary: string;
  readonly text: string;
}

/** Two versions of the patch that have grown apart from `base`. The page's editor holds the one that is not `theirs`. */
export interface Conflict {
  readonly base: string;
  readonly theirs: string;
}

/** What the page shows. An update has only the parts that have changed. */
export interface State {
  readonly file: string;
  readonly text: string;
  readonly isSaved: boolean;
  /** The file that a save writes, unless a name must be asked for. */
  readonly savedAs: string | null;
  /** Set while the file has changes from elsewhere that the user has yet to keep or drop. */
  readonly conflict: Conflict | null;
  /** The unsaved work of an earlier run, by the time at which it was left. */
  readonly offer: { readonly time: number; readonly text: string } | null;
  /** What is being recorded to: "" for nothing, and null where nothing can be. */
  readonly recording: string | null;
  readonly scene: Scene;
  /** Where each box of the scene is in the text. */
  readonly boxRanges: readonly (TextRange & { readonly id: number })[];
  /** The patches that lead to the one in the scene, the outermost first. */
  readonly trail: readonly { readonly id: number; readonly text: string }[];
  /** The windows, and the peepholes that are not in the scene. */
  readonly screens: readonly { readonly id: number; readonly title: string; readonly isFullscreen?: boolean }[];
  readonly marks: readonly Mark[];
  readonly textMarks: readonly TextMark[];
  /** Null while the patch has no box that draws. */
  readonly framesASecond: number | null;
  /** Whether it has drawn, and now only waits for an event. */
  readonly isAtRest: boolean;
  readonly refusal: string | null;
  /** What flows through the cord that is pointed at. */
  readonly probe: { readonly text: string; readonly hasPicture: boolean } | null;
  readonly isStatementOpen: boolean;
  /** The projector's address, relative to the page's. */
  readonly stagePath: string;
  readonly wantsMidi: boolean;
}

/** The answer to `apply`, `adjust` and `save`. */
export interface Verdict {
  readonly text: string;
  /** Why the text is not running. */
  readonly fault?: Fault;
  /** Why a text that is running was not written. */
  readonly saveFault?: Fault;
  /** Whether it was the state's `conflict` that kept it from being written. */
  readonly meetsConflict?: boolean;
}

/** Each picture's bytes follow it, as RGB in a message of their own. The page answers `ready` when it can take more. */
export interface Update extends Partial<State> {
  readonly looks?: Readonly<Record<number, Look>>;
  readonly log?: readonly (readonly [tone: string, text: string])[];
  readonly pictures?: readonly PictureHeader[];
  readonly applied?: Verdict;
  readonly completion?: { readonly line: string; readonly words: readonly string[]; readonly start: string };
  /** The text of the offer, for the editor to take. */
  readonly recovered?: string;
  readonly pieces?: readonly Piece[];
}

export type Request =
  | { readonly kind: "ready" | "cancel" | "pieces" }
  | { readonly kind: "apply" | "enter" | "complete"; readonly text: string }
  /** Applies a text in which a number has been dragged. */
  | { readonly kind: "adjust"; readonly text: string; readonly continuesDrag: boolean }
  /** Applies a text and writes it, to the patch's own file unless a new one is named. */
  | { readonly kind: "save"; readonly text: string; readonly file?: string }
  /** What the editor of a tab holds and has not applied, for the recovery file. */
  | { readonly kind: "draft"; readonly tab: string; readonly text: string | null }
  /** Keeps a text that the editor is about to drop. */
  | { readonly kind: "shelve"; readonly text: string }
  /** The user has dealt with the conflict that has this as `theirs`. */
  | { readonly kind: "settle"; readonly text: string }
  /** Takes or declines the offer of that time. */
  | { readonly kind: "recover"; readonly time: number; readonly isWanted: boolean }
  /** The pixels that the page has for a screen. */
  | { readonly kind: "fit"; readonly id: number; readonly rows: number; readonly columns: number }
  | { readonly kind: "open"; readonly trail: readonly number[] }
  /** With no box, it stops. */
  | { readonly kind: "probe"; readonly id?: number; readonly outlet?: number }
  | { readonly kind: "touch"; readonly id: number; readonly values: readonly (number | string)[] }
  | { readonly kind: "midi"; readonly port: string; readonly bytes: readonly number[] }
  /** `y` and `x` run from 0 to 1 across the picture. */
  | {
      readonly kind: "position" | "keypress" | "keyrelease";
      readonly id: number;
      readonly y: number;
      readonly x: number;
      readonly buttons: number;
      readonly key?: string;
    };

export type InputEvent = Extract<Request, { buttons: number }>;

/** On `runaways`. While the patch is stuck, the page may answer with the word `interrupt`. */
export interface RunawayNotice {
  readonly isStuck: boolean;
}

/**
 * On `camera`: asks for one frame of this size, or with null, turns the camera off. The page answers with the frame's
 * RGBA bytes, or with a text that says why there is none.
 */
export type CameraRequest = { readonly device: number; readonly rows: number; readonly columns: number } | null;
