// `#in browser`: the camera of the browser in which the live view is open.
import { fail } from "../../runtime/index.ts";
import { defineFormat, type Host, type Reader } from "../format.ts";

/** The live view sets this while it is being served. */
export const browserCamera: { open?: (host: Host) => Reader } = {};

export const browser = defineFormat({
  name: "browser",
  summary: "The camera of the browser that has the live view open. A bang gives the newest frame.",
  openReader: (_args, _options, host) =>
    browserCamera.open?.(host) ?? fail("cannot open the browser's camera: run with --view"),
});
