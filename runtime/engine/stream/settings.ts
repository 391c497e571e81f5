// How a plan sees the settings and lines of a recipe: as constants, or as values that it reads again for each frame.
import { dequal } from "dequal";
import type { Scalar } from "../../numbers/types.ts";
import { heldBy, type Node } from "../node.ts";
import { bytesOf, LANE_OF } from "../storage.ts";
import { MAX_PLANES, type Survey } from "./survey.ts";
import { forgetMovingTables } from "./tables.ts";
import { assume, constant, domainOf, limited, type Term, type Updates, uniform } from "./terms.ts";

export function haveSameValues(a: Node, b: Node): boolean {
  const first = heldBy(a);
  const second = heldBy(b);
  if (first === second) return true;
  // A setting that is remembered may be the picture of an earlier file, whose memory a batch has freed.
  if (first.values.length !== second.values.length) return false;
  if (a.size > MAX_PLANES) return first.lane === second.lane && dequal(bytesOf(first.values), bytesOf(second.values));
  // Asking for the bytes of a small array would move it out of the heap.
  for (let i = 0; i < a.size; i++) if (!Object.is(first.values[i], second.values[i])) return false;
  return true;
}

const isZero = (value: Scalar): boolean => Object.is(value, 0) || value === 0n;

/** Relying on this spares a loop its tests for infinity and NaN. A setting that passes it costs a new plan. */
const USUAL_LIMIT = 2 ** 32;

/** A setting's slot is its index in `Survey.settings`. */
export class Settings {
  readonly updates: Updates = [];
  /** The slots that may change without a new plan. */
  readonly moving: ReadonlySet<number>;
  /** The recipe of the frame in hand. It is dropped afterwards, so that a plan keeps no picture alive. */
  #survey: Survey | undefined;
  readonly #planned: Node[];
  readonly #earlier: readonly Node[];

  /** `earlier` has the settings of the frame before. */
  constructor(survey: Survey, moving: ReadonlySet<number>, earlier: readonly Node[]) {
    this.#survey = survey;
    this.#planned = [...survey.settings];
    this.#earlier = earlier;
    this.moving = moving;
  }

  /** Takes the values of a frame, and says whether the plan is right for them. */
  accepts(survey: Survey): boolean {
    const planned = this.#planned;
    for (let slot = 0; slot < planned.length; slot++) {
      const given = survey.settings[slot];
      if (given === planned[slot] || this.moving.has(slot)) continue;
      if (!haveSameValues(given, planned[slot])) return false;
      planned[slot] = given;
    }
    this.#survey = survey;
    forgetMovingTables();
    const { updates } = this;
    for (let i = 0; i < updates.length; i++)
      if (updates[i]() === false) {
        this.release();
        return false;
      }
    return true;
  }

  release(): void {
    this.#survey = undefined;
  }

  /** A node of the frame in hand, by its index in the survey. */
  node(index: number): Node {
    return (this.#survey as Survey).nodes[index];
  }

  /** The values in a slot, in the frame in hand. */
  values(slot: number): ArrayLike<Scalar> {
    return heldBy((this.#survey as Survey).settings[slot]).values;
  }

  /** A uniform term for each value in a slot. */
  terms(slot: number): Term[] {
    const { type, size } = this.#planned[slot];
    const domain = domainOf(LANE_OF[type]);
    return Array.from({ length: size }, (_, i) => {
      const read = (): Scalar => this.values(slot)[i];
      if (!this.moving.has(slot)) return constant(read(), domain);
      const term = limited(uniform(domain, read, this.updates), USUAL_LIMIT);
      // The zeros of a matrix or a kernel usually stay while the rest moves.
      const wasZero = size > 1 && isZero(heldBy(this.#earlier[slot]).values[i]);
      return wasZero && assume([term], () => isZero(term.value)) ? constant(term.value, domain) : term;
    });
  }

  /** For a term that reads a slot's values by itself: a moving term to follow, if the slot moves. */
  markers(slot: number): Term[] {
    return this.moving.has(slot) ? [uniform("int", () => 0, this.updates)] : [];
  }
}
