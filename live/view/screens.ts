// What the patch shows in the view. Showing a picture only notes it: the work is done for the frames that a page takes.

import { asShown } from "../../formats/devices/windows/window.ts";
import type { Owner, Writer } from "../../formats/io/format.ts";
import { type Atom, axis, Grid, isSelected, type Selected, select, textOf } from "../../runtime/index.ts";
import { ObjectBox } from "../../runtime/patch/box.ts";
import type { Look } from "../../runtime/patch/face.ts";
import type { Instance } from "../../runtime/patch/instance.ts";
import type { Origin } from "../../runtime/patch/problems.ts";
import type { Unit } from "../../runtime/patch/unit.ts";
import { idOf, lookOf } from "../drawing/scene-of.ts";
import type { Show } from "../session/journal.ts";
import type { InputEvent } from "./protocol.ts";

/** The pixels that a page has for a picture. */
export type Room = readonly [rows: number, columns: number];

/** A window or a `#peephole`. */
export interface Screen {
  id: number;
  title: string;
  picture: Grid | undefined;
  isFullscreen?: boolean;
  /** For a page that has not said how much room it has. */
  readonly room?: Room;
  /** Takes an event whose first two atoms are a pixel of the picture. */
  tell(event: Selected): void;
}

/** The longest side that is sent to a page which has not said how much room it has. */
const DEFAULT_SIDE = 1920;
const CAMERA_SETTINGS = ["brightness", "hue", "colour", "contrast", "whiteness"];

/** A picture as RGB bytes, thinned out by the largest whole step at which it still fills the room. */
export function bytesToShow(picture: Grid, room?: Room): Grid {
  const [rows, columns] = picture.dims;
  const step = room
    ? Math.floor(Math.max(rows / room[0], columns / room[1]))
    : Math.ceil(Math.max(rows, columns) / DEFAULT_SIDE);
  // Another page may want the same frame, so the whole of it is computed only once.
  if (step <= 1) return asShown(picture.computed(), { depth: 8 }).cast("uint8");
  const thinned = select(
    picture,
    [0, 1].map((dim) => axis(Math.ceil(picture.dims[dim] / step), { step })),
  );
  return asShown(thinned, { depth: 8 }).cast("uint8");
}

/** An event of a page, in the pixels of a screen's picture. */
export function messageOf({ kind, y, x, buttons, key }: InputEvent, screen?: Screen): Selected {
  const [rows, columns] = screen?.picture?.dims ?? [1, 1];
  return { selector: kind, atoms: [Math.floor(y * rows), Math.floor(x * columns), buttons, ...(key ? [key] : [])] };
}

export const peepholesIn = (tree: Instance): ObjectBox[] =>
  tree.leaves().filter((leaf): leaf is ObjectBox => leaf instanceof ObjectBox && lookOf(leaf)?.kind === "screen");

export class Screens {
  #windows: Screen[] = [];
  /** The windows that have opened in this very turn, and so in the edit that is under way, if one is. */
  readonly #newcomers: Screen[] = [];
  readonly #pictures = new WeakMap<Origin, Grid>();
  readonly #settings = new WeakMap<Origin, Record<string, number>>();

  /** Called when a screen has a new picture. */
  onPicture: () => void = () => {};

  readonly show: Show = (origin, message) => {
    if (message instanceof Grid) {
      this.#pictures.set(origin, message);
      this.onPicture();
    } else if (isSelected(message) && CAMERA_SETTINGS.includes(message.selector))
      this.#settings.set(origin, { ...this.#settings.get(origin), [message.selector]: Number(message.atoms[0]) });
  };

  readonly openWindow = (owner: Owner): Writer => {
    const screen: Screen = {
      id: idOf({}),
      title: "",
      picture: undefined,
      tell: (event) => owner.react(() => owner.emit(event)),
    };
    this.#windows.push(screen);
    this.#newcomers.push(screen);
    queueMicrotask(() => this.#newcomers.splice(0));
    return {
      write: (picture) => {
        screen.picture = picture;
        this.onPicture();
      },
      close: () => this.#close(screen),
      messages: {
        title(atoms) {
          screen.title = atoms.map(textOf).join(" ");
        },
        fullscreen([flag]) {
          screen.isFullscreen = flag !== 0;
        },
      },
    };
  };

  /** A camera has no face, so its look is made from the settings that it showed as it opened. */
  readonly lookOf = (unit: Unit): Look | undefined => {
    const settings = this.#settings.get(unit.site);
    return lookOf(unit) ?? (settings && { kind: "camera", settings });
  };

  /** The windows, and then the screens of these peepholes. */
  all(peepholes: readonly ObjectBox[]): Screen[] {
    return [...this.#windows, ...peepholes.flatMap((box) => this.#peephole(box) ?? [])];
  }

  /** A window that an edit puts in the place of another takes over its rank and its picture, so the projector stays on it. */
  #close(screen: Screen): void {
    const index = this.#newcomers.indexOf(screen);
    const [heir] = this.#newcomers.splice(Math.max(0, index), 1);
    if (heir && index < 0) Object.assign(heir, { id: screen.id, picture: heir.picture ?? screen.picture });
    const successor = index < 0 && heir ? [heir] : [];
    this.#windows = this.#windows.flatMap((each) => (each === screen ? successor : each === heir ? [] : each));
  }

  #peephole(box: ObjectBox): Screen | undefined {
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
      room: [2 * look.height, 2 * look.width],
      tell: ({ selector, atoms }) => box.react(() => box.deliver(0, { selector, atoms: atoms.map(scaled) })),
    };
  }
}
