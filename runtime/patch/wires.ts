// The leaves that are not objects.
import type { Atom } from "../language/atoms.ts";
import type { BoxModel, PatchModel } from "../language/model.ts";
import { LIMITS } from "../limits.ts";
import { isSelected, type Message } from "./message.ts";
import { Inlet, Outlet } from "./ports.ts";
import type { Session } from "./session.ts";
import type { Leaf, Site } from "./unit.ts";

class Stateless implements Leaf {
  readonly canServe = true;
  readonly site: Site;
  inlets: readonly Inlet[] = [];
  outlets: readonly Outlet[] = [];

  constructor(site: Site) {
    this.site = site;
  }

  open(): void {}
  load(): void {}
  close(): void {}
}

/** `[inlet]` and `[outlet]` are each a wire with one end inside the patch and one outside. */
export class Boundary extends Stateless {
  /** Takes the `param` messages to the patch, and says whether it did. */
  takeParam: ((atoms: readonly Atom[]) => boolean) | undefined;

  constructor(site: Site, session: Session) {
    super(site);
    const outlet = new Outlet(session, true);
    this.outlets = [outlet];
    const receive = (message: Message): void => {
      const isParam = this.takeParam !== undefined && isSelected(message) && message.selector === "param";
      if (!isParam || !this.takeParam?.(message.atoms)) outlet.send(message);
    };
    this.inlets = [new Inlet(session, site, receive)];
  }
}

/** Stands for a box that cannot be built. It does nothing, and has as many ports as its cords need. */
export class Placeholder extends Stateless {
  constructor(site: Site, session: Session, box: BoxModel, { cords, sends }: PatchModel) {
    super(site);
    const count = (ports: readonly { box: BoxModel; index: number }[]): number => {
      const last = ports.reduce((most, port) => (port.box === box ? Math.max(most, port.index) : most), 0);
      return Math.min(last + 1, LIMITS.ports);
    };
    const ins = [...cords, ...sends].map(({ to }) => to);
    const outs = cords.map(({ from }) => from);
    this.inlets = Array.from({ length: count(ins) }, () => new Inlet(session, site, () => {}));
    this.outlets = Array.from({ length: count(outs) }, () => new Outlet(session, true));
  }
}
