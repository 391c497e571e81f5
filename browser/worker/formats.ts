// What `#in` and `#out` can open in a browser: pictures, the camera and the page's window.
import { browser } from "../../formats/devices/camera/browser.ts";
import { openViewWindow } from "../../formats/devices/windows/view.ts";
import type { Formats } from "../../formats/host.ts";
import { defineFormat, type OpenReader, type Reader } from "../../formats/io/format.ts";
import { formats } from "../../formats/io/registry.ts";
import { parseRequest } from "../../formats/io/request.ts";
import { attempt, fail, textOf } from "../../runtime/index.ts";
import { exists } from "../../runtime/paths.ts";
import { fileAt } from "./files.ts";
import { gridIn } from "./pictures.ts";

const pageWindow = defineFormat({
  name: "window",
  aliases: ["x11", "sdl", "quartz", "terminal"],
  summary: "The picture on the page.",
  openWriter: openViewWindow,
});

const systemCamera = defineFormat({
  name: "videodev",
  summary: "The browser's camera of that number, or of the number that ends a path such as /dev/video1.",
  openReader: ([device = 0], options, owner) =>
    browser.openReader?.([Number(/\d*$/.exec(textOf(device))?.[0])], { ...options }, owner) as Reader,
});

const picture = defineFormat({
  name: "picture",
  aliases: ["jpeg", "png", "ppm", "targa", "grid"],
  summary: "A picture that was exported with the patch, or dropped on the page.",
  readFile: pictureReader,
});

function pictureReader(path: string): OpenReader {
  const grid = attempt(`cannot read ${path}`, () => gridIn(path));
  let position = 0;
  return {
    get position() {
      return position;
    },
    canRewind: true,
    keepsType: fileAt(path).raw?.isPicture === false,
    read() {
      if (position > 0) return undefined;
      position++;
      return grid;
    },
    seek(frame) {
      position = frame;
    },
    close() {},
  };
}

formats.add(picture, systemCamera, browser, pageWindow);

export const browserFormats: Formats = {
  openReader(atoms, options, owner, places) {
    const request = parseRequest(atoms);
    if (!("device" in request)) return pictureReader(places(request.name).find(exists) ?? request.name);
    const { device, args } = request;
    return device.openReader?.(args, options.of(device), owner) ?? fail(`${device.name} cannot be read`);
  },
  openWriter(atoms, options, owner) {
    const request = parseRequest(atoms);
    if (!("device" in request)) fail(`cannot write ${request.name}: a patch in a browser writes only to a window`);
    const { device, args } = request;
    const writer = device.openWriter?.(args, options.of(device), owner) ?? fail(`${device.name} cannot be written`);
    return Object.assign(writer, { format: device });
  },
  checkOpensForWriting() {},
  closingOnPurpose: (action) => action(),
  isWindow: (format) => format === pageWindow,
};
