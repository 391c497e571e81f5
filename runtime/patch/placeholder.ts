import type { BoxModel, PatchModel } from "../language/model.ts";
import { LIMITS } from "../limits.ts";
import type { Unit } from "./box.ts";
import { Inlet, Outlet } from "./ports.ts";
import type { Session } from "./session.ts";

/** Stands for a box that cannot be built. It does nothing, and has as many ports as its cords need. */
export function placeholder(box: BoxModel, { cords }: PatchModel, session: Session): Unit {
  const count = (end: "from" | "to"): number => {
    const last = cords.reduce((most, cord) => (cord[end].box === box ? Math.max(most, cord[end].index) : most), 0);
    return Math.min(last + 1, LIMITS.ports);
  };
  return {
    inlets: Array.from({ length: count("to") }, () => new Inlet(session, box, () => {})),
    outlets: Array.from({ length: count("from") }, () => new Outlet(session, true)),
    load() {},
    close() {},
  };
}
