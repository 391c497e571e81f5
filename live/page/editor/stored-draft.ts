// The text that this tab has not applied, kept over a reload.

export interface StoredDraft {
  readonly file: string;
  /** The running text from which the changes began. */
  readonly base: string;
  readonly text: string;
}

const TAB_KEY = "gridpatch.tab";
const DRAFT_KEY = "gridpatch.draft";

/** A browser may refuse storage, or have it full. The server still has the draft for the recovery file. */
function withStorage<T>(action: (storage: Storage) => T): T | undefined {
  try {
    return action(sessionStorage);
  } catch {
    return undefined;
  }
}

/** Names this tab to the server, across reloads. */
export const TAB = withStorage((storage) => storage.getItem(TAB_KEY)) ?? crypto.randomUUID();
withStorage((storage) => storage.setItem(TAB_KEY, TAB));

export function storeDraft(draft: StoredDraft | undefined): void {
  withStorage((storage) => (draft ? storage.setItem(DRAFT_KEY, JSON.stringify(draft)) : storage.removeItem(DRAFT_KEY)));
}

export function storedDraft(file: string): StoredDraft | undefined {
  const draft = withStorage((storage) => JSON.parse(storage.getItem(DRAFT_KEY) ?? "null") as StoredDraft | null);
  return draft?.file === file ? draft : undefined;
}
