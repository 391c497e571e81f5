import { host } from "../host.ts";
import type { Session } from "./session.ts";

export interface RunOptions {
  /** Runs logical time flat out, not along with the wall clock. */
  readonly fast?: boolean;
  /** The most milliseconds of logical time to run for. */
  readonly duration?: number;
  readonly signal?: AbortSignal;
  /** Wraps each stretch of synchronous work, for a caller that must be able to break into one. */
  readonly guard?: (work: () => void) => void;
}

/** How long clocks may keep sockets and signals waiting, in milliseconds. */
const MAX_STRETCH = 20;
const MAX_SLEEP = 2 ** 30;

export async function runClocks(session: Session, start: () => void, options: RunOptions): Promise<void> {
  const { fast = false, duration = Infinity, signal, guard = (work) => work() } = options;
  const { timeline } = session;
  const end = timeline.now + duration;
  timeline.awaited = duration;
  const isStopped = (): boolean => session.hasQuit || signal?.aborted === true;
  session.isRealTime = !fast;
  guard(start);
  // Every call is timed from this one origin, so lateness never adds up.
  let origin = performance.now() - timeline.now;
  const wallTime = (): number => performance.now() - origin;
  const isDue = (): boolean => {
    const time = timeline.nextTime ?? Infinity;
    return time < Infinity && time <= end && (fast || time <= wallTime());
  };
  session.catchUp = () => {
    if (!fast) timeline.now = Math.max(timeline.now, Math.min(wallTime(), timeline.nextTime ?? Infinity, end));
  };
  session.lateness = () => (fast ? 0 : Math.max(0, wallTime() - timeline.now));
  session.slip = () => {
    origin = performance.now() - timeline.now;
  };
  const wake = (): void => session.wake();
  signal?.addEventListener("abort", wake);
  while (!isStopped()) {
    if (isDue()) {
      const deadline = performance.now() + MAX_STRETCH;
      guard(() => {
        do timeline.step();
        while (!session.hasQuit && isDue() && performance.now() < deadline);
      });
      await host.time.nextTurn();
      continue;
    }
    const next = timeline.nextTime ?? Infinity;
    const isOver = next > end && (fast ? next < Infinity || wallTime() >= end : wallTime() >= end);
    const isIdle = next === Infinity && session.holds === 0;
    if (isOver && !isIdle) timeline.now = end;
    if (isIdle || isOver) {
      guard(() => session.endInput());
      if (isOver || (timeline.nextTime ?? Infinity) === Infinity) break;
      continue;
    }
    await sleep(session, Math.min(next, end) - wallTime());
  }
  signal?.removeEventListener("abort", wake);
  // The wait that a signal has cut short is part of the run.
  if (signal?.aborted) session.catchUp();
  session.isRealTime = false;
  session.catchUp = () => {};
  session.lateness = () => 0;
}

function sleep(session: Session, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    session.wake = () => {
      clearTimeout(timer);
      resolve();
    };
    const timer = setTimeout(session.wake, Math.min(Math.ceil(milliseconds), MAX_SLEEP));
  });
}
