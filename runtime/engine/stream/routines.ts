// Turns a routine into terms.
import type { Expression, Routine } from "../routine.ts";
import { LANE_OF } from "../storage.ts";
import { TERMS } from "./arithmetics.ts";
import { convert } from "./casts.ts";
import { type Picture, readBetween } from "./reads.ts";
import { NotStreamable, type Term } from "./terms.ts";

export interface RoutineOperands {
  setting(index: number): Term;
  input(index: number, channel: number): Term;
  picture(index: number): Picture;
}

export function lowerRoutine(routine: Routine, given: RoutineOperands): Term[] {
  const terms: Term[] = [];
  const termOf = ({ id }: Expression): Term => terms[id];
  const lowered = ({ type, action, operands }: Expression): Term => {
    const x = TERMS[type];
    const [a, b, c] = operands.map(termOf);
    switch (action.kind) {
      case "number":
        return x.wrap(x.of(action.value));
      case "setting":
        return given.setting(action.index);
      case "input":
        return convert(given.input(action.index, action.channel), LANE_OF[type]);
      case "op":
        return x.wrap(action.operator.formula(x, a, b));
      case "choose":
        return x.choose(a, b, c);
      case "cast":
        return convert(a, LANE_OF[type]);
      case "sample":
        return readBetween(given.picture(action.picture), action.edge, a, b, type)[action.channel];
      default:
        throw new NotStreamable();
    }
  };
  for (const expression of routine.body) terms[expression.id] = lowered(expression);
  return routine.results.map(termOf);
}
