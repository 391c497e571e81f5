// Finds the plan for a frame. A recipe is first planned with its settings as constants. A setting that then changes
// becomes an argument of a second plan, and turns back into a constant once it has stood still.
import { Lender } from "../loans.ts";
import type { Node } from "../node.ts";
import { makePlan, type Plan, type Target } from "./plan.ts";
import { dropPlan } from "./run.ts";
import { haveSameValues, Settings } from "./settings.ts";
import type { Survey } from "./survey.ts";

const MAX_SHAPES = 128;
const MAX_PLANS_OF_A_SHAPE = 12;
/** After this many frames without a change, a setting stands still. */
export const STILL_FRAMES = 240;

const workOf = ({ passes }: Plan): number => passes.reduce((sum, pass) => sum + (pass.isKept ? 0 : pass.work), 0);

/** The plans of recipes that differ only in their values, and the history of their settings. */
export class Shape {
  readonly lender = new Lender();
  /** The fastest first. */
  #plans: Plan[] = [];
  readonly #lastUse = new Map<Plan, number>();
  readonly #target: Target;
  #uses = 0;
  #isCareful = false;
  /** Frames that a plan without moving settings serves are not counted, since they may come from another box. */
  #frame = 0;
  #latest: readonly Node[];
  readonly #changedAt = new Map<number, number>();

  constructor({ settings }: Survey, target: Target) {
    this.#target = target;
    this.#latest = settings;
  }

  /** The plan has accepted the survey's settings, which the caller must release. */
  planFor(survey: Survey): Plan {
    let plan = this.#plans.find(({ settings }) => settings.accepts(survey));
    if (!plan || plan.couldKeep || plan.settings.moving.size > 0) {
      const earlier = this.#latest;
      this.#note(survey.settings);
      const isMoving = (slot: number): boolean => this.#frame - (this.#changedAt.get(slot) ?? -Infinity) < STILL_FRAMES;
      const moving = new Set([...(plan?.settings.moving ?? this.#changedAt.keys())].filter(isMoving));
      if (!plan || plan.couldKeep || moving.size < plan.settings.moving.size) {
        plan?.settings.release();
        if (plan?.couldKeep) this.#drop(plan);
        const settings = new Settings(survey, moving, earlier);
        // Keeping terms is a waste for a recipe that runs once.
        plan = makePlan({
          nodes: survey.nodes,
          settings,
          ...this.#target,
          mayKeep: this.#uses > 0,
          isCareful: this.#isCareful,
        });
        this.#add(plan);
      }
    }
    this.#lastUse.set(plan, ++this.#uses);
    return plan;
  }

  dropAll(): void {
    for (const plan of this.#plans) this.#drop(plan);
  }

  /** From now on, its loops compute the rare cases too. */
  becomeCareful(): void {
    this.#isCareful = true;
    this.dropAll();
  }

  #note(settings: readonly Node[]): void {
    this.#frame++;
    for (let slot = 0; slot < settings.length; slot++)
      if (!haveSameValues(settings[slot], this.#latest[slot])) this.#changedAt.set(slot, this.#frame);
    this.#latest = settings;
  }

  #add(plan: Plan): void {
    const [stalest] = [...this.#lastUse].sort(([, a], [, b]) => a - b);
    if (this.#plans.length >= MAX_PLANS_OF_A_SHAPE) this.#drop(stalest[0]);
    this.#plans = [...this.#plans, plan].sort(
      (a, b) => a.settings.moving.size - b.settings.moving.size || workOf(a) - workOf(b),
    );
  }

  #drop(plan: Plan): void {
    this.#plans = this.#plans.filter((each) => each !== plan);
    this.#lastUse.delete(plan);
    dropPlan(plan);
  }
}

/** In the order of their last use. */
const shapes = new Map<string, Shape>();

export function shapeOf(survey: Survey, target: Target): Shape {
  const key = `${target.machine.simd}${target.lane}${target.aside}${survey.key}`;
  const shape = shapes.get(key) ?? new Shape(survey, target);
  shapes.delete(key);
  shapes.set(key, shape);
  if (shapes.size > MAX_SHAPES) {
    const [[stalestKey, stalest]] = shapes;
    stalest.dropAll();
    shapes.delete(stalestKey);
  }
  return shape;
}
