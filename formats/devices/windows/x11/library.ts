// The part of the x11 package that is used here, which comes without types, and the protocol's numbers.
import type { EventEmitter } from "node:events";
import type { Socket } from "node:net";
import { require } from "../../../../native/require.ts";

/** Returning true says that an error has been dealt with. */
export type Callback<T> = (error: Error | null | undefined, result: T) => unknown;

export interface Visual {
  readonly vid: number;
  readonly class: number;
  readonly map_ent: number;
  readonly red_mask: number;
  readonly green_mask: number;
  readonly blue_mask: number;
}

export interface Screen {
  readonly root: number;
  readonly root_depth: number;
  readonly root_visual: number;
  readonly black_pixel: number;
  readonly depths: Readonly<Record<number, Readonly<Record<number, Visual>>>>;
}

export interface Setup {
  readonly screen: readonly Screen[];
  readonly format: Readonly<Record<number, { readonly bits_per_pixel: number; readonly scanline_pad: number }>>;
  readonly image_byte_order: number;
  readonly min_keycode: number;
  readonly max_keycode: number;
  readonly isLocalSocket: boolean;
}

export interface XEvent {
  readonly name: string;
  readonly wid: number;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** The state mask before the event. */
  readonly buttons: number;
  /** Also the number of a button. */
  readonly keycode: number;
  readonly data: readonly number[];
}

/** What each request is answered with. */
export interface Replies {
  GetGeometry: { readonly depth: number; readonly windowid: number; readonly width: number; readonly height: number };
  GetWindowAttributes: {
    readonly visual: number;
    readonly mapState: number;
    readonly colormap: number;
    readonly allEventMasks: number;
  };
  GetImage: { readonly data: Buffer };
  GetInputFocus: unknown;
  GetKeyboardMapping: readonly (readonly number[])[];
  GetModifierMapping: readonly (readonly number[])[];
  InternAtom: number;
  ListInstalledColormaps: readonly number[];
  QueryColors: readonly { readonly red: number; readonly green: number; readonly blue: number }[];
  TranslateCoordinates: { readonly destX: number; readonly destY: number };
}

export type Command =
  | `Change${"Property" | "WindowAttributes"}`
  | `Create${"Colormap" | "Cursor" | "GC" | "GlyphCursor" | "Pixmap" | "Window"}`
  | `Free${"Cursor" | "GC" | "Pixmap"}`
  | `${"Open" | "Close"}Font`
  | "ClearArea"
  | "ConfigureWindow"
  | "InstallColormap"
  | "MapWindow"
  | "PolyFillRectangle"
  | "PutImage"
  | "SendClientMessage"
  | "StoreColors";

export interface SharedMemory
  extends Record<"AttachFd" | "Detach" | "GetImage" | "PutImage", (...args: unknown[]) => void> {
  usable(callback: Callback<boolean>): void;
}

export interface Client extends EventEmitter, Record<keyof Replies | Command, (...args: unknown[]) => void> {
  readonly screenNum: number | string;
  readonly stream?: Socket;
  atoms: Record<string, number>;
  AllocID(): number;
  ReleaseID(id: number): void;
  require(name: "shm", callback: Callback<SharedMemory>): void;
}

interface Library {
  createClient(
    options: { display: string; disableBigRequests: boolean; tcpNoDelay: boolean },
    callback: Callback<Setup>,
  ): Client;
}

export const x11 = (): Library => require("x11");

export const MASK = {
  keys: 0b11,
  buttonPress: 1 << 2,
  buttonRelease: 1 << 3,
  motion: 1 << 6,
  exposure: 1 << 15,
  structure: 1 << 17,
  redirect: 1 << 20,
} as const;

export const VISUAL = { staticColour: 2, pseudoColour: 3, trueColour: 4 } as const;
export const Z_PIXMAP = 2;
export const ALL_PLANES = 0xffffffff;
