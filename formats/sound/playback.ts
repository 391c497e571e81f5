// A patch's side of a sound player, which keeps it in step with logical time.
import type { Session } from "../../runtime/patch/session.ts";
import { Remote } from "../io/thread/remote.ts";
import type { Playback, SpeakerCue } from "../media.ts";
import { monotonicMs } from "./player.ts";
import { SampleRing } from "./ring.ts";

/** An output that has been idle may take two seconds to start. */
const START_TIMEOUT_MS = 2500;
/** Time for the cue to reach the player. */
const START_MARGIN_MS = 40;
/** A frame that is late for a moment must not move the sound, so the least lateness of this many looks counts. */
const LOOKS = 10;

export class OutputPlayback implements Playback {
  readonly #session: Session;
  readonly #remote: Remote<"player">;
  #cue: SpeakerCue;
  /** By how much the monotonic clock was ahead of logical time, at each of the latest looks. */
  #offsets: number[] = [];

  constructor(session: Session, cue: SpeakerCue, onLoss: () => void) {
    this.#session = session;
    this.#cue = cue;
    this.#remote = new Remote("player", onLoss);
    this.#remote.tell("start", { rate: cue.samples.rate, channels: cue.samples.channels });
  }

  /** Holds logical time back until all the outputs run, so that the first note is heard. */
  static startTogether(session: Session, given: readonly Playback[]): void {
    const playbacks = given.filter((each) => each instanceof OutputPlayback);
    const waits = playbacks.map((each) => each.#remote.begin("whenRunning", START_TIMEOUT_MS));
    const earliest = Math.max(0, ...waits.map((wait) => wait()));
    const start = earliest > 0 ? earliest + START_MARGIN_MS : monotonicMs();
    for (const each of playbacks) each.#look(start);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.max(0, start - monotonicMs()));
    session.slip();
  }

  change(cue: SpeakerCue): void {
    this.#cue = cue;
    this.#send();
  }

  follow(): void {
    this.#look(monotonicMs());
  }

  close(): void {
    this.#remote.close();
  }

  #look(time: number): void {
    this.#offsets = [...this.#offsets.slice(1 - LOOKS), time - this.#session.timeline.now];
    this.#send();
  }

  #send(): void {
    const { samples, origin, silentMs, volume } = this.#cue;
    if (this.#offsets.length === 0 || !(samples instanceof SampleRing)) return;
    this.#remote.tell("cue", { memory: samples.memory, origin: origin + Math.min(...this.#offsets), silentMs, volume });
  }
}
