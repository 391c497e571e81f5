// The formats that show pictures.
import { fail } from "../../runtime/index.ts";
import { type DecodeOptions, defineFormat, type Format, type Host, type Writer } from "../format.ts";
import { recordingDisplay } from "./recording.ts";
import { windowRouting } from "./routing.ts";
import { asShown, windowOn } from "./window.ts";

function openInView(options: DecodeOptions, host: Host): Writer {
  const view = windowRouting.openInView?.(host) ?? fail("the live view is not being served; run with --view");
  const window = windowOn({ show: (picture) => view.write(picture), close: () => view.close() }, (grid) =>
    asShown(grid, options),
  );
  return { ...window, messages: { ...window.messages, ...view.messages } };
}

const window = defineFormat({
  name: "window",
  summary: "x11 where there is a display, else sdl, else the live view.",
  openWriter: (_args, options, host) =>
    windowRouting.record === undefined
      ? openInView(options, host)
      : windowOn(recordingDisplay(windowRouting.record), (grid) => asShown(grid, options)),
});

export const WINDOW_FORMATS: readonly Format[] = [window];
