// A patch's side of an X11 or SDL window, which the device thread keeps.
import { attempt, bytesOf, fail, type Grid } from "../../../runtime/index.ts";
import type { Owner } from "../../io/format.ts";
import { Remote } from "../../io/thread/remote.ts";
import { FrameExchange } from "./exchange.ts";
import type { PixelLayout } from "./look.ts";
import { packed } from "./pixels.ts";
import { type Display, MAX_SIDE } from "./window.ts";

export function screenDisplay<K extends "x11" | "sdl">(
  kind: K,
  owner: Owner,
  open: (remote: Remote<K>) => PixelLayout,
): Display {
  let loss: string | undefined;
  let exchange: FrameExchange | undefined;
  const remote = new Remote<"x11" | "sdl">(kind, (event) => {
    if ("selector" in event) owner.react(() => owner.emit(event));
    else if ("warning" in event) owner.warn(event.warning);
    else {
      loss = event.loss;
      release();
      owner.react(() => fail(event.loss));
    }
  });
  const layout = attempt(`cannot open ${kind}`, () => open(remote as Remote<K>));
  const release = owner.hold();
  return {
    get isLost() {
      return loss !== undefined;
    },
    show(picture: Grid) {
      const [rows, columns] = picture.dims;
      if (loss) fail(loss);
      if (Math.max(rows, columns) > MAX_SIDE)
        fail(`${columns} by ${rows} pixels are past a window's limit of ${MAX_SIDE} a side`);
      const bytes = packed(picture, layout);
      if (!exchange || exchange.capacity < bytes.size) {
        // Doubling keeps a picture that grows a little each frame from allocating each frame.
        exchange = FrameExchange.writing(Math.max(bytes.size, 2 * (exchange?.capacity ?? 0)));
        remote.tell("use", exchange.memory);
      }
      exchange.put(rows, columns, bytes.size, (pixels) => {
        const values = bytes.valuesIn(() => pixels);
        if (values !== pixels) pixels.set(bytesOf(values));
      });
      remote.tell("change", { size: [rows, columns] });
    },
    change: (look) => (loss ? fail(loss) : remote.tell("change", look)),
    close() {
      release();
      remote.close();
    },
  };
}
