// The grid primitive that computes each pixel by a routine: a formula that may repeat, and read pictures anywhere.
import type { Edge } from "../engine/axis.ts";
import { derive } from "../engine/compute.ts";
import { Node } from "../engine/node.ts";
import type { Action, Exit, Expression, Routine } from "../engine/routine.ts";
import { allocate, hold, LANE_OF, type Scalars } from "../engine/storage.ts";
import { fail } from "../errors.ts";
import { arithmeticOf } from "../numbers/arithmetic.ts";
import { combinerFor } from "../numbers/operators.ts";
import { type GridType, isFloat } from "../numbers/types.ts";
import { checkDims, showDims } from "./dims.ts";
import { Grid } from "./grid.ts";
import { broadcast } from "./rearrange.ts";

export type { Expression, Routine };

/** The most turns that a repeat takes, whatever its count says. */
export const MAX_TURNS = 10_000;
const MAX_NESTING = 8;
const MAX_EXPRESSIONS = 20_000;

/** A plain number takes the type of the expression that it meets. */
type Operand = Expression | number;

/** Makes a pixel leave the repeat where the condition is not 0, with these values as its results. */
export type Until = (condition: Expression, values: readonly Operand[]) => void;

/** Gives the values for the next turn. `turn` is a float32 that counts from 0. */
export type Turn = (carried: readonly Expression[], turn: Expression, until: Until) => readonly Operand[];

const scopesOf = (expressions: readonly Expression[]): number =>
  expressions.reduce((scopes, expression) => scopes | expression.scopes, 0);

/** Writes a routine. An expression that is asked for twice is made once, outside every repeat that it can be. */
export class Tracer {
  /** The routine's body, and that of each repeat that is being written. */
  readonly #bodies: Expression[][] = [[]];
  readonly #known = new Map<string, Expression>();
  #size = 0;

  number(value: number, type: GridType = "float32"): Expression {
    return this.#once(`number ${Object.is(value, -0) ? "-0" : value}`, type, { kind: "number", value }, []);
  }

  /** A number that is given anew for each frame. Each index has one type. */
  setting(index: number, type: GridType = "float32", limit = Infinity): Expression {
    return this.#once(`setting ${index}`, type, { kind: "setting", index, limit }, []);
  }

  /** A channel of an input, converted to a type as by a cast. */
  input(index: number, channel = 0, type: GridType = "float32"): Expression {
    return this.#once(`input ${index} ${channel}`, type, { kind: "input", index, channel }, []);
  }

  op(name: string, a: Expression, b: Operand = 0): Expression {
    const operator = combinerFor(name, a.type);
    return this.#once(name, a.type, { kind: "op", operator }, [a, operator.isUnary ? a : this.#typed(b, a.type)]);
  }

  /** Where the condition is not 0, `yes`, and elsewhere `no`. All three have one type. */
  choose(condition: Expression, yes: Operand, no: Operand): Expression {
    const { type } = condition;
    return this.#once("choose", type, { kind: "choose" }, [condition, this.#typed(yes, type), this.#typed(no, type)]);
  }

  cast(a: Expression, type: GridType): Expression {
    return a.type === type ? a : this.#once("cast", type, { kind: "cast" }, [a]);
  }

  /** A channel of a picture as `sample` of sampling.ts reads it. It is rounded only if `type` is an integer type. */
  sample(picture: number, edge: Edge, y: Expression, x: Expression, channel: number, type: GridType): Expression {
    if (!isFloat(y.type)) fail(`expected float positions, got ${y.type}`);
    const action = { kind: "sample", picture, edge, channel } as const;
    return this.#once(`sample ${picture} ${edge} ${channel}`, type, action, [y, this.#typed(x, y.type)]);
  }

  /** Takes at most `count` turns, which must be the same for every pixel. Gives the values that each pixel ends with. */
  repeat(count: Operand, first: readonly Operand[], takeTurn: Turn): Expression[] {
    const scope = 1 << (this.#bodies.length - 1);
    if (this.#bodies.length > MAX_NESTING) fail(`repeats lie more than ${MAX_NESTING} deep within one another`);
    const turns = this.op("min", this.op("max", this.#typed(count, "float32"), 0), MAX_TURNS);
    const initial = first.map((value) => (typeof value === "number" ? this.number(value) : value));
    const operands = [this.cast(turns, "int32"), ...initial];
    const variable = (type: GridType, scopes: number): Expression => this.#make(type, { kind: "variable" }, [], scopes);
    const likeInitial = (values: readonly Operand[]): Expression[] =>
      initial.map(({ type }, i) => this.#typed(values[i], type));
    const carried = initial.map(({ type }) => variable(type, scope));
    const turn = variable("float32", scope);
    const exits: Exit<Expression>[] = [];
    const body: Expression[] = [];
    this.#bodies.push(body);
    const until: Until = (condition, values) => void exits.push({ condition, values: likeInitial(values) });
    const next = likeInitial(takeTurn(carried, turn, until));
    this.#bodies.pop();
    const read = [...operands, ...next, ...exits.flatMap(({ condition, values }) => [condition, ...values])];
    const scopes = scopesOf([...read, ...body]) & (scope - 1);
    const results = initial.map(({ type }) => variable(type, scopes));
    this.#place(this.#make("int32", { kind: "repeat", turn, carried, body, exits, next, results }, operands, scopes));
    return results;
  }

  /** @internal */
  finish(id: number, results: readonly Expression[]): Routine {
    return {
      id,
      body: this.#bodies[0],
      results: results.map((r) => this.#typed(r, results[0].type)),
      size: this.#size,
    };
  }

  #typed(value: Operand, type: GridType): Expression {
    if (typeof value === "number") return this.number(value, type);
    return value.type === type ? value : fail(`cannot combine ${type} with ${value.type}`);
  }

  #make(type: GridType, action: Action, operands: readonly Expression[], scopes: number): Expression {
    if (this.#size >= MAX_EXPRESSIONS) fail(`the formula is too large: it has more than ${MAX_EXPRESSIONS} steps`);
    return { id: this.#size++, type, action, operands, scopes };
  }

  #place(expression: Expression): void {
    this.#bodies[32 - Math.clz32(expression.scopes)].push(expression);
  }

  #once(name: string, type: GridType, action: Action, operands: readonly Expression[]): Expression {
    const key = `${type} ${name} ${operands.map(({ id }) => id)}`;
    const known = this.#known.get(key);
    if (known) return known;
    const expression = this.#make(type, action, operands, scopesOf(operands));
    this.#known.set(key, expression);
    this.#place(expression);
    return expression;
  }
}

let routines = 0;

/** `write` gives a pixel's channels, all of one type. Keep the routine: its plans are found by its identity. */
export function traceRoutine(write: (x: Tracer) => readonly Expression[]): Routine {
  const tracer = new Tracer();
  return tracer.finish(routines++, write(tracer));
}

export interface RoutineArguments {
  /** Each has dims [rows or 1, columns or 1, channels]. */
  readonly inputs?: readonly Grid[];
  readonly settings?: readonly number[];
  /** Each has dims [rows, columns, channels] of its own. */
  readonly pictures?: readonly Grid[];
}

/** The settings of each routine's last frame. One that is the very same node need not be compared with its plan's. */
const lastSettings = new WeakMap<Routine, Node[]>();

function settingNodes(routine: Routine, settings: readonly number[]): Node[] {
  const last = lastSettings.get(routine);
  const typeOf = (i: number): GridType =>
    routine.body.find(({ action }) => action.kind === "setting" && action.index === i)?.type ?? "float32";
  const nodes = settings.map((given, i) => {
    const type = last?.[i]?.type ?? typeOf(i);
    const value = arithmeticOf(type).of(given);
    if (last?.[i] && Object.is(last[i].held?.values[0], value)) return last[i];
    const values = allocate(LANE_OF[type], 1);
    (values as Scalars)[0] = value;
    return new Node([], type, hold(values));
  });
  lastSettings.set(routine, nodes);
  return nodes;
}

/** A grid of dims [rows, columns, results]. */
export function runRoutine(
  routine: Routine,
  [rows, columns]: readonly number[],
  { inputs = [], settings = [], pictures = [] }: RoutineArguments,
): Grid {
  const { type } = routine.results[0];
  const dims = checkDims([rows, columns, routine.results.length], type);
  const empty = rows * columns > 0 && pictures.find((picture) => picture.size === 0);
  if (empty) fail(`cannot index an empty grid, of dims ${showDims(empty.dims)}`);
  const spread = (input: Grid): Grid =>
    input.dims[0] === rows && input.dims[1] === columns ? input : broadcast(input, [rows, columns, input.dims[2]]);
  const operands = [...inputs.map(spread), ...pictures].map((grid) => grid.node);
  const step = { kind: "routine", routine, firstPicture: inputs.length } as const;
  return new Grid(derive(dims, type, step, operands, settingNodes(routine, settings)));
}
