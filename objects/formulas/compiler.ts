// Turns the statements of a formula into values, for several channels side by side, so that they can share a loop.
import { MAX_TURNS } from "../../runtime/grid/repeat.ts";
import { fail, isFloat, type Scalar } from "../../runtime/index.ts";
import { copyOf, Expressions, type Names, type Scope } from "./expressions.ts";
import { placed, type Statement, type Token } from "./parser.ts";
import { BY_PIXEL, type Exit, type Value } from "./values.ts";

/** The turns of repeats within one another, multiplied. */
const MAX_TURNS_IN_ALL = 100_000;

/** Where the compiler stands for one channel. */
interface Channel {
  readonly expressions: Expressions;
  readonly names: Names;
  readonly results: Value[];
  /** The repeat whose body this is. */
  readonly loop?: { readonly turnsInAll: Value; readonly carries: readonly string[]; readonly exits: Exit[] };
}

type Repeat = Statement & { kind: "repeat" };

function at<T>(token: Token, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw placed(error, token);
  }
}

function block(statements: readonly Statement[], channels: readonly Channel[]): void {
  for (const statement of statements)
    at(statement.token, () => {
      if (statement.kind !== "repeat") for (const channel of channels) simpleStatement(statement, channel);
      else if (!repeatTogether(statement, channels))
        for (const channel of channels) repeatTogether(statement, [channel]);
    });
}

const valuesOf = (carries: readonly string[], { expressions, names }: Channel): Value[] =>
  carries.map((name) => expressions.find(name, names) as Value);

function simpleStatement(statement: Statement, channel: Channel): void {
  const { token, value } = statement;
  const { expressions, names, results, loop } = channel;
  if (statement.kind === "function") expressions.define(token.text, statement.params, value, names);
  else if (statement.kind === "definition") {
    if (loop && token.text === "i") fail("i counts the turns of the repeat, and cannot be given a value");
    names.values.set(token.text, expressions.value(value, names));
  } else if (statement.kind === "until") {
    const { exits, carries } = loop ?? fail("until belongs inside a repeat");
    exits.push({ condition: expressions.value(value, names), values: valuesOf(carries, channel) });
  } else if (loop) fail("expected name = formula, until or repeat; a result belongs after the repeat");
  else results.push(expressions.value(value, names));
}

function checkedTurns(count: Scalar, around: Scalar): number {
  const turns = Math.max(0, Math.floor(Number(count))) || 0;
  if (turns > MAX_TURNS) fail(`repeat ${turns} is past the limit of ${MAX_TURNS} turns`);
  if (turns * Number(around) > MAX_TURNS_IN_ALL)
    fail(`repeats within one another take ${turns * Number(around)} turns, past the limit of ${MAX_TURNS_IN_ALL}`);
  return turns;
}

function countOf({ value }: Repeat, { expressions, names }: Channel, around: Value): Value {
  return at(value.token, () => {
    const count = expressions.count(value, names);
    if (count.varies !== 0)
      fail("the count of a repeat must be the same for all pixels and turns; give the greatest, and leave by until");
    return count.graph.number("turns", "float64", [count, around], checkedTurns);
  });
}

const namesDefinedIn = (body: readonly Statement[]): string[] =>
  body.flatMap((each) =>
    each.kind === "repeat" ? namesDefinedIn(each.body) : each.kind === "definition" ? each.token.text : [],
  );

const idsOf = (values: readonly Value[]): string => values.map(({ id }) => id).join();

/** For each key, the index of the first that is equal to it. */
const firstOfEach = (keys: readonly string[]): number[] => keys.map((key) => keys.indexOf(key));

/**
 * Makes one loop for all the channels, or gives false if they leave it at different times. Each name of each channel
 * has a slot, and slots that hold equal values are carried once. The body is compiled again until the slots that it
 * leaves equal, and their types, are those that it was given.
 */
function repeatTogether(statement: Repeat, channels: readonly Channel[]): boolean {
  const [{ expressions, names, loop: outer }] = channels;
  const { graph, literal } = expressions.scope;
  const around = outer?.turnsInAll ?? graph.constant(1);
  const [count, ...otherCounts] = channels.map((channel) => countOf(statement, channel, around));
  if (otherCounts.some((other) => other !== count)) return false;
  const level = names.turns.length + 1;
  const setByLoop = (name: string, type: Value["type"]): Value =>
    graph.value(`${name} of ${statement.token.from}`, type, { kind: "carried" }, [], { varies: BY_PIXEL, level });
  const turn = setByLoop("turn", "float32");
  const defined = new Set(namesDefinedIn(statement.body));
  const carries = [...defined].filter((name) => name !== "i" && expressions.find(name, names));
  const assign = (to: readonly Channel[], slots: readonly Value[]): void => {
    for (const [slot, value] of slots.entries())
      to[Math.floor(slot / carries.length)].names.values.set(carries[slot % carries.length], value);
  };
  // Doubles are for what is the same in all pixels.
  const inLoopType = (value: Value): Value => (isFloat(value.type) ? value.cast(graph.real) : value);
  let first = channels.flatMap((channel) => valuesOf(carries, channel)).map(inLoopType);
  let owners = firstOfEach(first.map(({ id }, slot) => `${slot % carries.length} ${id}`));
  for (;;) {
    const carried = owners.map((owner) => setByLoop(`slot ${owner}`, first[owner].type));
    const inner = channels.map((channel) => ({
      ...channel,
      names: copyOf({ ...channel.names, turns: [...names.turns, turn] }),
      loop: { turnsInAll: count.op("*", around), carries, exits: [] as Exit[] },
    }));
    for (const channel of inner) channel.names.values.set("i", turn.cast(inLoopType(literal(0)).type));
    assign(inner, carried);
    block(statement.body, inner);
    const [conditions, ...others] = inner.map(({ loop }) => loop.exits.map(({ condition }) => condition));
    if (others.some((other) => idsOf(other) !== idsOf(conditions))) return false;
    // The slots at each exit, and then at the end of the body.
    const ends = [
      ...conditions.map((_, exit) => inner.flatMap(({ loop }) => loop.exits[exit].values)),
      inner.flatMap((channel) => valuesOf(carries, channel)),
    ];
    // A whole number that is given a fraction in the loop has to start as one.
    const wider = first.map((value, slot) =>
      ends.some((end) => isFloat(end[slot].type)) ? value.cast(graph.real) : value,
    );
    const finer = firstOfEach(owners.map((owner, slot) => `${owner} ${idsOf(ends.map((end) => end[slot]))}`));
    const isSettled = idsOf(wider) === idsOf(first) && finer.join() === owners.join();
    first = wider;
    owners = finer;
    if (!isSettled) continue;
    const kept = [...new Set(owners)];
    const keptOf = (slots: readonly Value[]): Value[] => kept.map((slot) => slots[slot].cast(first[slot].type));
    const outcomes = graph.outcomes({
      level,
      count: count.cast("float32"),
      turn,
      first: keptOf(first),
      carried: keptOf(carried),
      next: keptOf(ends[conditions.length]),
      exits: conditions.map((test, exit) => ({
        condition: test.varies === 0 ? test.op("!=", 0).cast("float32") : test,
        values: keptOf(ends[exit]),
      })),
    });
    assign(
      channels,
      owners.map((owner) => outcomes[kept.indexOf(owner)]),
    );
    for (const name of ["i", ...defined]) expressions.ended.add(name);
    return true;
  }
}

/** For each scope, the value of each result. The scopes have one graph. */
export function compile(statements: readonly Statement[], ...scopes: Scope[]): Value[][] {
  const channels = scopes.map(
    (scope): Channel => ({
      expressions: new Expressions(scope),
      names: { values: new Map(), functions: new Map(), turns: [] },
      results: [],
    }),
  );
  block(statements, channels);
  return channels.map(({ results }) => results);
}
