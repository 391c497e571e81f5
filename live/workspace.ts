// What a live session needs from the place where it runs, beyond the runtime's `Host`. Node gives one, and a browser another.
import type { Recorder } from "../formats/movies/recording/recorder.ts";
import type { ClassRegistry } from "../runtime/patch/classes.ts";
import type { Session } from "../runtime/patch/session.ts";

/** What the names in a patch can stand for. */
export interface Vocabulary {
  readonly classes: ClassRegistry;
  /** The folders in which patches are looked for, after a file's own. */
  readonly path: readonly string[];
  /** What `~` stands for in a typed path. */
  readonly home?: string;
}

/** A text of a patch that is kept apart from the patch's file. */
export interface Version {
  readonly text: string;
  /** What the file held when this text was written, so that later changes to the file can be told. */
  readonly base: string;
  /** Whether it is work that was never saved, which a later session offers. Any other is only listed. */
  readonly isUnsaved: boolean;
  /** In milliseconds since 1970. */
  readonly time: number;
  /** Where the user can find it. No two versions have one place. */
  readonly place: string;
}

/** Keeps versions beyond the session, by the path of the patch that they are of. */
export interface VersionStore {
  /** The latest first. */
  list(path: string): Version[];
  add(path: string, version: Omit<Version, "place">): Version;
  remove(path: string, version: Version): void;
}

export interface Workspace extends Vocabulary {
  /** Writes a patch file, whole or not at all. */
  write(file: string, bytes: Uint8Array): void;
  /** Whether two paths lead to one file. */
  isSameFile(a: string, b: string): boolean;
  /** Without one, nothing outlasts the session but what is saved. */
  readonly versions?: VersionStore;
  /** For `.record`. `warn` hears of a recording that fails later. */
  recorder?(session: Session, warn: (problem: string) => void): Recorder & { close?(): void };
  /** Calls back when a file may have changed, until the function that it gives is called. */
  watch?(file: string, onChange: () => void): () => void;
  /** Takes what a page hears by Web MIDI. */
  readonly midi?: {
    readonly hasListeners: boolean;
    receiveFromPage(port: string, bytes: readonly number[]): void;
  };
}

export const expandHome = (path: string, { home }: Vocabulary): string =>
  home !== undefined && path.startsWith("~/") ? home + path.slice(1) : path;
