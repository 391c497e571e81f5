// What the patch shows in the view. Showing a picture only notes it: the work is done for the frames that a page takes.
import type { Host, Writer } from "../../formats/index.ts";
import { asShown } from "../../formats/windows/window.ts";
import { type Atom, axis, Grid, isSelected, type Selected, select, textOf } from "../../runtime/index.ts";
import type { ObjectBox } from "../../runtime/patch/box.ts";
import type { Look } from "../../runtime/patch/face.ts";
import type { Origin } from "../../runtime/patch/problems.ts";
import type { Unit } from "../../runtime/patch/unit.ts";
import type { Show } from "../live/journal.ts";
import { idOf, lookOf } from "../text/drawing/scene-of.ts";

export interface Screen {
  readonly id: number;
  title: string;
  picture: Grid | undefined;
  /** The most pixels along a side that are worth sending. */
  readonly detail: number;
  /** Takes an event whose first two atoms are a pixel of the picture. */
  tell(event: Selected): void;
}

const FULL_DETAIL = 1920;
const CAMERA_SETTINGS = ["brightness", "hue", "colour", "contrast", "whiteness"];

/** A picture as RGB bytes, thinned out to at most `detail` pixels along a side. */
export function bytesToShow(picture: Grid, detail: number): Grid {
  const step = Math.ceil(Math.max(picture.dims[0], picture.dims[1]) / detail);
  const thinned = select(
    picture,
    [0, 1].map((dim) => axis(Math.ceil(picture.dims[dim] / step), { step })),
  );
  return asShown(thinned, { depth: 8 }).cast("uint8");
}

export class Screens {
  readonly windows = new Set<Screen>();
  readonly #pictures = new WeakMap<Origin, Grid>();
  readonly #settings = new WeakMap<Origin, Record<string, number>>();

  readonly show: Show = (origin, message) => {
    if (message instanceof Grid) this.#pictures.set(origin, message);
    else if (isSelected(message) && CAMERA_SETTINGS.includes(message.selector))
      this.#settings.set(origin, { ...this.#settings.get(origin), [message.selector]: Number(message.atoms[0]) });
  };

  readonly openWindow = (host: Host): Writer => {
    const screen: Screen = {
      id: idOf({}),
      title: "",
      picture: undefined,
      detail: FULL_DETAIL,
      tell: (event) => host.react(() => host.emit(event)),
    };
    this.windows.add(screen);
    return {
      write(picture) {
        screen.picture = picture;
      },
      close: () => void this.windows.delete(screen),
      messages: {
        title(atoms) {
          screen.title = atoms.map(textOf).join(" ");
        },
      },
    };
  };

  /** A camera tells its settings when it has opened, and so has no face of its own. */
  readonly lookOf = (unit: Unit): Look | undefined => {
    const settings = this.#settings.get(unit.site);
    return lookOf(unit) ?? (settings && { kind: "camera", settings });
  };

  peephole(box: ObjectBox): Screen | undefined {
    const look = lookOf(box);
    if (look?.kind !== "screen") return undefined;
    const picture = this.#pictures.get(box.site);
    // The box scales positions from its own size to the picture's, so it is given the middle of the pixel in those terms.
    const scale = picture ? Math.max(picture.dims[0] / look.height, picture.dims[1] / look.width) : 1;
    const scaled = (atom: Atom, i: number): Atom => (i < 2 ? (Number(atom) + 0.5) / scale : atom);
    return {
      id: idOf(box.site),
      title: box.site.text,
      picture,
      detail: Math.min(FULL_DETAIL, 3 * Math.max(look.height, look.width)),
      tell: ({ selector, atoms }) => box.react(() => box.deliver(0, { selector, atoms: atoms.map(scaled) })),
    };
  }
}
