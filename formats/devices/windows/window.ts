// What all windows share: their messages, and when a picture is drawn.
import { type Atom, atomOf, type Grid, setting } from "../../../runtime/index.ts";
import { flattened, inColour, samplesOf, whiteAt } from "../../../runtime/picture/index.ts";
import type { DecodeOptions, Writer } from "../../io/format.ts";
import type { Look } from "./look.ts";
import { shownPictures, windowRouting } from "./routing.ts";

/** Somewhere to show pictures. */
export interface Display {
  /** Takes [rows, columns, 3] of 0…255. */
  show(picture: Grid): void;
  change?(look: Partial<Look>): void;
  close(): void;
  readonly isLost?: boolean;
}

/** X11 holds a coordinate in 16 bits. */
export const MAX_SIDE = 32767;

export const SIZE = setting.pair("", [1, 1], { least: 1, most: MAX_SIDE });
const POSITION = setting.pair("", [0, 0], { least: -MAX_SIDE, most: MAX_SIDE });
const CURSOR = setting.integer("", 0, { least: 0, most: 63 });
const AUTODRAW = setting.integer("", 1, { least: 0, most: 2 });
const TITLE = setting.text("", "");
const FLAG = setting.flag("");

/** Any picture as a screen shows it. */
export function asShown(grid: Grid, { depth }: DecodeOptions): Grid {
  return inColour(flattened(samplesOf(grid.withWhite(grid.white ?? whiteAt(depth === 16 ? 16 : 8)), 8)));
}

export const NO_DISPLAY: Display = { show() {}, close() {} };

/** The same display, whose pictures also go to any recording. */
export function recorded(display: Display): Display {
  const window: Display = {
    get isLost() {
      return display.isLost;
    },
    show(given) {
      const { recording } = windowRouting;
      // Where both read the picture, it is computed once.
      const picture = recording && display !== NO_DISPLAY ? given.computed() : given;
      shownPictures.set(window, picture);
      recording?.show(picture, window);
      display.show(picture);
    },
    change: (look) => display.change?.(look),
    close() {
      shownPictures.delete(window);
      windowRouting.recording?.forget(window);
      display.close();
    },
  };
  return window;
}

/** A window that shows any picture on a display. */
export const showing = (display: Display, options: DecodeOptions): Writer =>
  windowOn(recorded(display), (grid) => asShown(grid, options));

/** `prepare` turns each grid into what `draw` will show. */
export function windowOn(display: Display, prepare: (grid: Grid) => Grid): Writer {
  let latest: Grid | undefined;
  let drawsByItself = true;
  const draw = (): void => latest && display.show(latest);
  const changing = (look: (given: Atom) => Partial<Look>) => (atoms: readonly Atom[]) => {
    const changes = look(atomOf(atoms));
    display.change?.(changes);
  };
  return {
    isLenient: true,
    get isLost() {
      return display.isLost;
    },
    write(grid) {
      latest = prepare(grid);
      if (drawsByItself) draw();
    },
    close: () => display.close(),
    messages: {
      draw,
      // A grid arrives whole, so drawing band by band, which is 2, comes to the same as 1.
      autodraw(atoms) {
        drawsByItself = atoms.length === 0 || AUTODRAW.parse("autodraw", atomOf(atoms)) > 0;
      },
      out_size: changing((given) => ({ size: SIZE.parse("out_size", given) })),
      title: changing((given) => ({ title: TITLE.parse("title", given) })),
      move: changing((given) => ({ position: POSITION.parse("move", given) })),
      border: changing((given) => ({ hasBorder: FLAG.parse("border", given) })),
      fullscreen: changing((given) => ({ isFullscreen: FLAG.parse("fullscreen", given) })),
      setcursor: changing((given) => ({ cursor: CURSOR.parse("setcursor", given) })),
      hidecursor: changing(() => ({ cursor: "hidden" })),
    },
  };
}
