// Boxes that wrap a camera or a window.
import { browserCamera } from "../../formats/devices/camera/browser.ts";
import {
  type Atom,
  defineObject,
  isBang,
  isSelected,
  isWorded,
  type Message,
  PatchError,
  type Selected,
  textOf,
} from "../../runtime/index.ts";
import { reading, writing } from "./files.ts";

const camera = defineObject({
  name: "#camera",
  summary: "An #in for a camera: the first one, or that of a number or a path.",
  details:
    "It opens the videodev format when the first message comes, and shows its controls as sliders in the live view. " +
    "Where the system has no such camera and the live view is served, it opens the browser's.",
  example: {
    beside: "[#out shot.ppm] <- 1 1 3 # 1 2 3",
    send: ["open shot.ppm", "bang"],
    gives: ["1: 0", "1 1 3 # 1 2 3"],
  },
  usage: "[device]",
  args: "any",
  outlets: 2,
  create(box) {
    const [device = 0] = box.args;
    const { port, handlers } = reading(box);
    const showControls = (): void => {
      if (!box.session.show) return;
      for (const [selector, value] of Object.entries(port.current?.controls ?? {}))
        box.show({ selector, atoms: [value] });
    };
    const open = (atoms: readonly Atom[]): void => {
      port.open(atoms);
      showControls();
    };
    const openDevice = (): void => {
      try {
        open(["videodev", device]);
      } catch (error) {
        // A camera that another program holds is no freer for the browser.
        const isMissing = error instanceof PatchError && error.code !== "BUSY";
        if (!isMissing || !browserCamera.open || typeof device !== "number") throw error;
        open(["browser", device]);
      }
    };
    return {
      messages: { ...handlers.messages, open },
      anything(message) {
        if (!port.current) openDevice();
        if (isBang(message)) handlers.bang?.();
        else if (typeof message === "number") handlers.float?.(message);
        else {
          handlers.anything?.(message);
          showControls();
        }
      },
    };
  },
});

const windowObject = defineObject({
  name: "#window",
  summary: "An #out window that 1 at inlet 1 opens and 0 closes. While it is closed, it drops its grids.",
  example: { send: "2 2 3 # 0", gives: [] },
  usage: "[title]",
  args: "any",
  picture: "ends",
  create(box) {
    const { port, handlers } = writing(box);
    /** The latest of each message that came while it was closed. */
    const waiting = new Map<string, Selected>();
    const toggle = (isOpen: number): void => {
      if (isOpen === 0) port.close();
      else if (!port.current || port.current.isLost) {
        port.open(["window"]);
        if (box.args.length > 0) handlers.anything?.({ selector: "title", atoms: [box.args.map(textOf).join(" ")] });
        for (const message of waiting.values()) box.deliver(0, message);
        waiting.clear();
      }
    };
    const anything = (message: Message): void => {
      if (port.current) handlers.anything?.(message);
      else if (isSelected(message) && isWorded(message)) waiting.set(message.selector, message);
    };
    return [{ ...handlers, anything, grid: (frame) => port.current && handlers.grid?.(frame) }, { float: toggle }];
  },
});

export const CLASSES = [camera, windowObject];
