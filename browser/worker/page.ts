// The worker's line to its page.
import type { MediaRequest, ToPage } from "../messages.ts";

export const post = (message: ToPage, transfer: Transferable[] = []): void => postMessage(message, { transfer });

const listeners = new Map<number, (answer: never) => void>();
let lastId = 0;

export interface Conversation {
  ask(request: MediaRequest): void;
  close(): void;
}

/** Opens a conversation about one sound or movie. An answer that is a text names a failure. */
export function converse<Answer>(onAnswer: (answer: Answer | string) => void): Conversation {
  const id = ++lastId;
  const ask = (request: MediaRequest): void => post({ kind: "media", id, request });
  listeners.set(id, onAnswer);
  return {
    ask,
    close() {
      if (listeners.delete(id)) ask({ kind: "close" });
    },
  };
}

export const takeAnswer = (id: number, answer: unknown): void => listeners.get(id)?.(answer as never);
