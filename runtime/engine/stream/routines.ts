// Turns a routine into terms.
import type { Expression, Repeat, Routine } from "../routine.ts";
import { LANE_OF, LANES, type Lane, UNBOUNDED } from "../storage.ts";
import { TERMS } from "./arithmetics.ts";
import { convert } from "./casts.ts";
import { type Picture, readBetween } from "./sampling.ts";
import {
  domainOf,
  type Form,
  isUniform,
  limited,
  makeTerm,
  NotStreamable,
  type RepeatForm,
  type Term,
  VARIES,
} from "./terms.ts";

export interface RoutineOperands {
  setting(index: number): Term;
  input(index: number, channel: number): Term;
  picture(index: number): Picture;
}

const ofLane = (form: Form, lane: Lane, varies: number, operands: Term[] = []): Term =>
  makeTerm({ form, domain: domainOf(lane), operands, depth: 1, varies, bounds: () => LANES[lane].range });

/** The term of a repeat. Its operands are all that its body reads from outside. */
function repeatTerm(form: RepeatForm): Term {
  const { times, turn, first, exits, next } = form;
  const scope = turn.varies;
  const reached = new Set([
    times,
    ...first,
    ...exits.flatMap(({ condition, values }) => [condition, ...values]),
    ...next,
  ]);
  let varies = 0;
  for (const term of reached) {
    varies |= term.varies & (scope - 1);
    const isInside = (term.varies & scope) !== 0;
    // These need a kernel of their own.
    if (term.domain === "i64" || (isInside && term.form.kind === "recall")) throw new NotStreamable();
    if (isInside) for (const operand of term.operands) reached.add(operand);
  }
  // What is the same everywhere is computed for one row.
  if ((varies & ~VARIES.MOVES) === 0) varies |= VARIES.COLUMN;
  const operands = [...reached].filter((term) => !(term.varies & scope) && !isUniform(term));
  return makeTerm({ form, domain: "int", operands, depth: 1, varies, follows: [...reached], bounds: () => UNBOUNDED });
}

export function lowerRoutine(routine: Routine, given: RoutineOperands): Term[] {
  const terms: Term[] = [];
  const termOf = ({ id }: Expression): Term => terms[id];

  const lowerRepeat = (repeat: Repeat, [times, ...first]: Term[]): Term => {
    const variable = (lane: Lane): Term => ofLane({ kind: "variable" }, lane, repeat.turn.scopes * VARIES.TURN);
    const turn = variable("u16");
    terms[repeat.turn.id] = convert(turn, "f32");
    for (const { id, type } of repeat.carried) terms[id] = variable(LANE_OF[type]);
    lowerAll(repeat.body);
    const exits = repeat.exits.map((exit) => ({ condition: termOf(exit.condition), values: exit.values.map(termOf) }));
    const [carried, next] = [repeat.carried.map(termOf), repeat.next.map(termOf)];
    const term = repeatTerm({ kind: "repeat", times, turn, carried, first, exits, next });
    for (const [index, { id, type }] of repeat.results.entries())
      terms[id] = ofLane({ kind: "result", index }, LANE_OF[type], 0, [term]);
    return term;
  };

  const lowered = ({ id, type, action, operands }: Expression): Term => {
    const x = TERMS[type];
    const [a, b, c] = operands.map(termOf);
    switch (action.kind) {
      case "number":
        return x.wrap(x.of(action.value));
      case "setting":
        return limited(given.setting(action.index), action.limit);
      case "input":
        return convert(given.input(action.index, action.channel), LANE_OF[type]);
      case "op":
        return x.wrap(action.operator.definition(x, a, b));
      case "choose":
        return x.choose(a, b, c);
      case "cast":
        return convert(a, LANE_OF[type]);
      case "sample":
        return readBetween(given.picture(action.picture), action.edge, a, b, type)[action.channel];
      case "variable":
        return terms[id];
      case "repeat":
        return lowerRepeat(action, operands.map(termOf));
    }
  };

  const lowerAll = (body: readonly Expression[]): void => {
    for (const expression of body) terms[expression.id] = lowered(expression);
  };
  lowerAll(routine.body);
  return routine.results.map(termOf);
}
