// The formats that show pictures.

import { type Atom, abridged, alternatives, fail, type Grid, PatchError, showAtoms } from "../../../runtime/index.ts";
import { type DecodeOptions, defineFormat, type Format, type Owner, type Writer } from "../../io/format.ts";
import { halfBlocks } from "./half-blocks.ts";
import { windowRouting } from "./routing.ts";
import { screenDisplay } from "./screen.ts";
import { sdlDrivers } from "./sdl/drivers.ts";
import { aalibWriter } from "./terminal/aalib.ts";
import { openTextScreen } from "./terminal/screen.ts";
import { openViewWindow } from "./view.ts";
import { type Display, NO_DISPLAY, showing } from "./window.ts";
import { parseAddress } from "./x11/address.ts";
import { captureReader } from "./x11/reader.ts";

type Opener = (args: readonly Atom[], options: DecodeOptions, owner: Owner) => Writer;

/** While the live view is served, it shows every window too, wherever that has opened. */
function mirrored(display: Display, options: DecodeOptions, owner: Owner): Writer {
  const view = windowRouting.openInView?.(owner);
  if (!view) return showing(display, options);
  const both: Display = {
    get isLost() {
      return display.isLost;
    },
    show(picture) {
      // Both read the picture, so it is computed once.
      view.write(picture.computed());
      display.show(picture);
    },
    change(look) {
      if (look.title !== undefined) view.messages?.title([look.title]);
      if (look.isFullscreen !== undefined) view.messages?.fullscreen([Number(look.isFullscreen)]);
      display.change?.(look);
    },
    close() {
      view.close();
      display.close();
    },
  };
  return showing(both, options);
}

const unlessRecording =
  (open: Opener): Opener =>
  (args, options, owner) =>
    windowRouting.recording?.replacesWindows ? mirrored(NO_DISPLAY, options, owner) : open(args, options, owner);

function ignore(args: readonly Atom[], owner: Owner): void {
  if (args.length > 0) owner.warn(`this kind of window takes no arguments, so ${abridged(showAtoms(args))} is ignored`);
}

const OPENERS = {
  x11(args, options, owner) {
    const address = parseAddress(args);
    return mirrored(
      screenDisplay("x11", owner, (remote) => remote.first("open", address)),
      options,
      owner,
    );
  },
  sdl(args, options, owner) {
    ignore(args, owner);
    const drivers = sdlDrivers();
    if (drivers.length === 0) fail("cannot open sdl: there is no display");
    return mirrored(
      screenDisplay("sdl", owner, (remote) => remote.first("open", drivers)),
      options,
      owner,
    );
  },
  view: openViewWindow,
  terminal(args, options, owner) {
    ignore(args, owner);
    const screen = openTextScreen(owner);
    const lines = (picture: Grid): string[] => halfBlocks(picture, screen.size[1], screen.size[0]);
    return mirrored(
      { show: (picture) => screen.draw(() => lines(picture)), close: () => screen.close() },
      options,
      owner,
    );
  },
  aalib: aalibWriter,
} satisfies Record<string, Opener>;

const ADVICE = "Run with --view or --record, or set GRIDPATCH_WINDOW=terminal";

const openAnyWindow: Opener = (args, options, owner) => {
  const chosen = process.env.GRIDPATCH_WINDOW;
  if (chosen) {
    const kinds = Object.keys(OPENERS);
    if (!kinds.includes(chosen)) fail(`expected ${alternatives(kinds)} in GRIDPATCH_WINDOW, got ${chosen}`);
    return OPENERS[chosen as keyof typeof OPENERS](args, options, owner);
  }
  const problems: string[] = [];
  for (const open of [OPENERS.x11, OPENERS.sdl, OPENERS.view]) {
    try {
      return open(args, options, owner);
    } catch (error) {
      if (!(error instanceof PatchError)) throw error;
      problems.push(error.message.replace(/^cannot open /, ""));
    }
  }
  return fail(`cannot open a window (${problems.join("; ")}). ${ADVICE}`);
};

export const WINDOW_FORMATS: readonly Format[] = [
  defineFormat({
    name: "window",
    summary: "x11 where there is a display, else sdl, else the live view; or the kind that GRIDPATCH_WINDOW names.",
    openWriter: unlessRecording(openAnyWindow),
  }),
  defineFormat({
    name: "x11",
    summary: "Shows or captures [here | local N | remote HOST N] [root | WINDOW_ID] [use_stripes].",
    openReader: captureReader,
    openWriter: unlessRecording(OPENERS.x11),
  }),
  defineFormat({
    name: "sdl",
    aliases: ["quartz"],
    summary: "A window through the system's SDL2 library.",
    openWriter: unlessRecording(OPENERS.sdl),
  }),
  defineFormat({
    name: "terminal",
    summary: "True colour in half blocks, scaled to fit the terminal.",
    openWriter: unlessRecording(OPENERS.terminal),
  }),
  defineFormat({
    name: "aalib",
    summary: "Text art in the terminal, with a character for each 2 by 2 pixels.",
    // A page of character codes is no picture, and must not be clipped as one.
    holds: "grids",
    openWriter: OPENERS.aalib,
  }),
];
