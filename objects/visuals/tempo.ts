// [tempo], and the two things that can set it besides a number: taps and a MIDI clock.
import { BANG, type Box, defineObject, fail, type ObjectClass, showAtoms } from "../../runtime/index.ts";
import { bounded } from "../../runtime/picture/settings.ts";
import { type Beat, beatOf, DEFAULT_BPM, MS_PER_MINUTE } from "../formulas/beat.ts";

/** Hands each MIDI message to `hear`, until the function that it returns is called. */
export type MidiSource = (box: Box, hear: (bytes: readonly number[]) => void) => () => void;

/** Gives the mean time between its latest calls, or nothing for the first call after a pause. */
function periodMeter(window: number, pause: number): (now: number) => number | undefined {
  let times: number[] = [];
  return (now) => {
    times = now - times[times.length - 1] <= pause ? [...times.slice(-window), now] : [now];
    return now > times[0] ? (now - times[0]) / (times.length - 1) : undefined;
  };
}

const SONG_POSITION = 0xf2;
const TICK = 0xf8;
const START = 0xfa;
const CONTINUE = 0xfb;
const STOP = 0xfc;
const TICKS_PER_BEAT = 24;
const TICKS_PER_POSITION = 6;
/** The beat heads for the tick this far ahead, which smooths their jitter, and waits there if the clock is lost. */
const TICKS_AHEAD = 2;
const MAX_TICK_MS = 500;

/** The beat follows the count of ticks, so it cannot drift. Their times only give its pace between them. */
class MidiClock {
  /** From a stop or a start until the first tick that counts. */
  isHalted = false;
  bpm: number;
  readonly #beat: Beat;
  readonly #periodAt = periodMeter(TICKS_PER_BEAT, MAX_TICK_MS);
  #isStopped = false;
  #nextTick: number | undefined;

  constructor(beat: Beat, bpm: number) {
    this.#beat = beat;
    this.bpm = bpm;
  }

  hear([status, low = 0, high = 0]: readonly number[], now: number): void {
    if (status === TICK) this.#tick(now);
    if (status === START || status === CONTINUE || status === STOP) this.#isStopped = status === STOP;
    if (status === START || status === STOP || status === SONG_POSITION) this.isHalted = true;
    if (status === STOP) this.#beat.setTempo(0);
    if (status === START || status === SONG_POSITION) {
      this.#nextTick = status === START ? 0 : TICKS_PER_POSITION * (low + 128 * high);
      this.#beat.jumpTo(this.#nextTick / TICKS_PER_BEAT);
    }
  }

  #tick(now: number): void {
    const period = this.#periodAt(now) ?? MS_PER_MINUTE / this.bpm / TICKS_PER_BEAT;
    this.bpm = MS_PER_MINUTE / period / TICKS_PER_BEAT;
    if (this.#isStopped) return;
    const tick = this.#nextTick ?? Math.round(this.#beat.now * TICKS_PER_BEAT);
    this.#nextTick = tick + 1;
    this.isHalted = false;
    this.#beat.steer((tick + TICKS_AHEAD) / TICKS_PER_BEAT, TICKS_AHEAD * period, 0);
  }
}

const MAX_BPM = 10_000;
const BPM = bounded("", DEFAULT_BPM, 0, MAX_BPM);
const TAPS_AVERAGED = 4;
const MAX_TAP_MS = 2000;

export function defineTempo(midiSource: MidiSource): ObjectClass {
  return defineObject({
    name: "tempo",
    summary: "Sets the beat that formulas read, and bangs on each.",
    details:
      "Before each bang, outlet 1 gives the count of beats. A number at either inlet is a new tempo in beats a " +
      "minute, which goes on from where the beat is, and 0 holds it. Without this box the tempo is 120.",
    example: {
      box: "tempo 600",
      beside: "[loadbang] -> [delay 150] -> [msg 0] -> x",
      gives: ["1: 0", "bang", "1: 1", "bang"],
    },
    usage: "[bpm | midi]",
    args: "any",
    inletOfArgument: () => 1,
    messages: {
      tap: "From the second tap on, sets the tempo and brings the beats onto the taps. A bang does the same.",
      midi: "Follows the MIDI clock, with its start, stop, continue and song position, until a number or a tap.",
    },
    outlets: 2,
    create(box) {
      const { args, session, outlets } = box;
      const { timeline } = session;
      if (args.length > 1) fail(`expected a tempo or midi, got ${showAtoms(args)}`);
      const beat = beatOf(session);
      const tapPeriodAt = periodMeter(TAPS_AVERAGED, MAX_TAP_MS);
      let wantsMidi = args[0] === "midi";
      let bpm = wantsMidi || args.length === 0 ? DEFAULT_BPM : BPM.parse("the tempo", args[0]);
      let midi: { clock: MidiClock; leave(): void } | undefined;
      let isLoaded = false;
      let next = 0;

      const clock = box.clock(() => {
        const count = next++;
        schedule();
        outlets[1].send(count);
        outlets[0].send(BANG);
      });
      const schedule = (): void => {
        const time = midi?.clock.isHalted ? Infinity : beat.timeOf(next);
        if (time < Infinity) clock.delay(time - timeline.now);
        else clock.stop();
      };
      const watch = (hasJumped: boolean): void => {
        if (hasJumped) next = Math.ceil(beat.now);
        schedule();
      };
      const apply = (): void => {
        if (!isLoaded || (wantsMidi && midi)) return;
        midi?.leave();
        midi = undefined;
        beat.setTempo(bpm);
        if (!wantsMidi) return;
        const follower = new MidiClock(beat, bpm || DEFAULT_BPM);
        midi = { clock: follower, leave: midiSource(box, (bytes) => follower.hear(bytes, timeline.now)) };
      };
      const float = (value: number): void => {
        bpm = BPM.parse("the tempo", value);
        wantsMidi = false;
        apply();
      };
      const tap = (): void => {
        const period = tapPeriodAt(timeline.now);
        if (period === undefined) return;
        float(Math.min(MAX_BPM, MS_PER_MINUTE / period));
        // The beat nearest to this tap is taken for it, so the one after falls on the next.
        beat.steer(Math.round(beat.now) + 1, period, bpm);
      };
      const follow = (): void => {
        wantsMidi = true;
        apply();
      };
      box.onLoad(() => {
        if (isLoaded) return;
        isLoaded = true;
        next = Math.ceil(beat.now);
        beat.watchers.add(watch);
        apply();
      });
      box.onClose(() => {
        beat.watchers.delete(watch);
        midi?.leave();
        if (midi) beat.setTempo(Math.min(MAX_BPM, midi.clock.bpm));
      });
      return [{ float, bang: tap, messages: { tap, midi: follow } }, { float }];
    },
  });
}
