// `#in browser`: the camera of the browser in which the live view is open.
import { atomOf, fail, setting } from "../../../runtime/index.ts";
import { defineFormat, type Owner, type Reader } from "../../io/format.ts";

const DEVICE = setting.integer("", 0, { least: 0 });

/** The live view sets this while it is being served. */
export const browserCamera: { open?: (device: number, owner: Owner) => Reader } = {};

export const browser = defineFormat({
  name: "browser",
  summary: "A camera of the browser that has the live view open, by its number. A bang gives the newest frame.",
  openReader(args, _options, owner) {
    const device = args.length > 0 ? DEVICE.parse("the camera", atomOf(args)) : 0;
    return browserCamera.open?.(device, owner) ?? fail("cannot open the browser's camera: run with --view");
  },
});
