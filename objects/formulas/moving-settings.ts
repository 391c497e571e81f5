// Lets a number setting take a formula of t and beat: [#osc "10 + 5 * sin(t)"].
import { type Box, causeOf, fail, type Grid, type ObjectClass } from "../../runtime/index.ts";
import { type Given, Setting } from "../../runtime/patch/settings.ts";
import { compile } from "./compiler.ts";
import { parseFormula } from "./parser.ts";
import { numbersOf } from "./running.ts";
import { type Frame, Graph } from "./values.ts";

/** A formula of time, where a setting would hold its value. */
export class MovingNumber {
  readonly #numbersIn: ReturnType<typeof numbersOf>;

  constructor(text: string) {
    const graph = new Graph("float32");
    const refuse = (): never => fail("the formula of a setting can read only t and beat");
    const scope = {
      graph,
      names: [],
      literal: graph.constant.bind(graph),
      named: refuse,
      inlet: refuse,
      pixel: refuse,
    };
    const [results] = compile(parseFormula(text), scope);
    if (results.length !== 1) fail(`expected one formula for a setting, got ${results.length}`);
    if (results[0].varies !== 0) fail("the formula of a setting cannot have rand or repeat; try noise(t)");
    this.#numbersIn = numbersOf(results);
  }

  at(session: Frame["session"]): number {
    return Number(this.#numbersIn({ session, inputs: [], size: [1, 1] })[0]);
  }
}

/** A word such as `wide` or `30dg` is a slip, which the setting's own error explains better. */
const isFormula = (given: Given): given is string =>
  typeof given === "string" && /[\s()+*/?<>]|\b(t|beat|pi)\b/.test(given);

function takesNumbers({ kind, initial }: Setting<unknown>): boolean {
  return typeof initial !== "boolean" && typeof initial !== "string" && /number|length/.test(kind.expects);
}

function takingFormulas({ kind, help, initial, inlet, aliases }: Setting<unknown>): Setting<unknown> {
  const parse = (given: Given): unknown =>
    kind.parse(given) ?? (isFormula(given) ? new MovingNumber(given) : undefined);
  return new Setting({ ...kind, parse }, help, initial, inlet, aliases);
}

/**
 * Makes the box's setting give the present value of any formula that is stored in it. While that is out of the
 * setting's range, the last good value stays, so that the piece goes on.
 */
function follow(box: Box, name: string, setting: Setting<unknown>): void {
  let stored = box.settings[name];
  let last = { number: undefined as number | undefined, value: setting.initial };
  let hasWarned = false;
  const parsed = (number: number): unknown => {
    try {
      return setting.parse(name, number);
    } catch (error) {
      if (!hasWarned) box.warn(`${causeOf(error)} from its formula, so it keeps its last value`);
      hasWarned = true;
      return last.value;
    }
  };
  Object.defineProperty(box.settings, name, {
    set(value: unknown) {
      stored = value;
    },
    get() {
      if (!(stored instanceof MovingNumber)) return stored;
      const number = stored.at(box.session);
      if (!Object.is(last.number, number)) last = { number, value: parsed(number) };
      return last.value;
    },
  });
}

export function withMovingSettings(objectClass: ObjectClass): ObjectClass {
  const moving = Object.entries(objectClass.settings ?? {}).filter(([, setting]) => takesNumbers(setting));
  if (moving.length === 0) return objectClass;
  const { create, grid } = objectClass;
  return {
    ...objectClass,
    settings: {
      ...objectClass.settings,
      ...Object.fromEntries(moving.map(([name, each]) => [name, takingFormulas(each)])),
    },
    create(box) {
      // A box may check its written settings as it is made, and a formula's first value is not one of those.
      const written = { ...box.settings };
      for (const [name, { initial }] of moving) if (written[name] instanceof MovingNumber) box.settings[name] = initial;
      const inlets = create?.(box);
      for (const [name, setting] of moving) {
        if (written[name] instanceof MovingNumber) box.settings[name] = written[name];
        follow(box, name, setting);
      }
      return inlets ?? { grid: (input: Grid) => grid && box.outlets[0].send(grid(input, box.settings, box)) };
    },
  };
}
