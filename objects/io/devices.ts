// Boxes that wrap a camera or a window.
import { defineObject, isBang, textOf } from "../../runtime/index.ts";
import { reading, writing } from "./files.ts";

export const camera = defineObject({
  name: "#camera",
  summary: "An #in for a camera: the first one, or that of a number or a path.",
  details: "It opens the videodev format when the first message comes.",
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
    const start = (): void =>
      void (port.current ?? port.open(["videodev", typeof device === "number" ? `/dev/video${device}` : device]));
    return {
      messages: handlers.messages,
      anything(message) {
        start();
        if (isBang(message)) handlers.bang?.();
        else handlers.anything?.(message);
      },
    };
  },
});

export const windowObject = defineObject({
  name: "#window",
  summary: "An #out window that 1 at inlet 1 opens and 0 closes. While it is closed, it drops its grids.",
  example: { send: "2 2 3 # 0", gives: [] },
  usage: "[title]",
  args: "any",
  create(box) {
    const { port, handlers } = writing(box);
    const toggle = (isOpen: number): void => {
      if (isOpen === 0) port.close();
      else if (!port.current) {
        port.open(["window"]);
        if (box.args.length > 0) handlers.anything?.({ selector: "title", atoms: [box.args.map(textOf).join(" ")] });
      }
    };
    return [{ ...handlers, grid: (frame) => port.current && handlers.grid?.(frame) }, { float: toggle }];
  },
});
