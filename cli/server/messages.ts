// What the patch's thread and the server's thread say to each other.
import type { Channel } from "../../live/view/protocol.ts";

export interface Tokens {
  readonly edit: string;
  readonly watch: string;
}

export interface ServerData {
  readonly port: number;
  readonly tokens: Tokens;
  /** The memory of a `RunawayBreaker`. */
  readonly runaways: SharedArrayBuffer;
  /** The server sets its one word once it has closed its sockets. */
  readonly closed: Int32Array;
}

export type Bytes = Uint8Array<ArrayBuffer>;

export type ToServer =
  /** The memory of the frames goes along, and comes back with `written`. */
  | { readonly kind: "send"; readonly id: number; readonly text: string; readonly frames: readonly Bytes[] }
  | { readonly kind: "refuse"; readonly id: number }
  | { readonly kind: "close" };

export type FromServer =
  | { readonly kind: "listening"; readonly port: number }
  | { readonly kind: "failed"; readonly message: string; readonly errno?: number }
  | { readonly kind: "opened"; readonly id: number; readonly channel: Channel }
  | { readonly kind: "message"; readonly id: number; readonly data: string | Uint8Array }
  | { readonly kind: "written"; readonly id: number; readonly frame: Bytes }
  | { readonly kind: "closed"; readonly id: number };

export const LOOPBACK = "127.0.0.1";
