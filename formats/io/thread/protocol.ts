// What passes between a patch's thread and the one that awaits X11, SDL, FFmpeg and sharp for it.
import type { MessagePort } from "node:worker_threads";

/** Asks the thread for one more service, which then has this channel to itself. */
export interface Opening {
  readonly kind: string;
  readonly calls: MessagePort;
  readonly events: MessagePort;
  /** Goes up once the service is there, and with each reply, so that the caller can sleep until then. */
  readonly signal: Int32Array;
}

export interface Call {
  /** None if no reply is wanted. */
  readonly ticket?: number;
  readonly method: string;
  readonly args: readonly unknown[];
}

export type Reply = { readonly ticket: number } & ({ readonly result: unknown } | { readonly problem: string });
