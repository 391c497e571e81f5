// Boxes that measure time, and tell it.
import { host } from "../../runtime/host.ts";
import {
  type Atom,
  alternatives,
  type Box,
  defineObject,
  fail,
  Grid,
  type Handlers,
  isBang,
  list,
  type Sender,
  setting,
} from "../../runtime/index.ts";
import { toUtf8 } from "../../runtime/text.ts";
import { TEMPO, unitOf } from "./time.ts";

const userTime = (): number => host.time.cpuUsage().user / 1000;
const systemTime = (): number => host.time.cpuUsage().system / 1000;
const processTime = (): number => userTime() + systemTime();

/** Each gives milliseconds. */
const CLOCKS = {
  real: () => performance.now(),
  user: userTime,
  system: systemTime,
  cpu: processTime,
  process: processTime,
  logical: ({ session }: Pick<Box, "session">) => session.timeline.now,
};

function stopwatch(now: () => number, outlet: Sender): Handlers[] {
  let start = now();
  const reset = (): void => {
    start = now();
  };
  return [{ bang: reset }, { bang: () => outlet.send(now() - start) }];
}

const timer = defineObject({
  name: "timer",
  summary: "Measures logical time, from a bang at inlet 0 to one at inlet 1.",
  example: { beside: "[loadbang] -> [delay 25] -> x:1", send: "bang", gives: "25" },
  usage: "[n unit]",
  args: "any",
  messages: { "tempo n unit": TEMPO["tempo n unit"] },
  create({ args, outlets, session: { timeline } }) {
    let unit = unitOf(args);
    /** When the unit last changed, and how many units had passed by then. */
    let change = { time: 0, units: 0 };
    const now = (): number => change.units + (timeline.now - change.time) / unit;
    const tempo = (atoms: readonly Atom[]): void => {
      const next = unitOf(atoms);
      change = { time: timeline.now, units: now() };
      unit = next;
    };
    const [hot, cold] = stopwatch(now, outlets[0]);
    return [{ ...hot, messages: { tempo } }, cold];
  },
});

const measuring = (name: string, what: string, now: () => number) =>
  defineObject({
    name,
    summary: `Measures ${what} in milliseconds, from a bang at inlet 0 to one at inlet 1.`,
    example: { send: ["bang", "1: bang"], gives: /^[\d.]+$/ },
    create: ({ outlets }) => stopwatch(now, outlets[0]),
  });

let wallClockOffset = performance.timeOrigin;

/** Microseconds since 1970. The wall clock has only milliseconds, so the steady clock is kept in step with it. */
function unixMicroseconds(): number {
  const steady = performance.now();
  const wall = Date.now();
  if (Math.floor(wallClockOffset + steady) !== wall) wallClockOffset = wall - steady;
  return wall * 1000 + Math.min(999, Math.max(0, Math.floor((wallClockOffset + steady - wall) * 1000)));
}

/** A date as the `date` command prints it: Wed Dec 23 19:45:45 UTC 2026. */
function dateText(date: Date): string {
  const [weekday, month, day, year, time] = date.toString().split(" ");
  const parts = new Intl.DateTimeFormat("en-US", { timeZoneName: "short" }).formatToParts(date);
  return [weekday, month, day, time, parts.find(({ type }) => type === "timeZoneName")?.value, year].join(" ");
}

const SECONDS_A_DAY = 86_400;

const unixTime = defineObject({
  name: "unix_time",
  aliases: ["gf/unix_time"],
  summary: "On a bang, gives the date as a grid of character codes.",
  details:
    "Outlet 1 gives the days since 1970, the seconds of the day and the microseconds. Outlet 2 gives the local year, " +
    "month, day, hour, minute and second.",
  example: { send: "bang", gives: /^2: \d{4}( \d+){5}\n1: \d{5} \d+ \d+\n\d\d #( \d+)+$/ },
  outlets: 3,
  create: ({ outlets }) => ({
    bang() {
      const now = unixMicroseconds();
      const seconds = Math.floor(now / 1e6);
      const date = new Date(seconds * 1000);
      const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()];
      const codes = toUtf8(dateText(date));
      outlets[2].send(list([...day, date.getHours(), date.getMinutes(), date.getSeconds()]));
      outlets[1].send(list([Math.floor(seconds / SECONDS_A_DAY), seconds % SECONDS_A_DAY, now % 1e6]));
      outlets[0].send(Grid.of([codes.length], codes));
    },
  }),
});

/** The rate of events at these times, and the minimum, median, maximum, mean and standard deviation of their intervals. */
function statisticsOf(times: readonly number[]): number[] {
  const gaps = times
    .slice(1)
    .map((time, i) => time - times[i])
    .sort((a, b) => a - b);
  const { length } = gaps;
  const mean = (times[length] - times[0]) / length;
  const median = (gaps[length >> 1] + gaps[(length - 1) >> 1]) / 2;
  const deviation = Math.sqrt(gaps.reduce((sum, gap) => sum + (gap - mean) ** 2, 0) / length);
  return [1000 / mean, gaps[0], median, gaps[length - 1], mean, deviation];
}

const CLOCK_NAMES = Object.keys(CLOCKS) as (keyof typeof CLOCKS)[];
const CLOCK = setting.choice("", CLOCK_NAMES);
const PERIOD = setting.number("", 1);

const fps = defineObject({
  name: "fps",
  summary: "Counts bangs, and reports their rate each time a second has passed.",
  details:
    "With detailed it gives a list: the rate, and then the minimum, median, maximum, mean and standard deviation of the " +
    "intervals in milliseconds. Other messages are ignored.",
  example: { send: ["bang", "bang"], gives: [] },
  usage: "[clock] [detailed]",
  args: "any",
  messages: {
    "period seconds": "Sets the time between reports.",
    "mode clock": "real, logical, or CPU time: user, system, or both as cpu or process.",
  },
  create(box) {
    const [first = "real", surplus] = box.args.filter((arg) => arg !== "detailed");
    let clock =
      CLOCK_NAMES.find((name) => name === first && surplus === undefined) ??
      fail(`expected ${alternatives(CLOCK_NAMES)}, and detailed; got ${surplus ?? first}`);
    let seconds = PERIOD.initial;
    let times: number[] = [];
    const count = (): void => {
      const now = CLOCKS[clock](box);
      times.push(now);
      if (now === times[0] || now - times[0] < seconds * 1000) return;
      const statistics = statisticsOf(times);
      times = [now];
      box.outlets[0].send(box.args.includes("detailed") ? list(statistics) : statistics[0]);
    };
    const messages: Handlers["messages"] = {
      period(atoms) {
        seconds = PERIOD.parse("period", atoms);
      },
      mode([name = []]) {
        clock = CLOCK.parse("mode", name);
        times = [];
      },
    };
    return { anything: (message) => isBang(message) && count(), messages };
  },
});

export const CLASSES = [
  timer,
  measuring("realtime", "real time", CLOCKS.real),
  measuring("cputime", "the process's CPU time", processTime),
  unixTime,
  fps,
];

export const RARE_CLASSES = [
  measuring("usertime", "the process's own CPU time", userTime),
  measuring("systemtime", "the kernel's CPU time for the process", systemTime),
];
