import { existsSync } from "node:fs";

/** The video drivers to try. Left to choose, SDL would settle for one that shows nothing. */
export function sdlDrivers(): string[] {
  const { SDL_VIDEODRIVER, DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (SDL_VIDEODRIVER) return [SDL_VIDEODRIVER];
  if (process.platform === "darwin") return ["cocoa"];
  const drivers = { x11: DISPLAY, wayland: WAYLAND_DISPLAY, KMSDRM: existsSync("/dev/dri") };
  return Object.entries(drivers).flatMap(([driver, isThere]) => (isThere ? [driver] : []));
}
