// What the page and its worker say to each other. Only the page can decode sound and movies, and play them.
import type { Channel } from "../live/view/protocol.ts";
import type { Manifest, SiteFile } from "./manifest.ts";

export interface DecodedSound {
  readonly rate: number;
  readonly channels: number;
  readonly interleaved: Float32Array;
}

/** Where a speaker should be in its file. */
export interface SoundCue {
  readonly path: string;
  /** The seconds of the file that have played, through any number of loops, at the wall-clock time `at`. */
  readonly seconds: number;
  readonly at: number;
  readonly loops: boolean;
  readonly volume: number;
}

export interface MovieFrame {
  readonly bitmap: ImageBitmap;
  readonly duration: number;
  readonly number: number;
}

export type ToWorker =
  | { readonly kind: "start"; readonly manifest: Manifest }
  | { readonly kind: "connect"; readonly channel: Channel }
  | { readonly kind: "channel"; readonly channel: Channel; readonly data: string | Uint8ClampedArray }
  | { readonly kind: "file"; readonly file: SiteFile }
  | { readonly kind: "ping" }
  /** The answers to a request of that id. The microphone has many. */
  | { readonly kind: "answer"; readonly id: number; readonly answer: DecodedSound | MovieFrame | string };

/** A text in answer says why there is nothing else. */
export type MediaRequest =
  | { readonly kind: "decode"; readonly path: string }
  | { readonly kind: "listen" }
  | { readonly kind: "play"; readonly cue: SoundCue }
  | { readonly kind: "frame"; readonly path: string; readonly seconds: number }
  | { readonly kind: "close" };

export type ToPage =
  | { readonly kind: "channel"; readonly channel: Channel; readonly data: string | ArrayBuffer }
  | { readonly kind: "media"; readonly id: number; readonly request: MediaRequest }
  | { readonly kind: "saved"; readonly name: string; readonly bytes: Uint8Array<ArrayBuffer> }
  | { readonly kind: "failed"; readonly problem: string }
  | { readonly kind: "pong" };

/** One clock for the page and the worker, whose `performance.now` start apart. */
export const wallClock = (): number => performance.timeOrigin + performance.now();
