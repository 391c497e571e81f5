import type { Place } from "../errors.ts";
import type { Inlet, Outlet } from "./ports.ts";

/** Where a box is written. An edit updates the fields, so the `Site` object is the box's identity across edits. */
export interface Site {
  place: Place;
  text: string;
  readonly usedAt?: Site;
}

/** Whatever stands between brackets: an object, or a patch that is used as one. */
export interface Unit {
  readonly site: Site;
  readonly inlets: readonly Inlet[];
  readonly outlets: readonly Outlet[];
}

/** A unit that is not a patch. Until it is opened, it has touched nothing outside itself. */
export interface Leaf extends Unit {
  /** Whether an edit or an undo may reuse the leaf: false once it has closed a file or a device. */
  readonly canServe: boolean;
  /** Lets the leaf act on the world. After `close`, this restarts the clocks that were pending. */
  open(): void;
  load(): void;
  close(): void;
}
