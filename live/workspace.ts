// What a live session needs from the place where it runs, beyond the runtime's `Host`. Node gives one, and a browser another.
import type { ClassRegistry } from "../runtime/patch/classes.ts";

/** What the names in a patch can stand for. */
export interface Vocabulary {
  readonly classes: ClassRegistry;
  /** The folders in which patches are looked for, after a file's own. */
  readonly path: readonly string[];
  /** What `~` stands for in a typed path. */
  readonly home?: string;
}

export interface Workspace extends Vocabulary {
  /** Writes a patch file, whole or not at all. */
  write(file: string, bytes: Uint8Array): void;
  /** Whether two paths lead to one file. */
  isSameFile(a: string, b: string): boolean;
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
