import { loadAddon } from "./addon.ts";
import { installCommand } from "./system.ts";

export const SDL_EVENTS = ["close", "expose", "motion", "press", "release", "wheel", "keydown", "keyup"] as const;

/** The C++ side, in `src/devices/sdl.cc`, which holds one window. A string that comes back is a problem, or empty. */
export interface Sdl {
  /** Gives the library's version, or no numbers if it is not there. Nothing else may be called before it. */
  sdlLoad(): number[];
  sdlOpen(driver: string, title: string, rows: number, columns: number): string;
  sdlClose(): void;
  sdlSize(): [rows: number, columns: number];
  /** Takes 4 bytes a pixel: blue, green, red and a spare. */
  sdlDraw(pixels: Uint8Array, rows: number, columns: number, y: number, x: number): string;
  sdlResize(rows: number, columns: number): void;
  sdlMove(y: number, x: number): void;
  sdlSetTitle(title: string): void;
  sdlSetBorder(hasBorder: number): void;
  sdlSetFullscreen(isFull: number): void;
  /** One of SDL's system cursors, or −1 for none. */
  sdlSetCursor(shape: number): void;
  /**
   * No numbers if nothing has happened. Otherwise a place in `SDL_EVENTS`, and then y, x and the button, or the
   * wheel's turn, or a keycode and the modifiers.
   */
  sdlPoll(): number[];
}

const SDL = { apt: "libsdl2-2.0-0", dnf: "SDL2", apk: "sdl2", pacman: "sdl2", zypper: "libSDL2-2_0-0", brew: "sdl2" };

export function loadSdl(): { readonly sdl: Sdl; readonly version: string } | { readonly problem: string } {
  const status = loadAddon<Sdl>();
  if (!status.addon) return { problem: `SDL needs the native addon: ${status.problem}` };
  const version = status.addon.sdlLoad().join(".");
  return version
    ? { sdl: status.addon, version }
    : { problem: `SDL2 is not installed. To get it, run: ${installCommand(SDL)}` };
}
