// Makes a track heard for as long as the run is live.
import { poll } from "../../../formats/devices/poll.ts";
import type { Playback, SoundStream, SpeakerCue } from "../../../formats/media.ts";
import { host } from "../../../runtime/host.ts";
import { fail } from "../../../runtime/index.ts";
import type { Clock } from "../../../runtime/patch/clocks.ts";
import type { Session } from "../../../runtime/patch/session.ts";
import type { SoundBox } from "./source.ts";

const LOOK_INTERVAL_MS = 100;

/** A stream, with the logical times of its frame 0 and of the first frame that is to be heard. */
interface Playing {
  readonly stream: SoundStream;
  readonly origin: number;
  readonly start: number;
}

/** The speakers that were made before their run began. */
const waiting = new WeakMap<Session, Set<Speaker>>();

export class Speaker {
  readonly #box: SoundBox;
  readonly #advance: () => Playing;
  readonly #stopLooking: () => void;
  readonly #firstTick: Clock;
  #playback: Playback | undefined;

  /** `advance` brings the track up to the present, which also keeps its decoder going. */
  constructor(box: SoundBox, advance: () => Playing) {
    const { session } = box;
    this.#box = box;
    this.#advance = advance;
    this.#stopLooking = poll(LOOK_INTERVAL_MS, () => this.#look());
    this.#firstTick = box.clock(() => Speaker.#startWaiting(session));
    if (session.timeline.now > 0 || session.isEditing) return;
    waiting.set(session, (waiting.get(session) ?? new Set()).add(this));
    this.#firstTick.delay(0);
  }

  static #startWaiting(session: Session): void {
    const speakers = [...(waiting.get(session) ?? [])];
    waiting.delete(session);
    if (!session.isRealTime || speakers.length === 0) return;
    host.media.sound.startTogether(
      session,
      speakers.flatMap((speaker) => speaker.#open() ?? []),
    );
  }

  update(playing: Playing): void {
    this.#playback?.change(this.#cueFor(playing));
  }

  close(): void {
    this.#stopLooking();
    this.#firstTick.stop();
    waiting.get(this.#box.session)?.delete(this);
    this.#playback?.close();
  }

  #look(): void {
    if (this.#box.session.isRealTime) this.#box.react(() => this.#open()?.follow());
    else {
      this.#playback?.close();
      this.#playback = undefined;
    }
  }

  #open(): Playback | undefined {
    const playing = this.#advance();
    const onLoss = (): void => this.#box.react(() => fail("the sound output is gone"));
    if (playing.stream.samples.rate > 0)
      this.#playback ??= host.media.sound.play(this.#box.session, this.#cueFor(playing), onLoss);
    return this.#playback;
  }

  #cueFor({ stream, origin, start }: Playing): SpeakerCue {
    return { samples: stream.samples, origin, silentMs: start - origin, volume: this.#box.settings.volume };
  }
}
