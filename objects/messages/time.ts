import { type Atom, BANG, type Box, defineObject, fail, type Handlers, list, showAtom } from "../../runtime/index.ts";
import { keeping, keepingFirst, numberArguments, numberOf } from "./arguments.ts";
import { fill, slotFor, slotInlet } from "./slots.ts";

const UNITS: Readonly<Record<string, number>> = {
  msec: 1,
  millisecond: 1,
  sec: 1000,
  second: 1000,
  min: 60000,
  minute: 60000,
  // At the rate that Pure Data starts with.
  samp: 1 / 44.1,
  sample: 1 / 44.1,
};

/** The milliseconds in a unit such as `2 sec` or `120 permin`. */
export function unitOf([amount, name]: readonly Atom[]): number {
  if (name === undefined) return 1;
  const [, per, unit] = /^(per)?(.*)$/s.exec(String(name)) ?? [];
  if (!Object.hasOwn(UNITS, unit)) fail(`expected a unit such as msec, sec or permin, got ${showAtom(name)}`);
  const count = numberOf(amount) > 0 ? numberOf(amount) : 1;
  return per ? UNITS[unit] / count : UNITS[unit] * count;
}

/** The clock of `metro` or `delay`, whose time comes from its arguments, its inlet 1 and its `tempo` message. */
function countdown(box: Box, tick: () => void) {
  const { timeline } = box.session;
  const times = [numberOf(box.args[0])];
  let unit = unitOf(box.args.slice(1));
  let due: number | undefined;
  const clock = box.clock(() => {
    due = undefined;
    tick();
  });
  const start = (milliseconds: number): void => {
    due = timeline.now + milliseconds;
    clock.delay(milliseconds);
  };
  const stop = (): void => {
    due = undefined;
    clock.stop();
  };
  const tempo = (atoms: readonly Atom[]): void => {
    const before = unit;
    unit = unitOf(atoms);
    if (due !== undefined) start(((due - timeline.now) / before) * unit);
  };
  return {
    milliseconds: (): number => times[0] * unit,
    inlet: keepingFirst(times, 0),
    start,
    stop,
    fire: clock.fire,
    tempo,
  };
}

export const TEMPO = { stop: "Stops it.", "tempo n unit": "Sets the unit of time, such as 1 sec or 120 permin." };

/** Keeps a metro from holding logical time still. */
const MIN_PERIOD = 0.01;

const metro = defineObject({
  name: "metro",
  inletOfArgument: (index) => (index === 0 ? 1 : undefined),
  summary: "Bangs at a steady rate, from a bang or a 1 until a 0.",
  details: "Inlet 1 sets the period, in milliseconds. [metro 20, 1] gives its first bang when the patch has loaded.",
  example: {
    box: "metro 10",
    beside: "[loadbang] -> [delay 15] -> [msg stop] -> x",
    send: "1",
    gives: ["bang", "bang"],
  },
  usage: "[period [n unit]]",
  args: "any",
  messages: TEMPO,
  create(box) {
    const clock = countdown(box, () => tick());
    const { milliseconds, inlet, tempo } = clock;
    let changes = 0;
    const stop = (): void => {
      changes++;
      clock.stop();
    };
    // The next tick is set after the bang, which may change the period, or stop or restart the metro.
    const tick = (): void => {
      const before = ++changes;
      box.outlets[0].send(BANG);
      if (changes === before) clock.start(milliseconds() > 0 ? Math.max(milliseconds(), MIN_PERIOD) : 1);
    };
    const start = (): void => (box.session.isBeforeCords ? clock.start(0) : clock.fire());
    return [{ bang: start, float: (value) => (value === 0 ? stop() : start()), messages: { stop, tempo } }, inlet];
  },
});

const delay = defineObject({
  name: "delay",
  inletOfArgument: (index) => (index === 0 ? 1 : undefined),
  aliases: ["del"],
  summary: "Bangs some milliseconds after a bang or a number. A new one replaces the last.",
  example: { box: "delay 10", send: ["bang", "bang"], gives: "bang" },
  usage: "[time [n unit]]",
  args: "any",
  messages: TEMPO,
  create(box) {
    const { milliseconds, inlet, start, stop, tempo } = countdown(box, () => box.outlets[0].send(BANG));
    const bang = (): void => start(milliseconds());
    const float = (time: number): void => {
      inlet.list?.([time]);
      bang();
    };
    return [{ bang, float, messages: { stop, tempo } }, inlet];
  },
});

const pipeSlots = (args: readonly Atom[]): Atom[] => (args.length > 1 ? args.slice(0, -1) : [0]).map(slotFor);

const pipe = defineObject({
  name: "pipe",
  inletOfArgument: (index, args) => (args.length === 1 ? 1 : index || undefined),
  summary: "Delays every number or list that comes, by the time at its last inlet.",
  example: { box: "pipe 10", send: ["1", "2"], gives: ["1", "2"] },
  usage: "[number | f | s]… [time]",
  args: "any",
  messages: { flush: "Sends all that is waiting, now.", clear: "Forgets it." },
  outlets: (_, args) => pipeSlots(args).length,
  create(box) {
    const slots = [...pipeSlots(box.args), numberOf(box.args.at(-1))];
    const waiting = new Map<{ stop(): void }, () => void>();
    const enqueue = (atoms: readonly Atom[]): void => {
      if (!fill(box, slots, atoms)) return;
      const values = slots.slice(0, -1);
      const release = (): void => {
        clock.stop();
        waiting.delete(clock);
        for (let i = values.length - 1; i >= 0; i--) box.outlets[i].send(list([values[i]]));
      };
      const clock = box.clock(release);
      waiting.set(clock, release);
      clock.delay(Number(slots.at(-1)));
    };
    const messages: Handlers["messages"] = {
      flush() {
        for (const release of [...waiting.values()].reverse()) release();
      },
      clear() {
        for (const clock of waiting.keys()) clock.stop();
        waiting.clear();
      },
    };
    return slots.map((_, index) => (index === 0 ? { list: enqueue, messages } : slotInlet(slots, index)));
  },
});

const DEFAULT_GRAIN = 20;

const line = defineObject({
  name: "line",
  summary: "Ramps to each number that comes, over the time at inlet 1, with a step for each grain at inlet 2.",
  details: "The time holds for one ramp. Without one, it jumps.",
  example: { box: "line 0 10", send: "30 20", gives: ["0", "15", "30"] },
  usage: "[start [grain]]",
  args: "any",
  messages: { stop: "Stays where it is.", "set value": "Jumps without sending." },
  create(box) {
    const { timeline } = box.session;
    const [initial, grain] = numberArguments(box.args, 0, DEFAULT_GRAIN);
    const cold = [0, grain];
    let ramp = { from: initial, to: initial, start: 0, end: 0 };
    const current = (): number => {
      const { from, to, start, end } = ramp;
      return timeline.now >= end - 1e-9 ? to : from + ((to - from) * (timeline.now - start)) / (end - start);
    };
    const rest = (value: number): void => {
      ramp = { from: value, to: value, start: 0, end: 0 };
      clock.stop();
    };
    const tick = (): void => {
      const left = ramp.end - timeline.now;
      if (left > 1e-9) clock.delay(Math.min(left, cold[1] > 0 ? Math.max(cold[1], MIN_PERIOD) : DEFAULT_GRAIN));
      box.outlets[0].send(current());
    };
    const clock = box.clock(tick);
    const float = (to: number): void => {
      if (cold[0] > 0) ramp = { from: current(), to, start: timeline.now, end: timeline.now + cold[0] };
      else rest(to);
      cold[0] = 0;
      tick();
    };
    const messages: Handlers["messages"] = { stop: () => rest(current()), set: ([value]) => rest(numberOf(value)) };
    return [{ float, messages }, keepingFirst(cold, 0), keeping(cold, 1)];
  },
});

export const CLASSES = [metro, delay, pipe, line];
