// The process that holds one SDL window. Its arguments are video drivers to try, and its standard input is the
// file that each frame is in.
import { readSync } from "node:fs";
import { loadSdl, SDL_EVENTS } from "../../../../native/windows.ts";
import { causeOf, fail } from "../../../../runtime/errors.ts";
import { CLOSED, cornerOf, FIRST_LOOK, type Look, type WindowEvent } from "../look.ts";
import { systemCursorFor } from "./cursors.ts";
import { Input } from "./input.ts";

export interface Request {
  readonly changes: Partial<Look>;
  /** The rows and columns of a new frame. */
  readonly frame?: readonly number[];
}

export type Report = WindowEvent | "done";

const POLL_MILLISECONDS = 8;

const report = (message: Report): void => void process.send?.(message, () => {});

function serve(): void {
  const loaded = loadSdl();
  const sdl = "problem" in loaded ? fail(loaded.problem) : loaded.sdl;
  const problems: string[] = [];
  const opens = (driver: string): boolean => {
    const problem = sdl.sdlOpen(driver, FIRST_LOOK.title, ...FIRST_LOOK.size);
    if (problem) problems.push(problem);
    return !problem;
  };
  if (!process.argv.slice(2).some(opens)) fail(problems.join("; "));

  const input = new Input();
  let look: Partial<Look> = {};
  let pixels = new Uint8Array(0);
  let size = [0, 0] as readonly number[];
  const draw = (): void => {
    if (pixels.length === 0) return;
    input.corner = cornerOf(size, sdl.sdlSize(), look.isFullscreen === true);
    const problem = sdl.sdlDraw(pixels, size[0], size[1], input.corner[0], input.corner[1]);
    if (problem) report({ warning: `SDL cannot draw: ${problem}` });
  };
  const change = (changes: Partial<Look>): void => {
    const { title, position, hasBorder, isFullscreen, cursor } = changes;
    const isResized = isFullscreen === false || String(changes.size ?? look.size) !== String(look.size);
    look = { ...look, ...changes };
    if (isFullscreen !== undefined) sdl.sdlSetFullscreen(Number(isFullscreen));
    if (isResized && look.size && !look.isFullscreen) sdl.sdlResize(...look.size);
    if (title !== undefined) sdl.sdlSetTitle(title);
    if (hasBorder !== undefined) sdl.sdlSetBorder(Number(hasBorder));
    if (position) sdl.sdlMove(...position);
    if (cursor !== undefined) sdl.sdlSetCursor(cursor === "hidden" ? -1 : systemCursorFor(cursor));
  };
  const poll = (): void => {
    for (let event = sdl.sdlPoll(); event.length > 0; event = sdl.sdlPoll()) {
      const kind = SDL_EVENTS[event[0]];
      if (kind === "close") report({ loss: CLOSED });
      else if (kind === "expose") draw();
      else input.translate(kind, event.slice(1)).forEach(report);
    }
  };
  process.on("message", ({ changes, frame }: Request) => {
    change(changes);
    if (frame) {
      size = frame;
      if (pixels.length < 4 * size[0] * size[1]) pixels = new Uint8Array(4 * size[0] * size[1]);
      readSync(0, pixels, 0, 4 * size[0] * size[1], 0);
      draw();
    }
    report("done");
  });
  process.on("exit", () => sdl.sdlClose());
  setInterval(poll, POLL_MILLISECONDS).unref();
  report("done");
}

try {
  serve();
} catch (error) {
  report({ loss: causeOf(error) });
  // The process lives until its parent disconnects, so that the parent gets the error before the exit.
  process.on("message", () => {});
}
