// `#in x11`.
import { type Atom, allocateBytes, atomOf, attempt, axis, fail, Grid, select } from "../../../../runtime/index.ts";
import { checkPictureSize } from "../../../../runtime/picture/index.ts";
import type { Reader } from "../../../io/format.ts";
import { Remote } from "../../../io/thread/remote.ts";
import { unpacked } from "../pixels.ts";
import { SIZE } from "../window.ts";
import { parseAddress } from "./address.ts";
import type { Capture } from "./capture.ts";

/** What lies off the screen or outside the window is black. */
function pictureOf({ size, area, pixels, layout, palette }: Capture): Grid {
  const bytes = allocateBytes(pixels.length);
  bytes.set(pixels);
  const colours = palette && Grid.of([palette.length / 3, 3], palette);
  const seen = unpacked(bytes, [area.rows, area.columns], layout, colours);
  return select(
    seen,
    [area.y, area.x].map((start, dim) => axis(size[dim], { start: 0 - start, edge: "zero" })),
  );
}

export function captureReader(args: readonly Atom[]): Reader {
  const address = parseAddress(args);
  const remote = new Remote("capture");
  attempt("cannot open x11", () => remote.first("open", address));
  let size: readonly number[] | undefined;
  const reader = {
    position: 0,
    canRewind: false,
    read() {
      const capture = attempt("cannot capture", () => remote.call("take", size));
      reader.position++;
      return pictureOf(capture);
    },
    seek: () => fail("cannot seek in a screen"),
    close: () => remote.close(),
    messages: {
      out_size(atoms: readonly Atom[]) {
        const wanted = SIZE.parse("out_size", atomOf(atoms));
        checkPictureSize(...wanted);
        size = wanted;
      },
    },
  };
  return reader;
}
