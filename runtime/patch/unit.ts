import type { Place } from "../errors.ts";
import type { Inlet, Outlet } from "./ports.ts";

/** Where a box is written. An edit may move it, and the object itself stands for the box from edit to edit. */
export interface Site {
  place: Place;
  text: string;
}

/** Whatever stands between brackets: an object, or a patch that is used as one. */
export interface Unit {
  readonly site: Site;
  readonly inlets: readonly Inlet[];
  readonly outlets: readonly Outlet[];
}

/** A unit that is not a patch. Until it is opened, it has touched nothing outside itself. */
export interface Leaf extends Unit {
  /** False once it has released something that it cannot take back. */
  readonly canServe: boolean;
  /** After `close`, it goes on from where it stopped. */
  open(): void;
  load(): void;
  close(): void;
}
