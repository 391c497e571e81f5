// One target takes what the windows show. It outlasts each window, since a patch may close one and open another.
import type { Grid } from "../../../runtime/index.ts";
import type { Session } from "../../../runtime/patch/session.ts";
import { poll } from "../../devices/poll.ts";
import { shownPictures, type WindowRecorder } from "../../devices/windows/routing.ts";
import { closingInterrupted, reserveRecording } from "../../io/overwrite.ts";
import { Soundtrack } from "../../sound/soundtrack.ts";
import { soundTap } from "../../sound/tap.ts";
import { isAddress } from "./addresses.ts";
import { Broadcast } from "./broadcast.ts";
import { FileRecording } from "./file-target.ts";
import { Pacer } from "./pacer.ts";
import { parseRate, type Rate } from "./rate.ts";
import { withoutKey } from "./recorder.ts";
import type { RecordingSettings, RecordingTarget } from "./target.ts";

export interface RecordingOptions extends RecordingSettings {
  /** Whether windows open as usual. Otherwise the recording takes their place. */
  readonly keepsWindows?: boolean;
  /** Whether the patch can be edited, and so may get a `#sound` later. */
  readonly isEditable?: boolean;
  /** Told once of a failure to write, after which the recording is over. Without it, the window's box gets the error. */
  readonly onFailure?: (error: unknown) => void;
}

/** How often a live run's frames are brought up to the present, since a still picture must be recorded too. */
const TICK_MS = 50;
/** Resampling a moment needs the sound just after it. */
const SOUND_MARGIN_SECONDS = 0.005;

function flushSounds(): void {
  for (const flush of soundTap.boxes) flush();
}

export class Recording implements WindowRecorder {
  readonly replacesWindows: boolean;
  /** As messages show it. */
  readonly name: string;
  readonly #given: string;
  readonly #options: RecordingOptions;
  readonly #warn: (problem: string) => void;
  /** What `finish` undoes. */
  readonly #undo: (() => void)[] = [];
  #session: Session | undefined;
  #start = 0;
  #target: RecordingTarget | undefined;
  /** None for single pictures with no rate asked for, of which each is written as it comes. */
  #pacer: Pacer | undefined;
  #soundtrack: Soundtrack | undefined;
  #hasTrack = false;
  /** The window that a timed recording follows. */
  #window: object | undefined;
  #hasFrames = false;
  #isOver = false;

  /** From now on it spares every file that the patch reads. */
  constructor(target: string, options: RecordingOptions | undefined, warn: (problem: string) => void) {
    const warnings = new Set<string>();
    this.#given = target;
    this.name = withoutKey(target);
    this.#options = options ?? {};
    this.replacesWindows = !options?.keepsWindows;
    this.#warn = (problem) => {
      if (!warnings.has(problem)) warn(`${this.name}: ${problem}`);
      warnings.add(problem);
    };
    this.#undo.push(reserveRecording(target));
  }

  /** The length so far. */
  get seconds(): number {
    return this.#now / 1000;
  }

  get hasFrames(): boolean {
    return this.#hasFrames;
  }

  /** Starts at the present logical time, with what the windows show now. It fails if the target cannot be written. */
  follow(session: Session): void {
    this.#session = session;
    this.#start = session.timeline.now;
    this.#open();
    const [shown] = shownPictures;
    if (shown) this.show(shown[1], shown[0]);
    const tick = (): void => {
      session.catchUp();
      if (session.isRealTime) this.#guarding(() => this.#pacer?.advance(this.#now));
    };
    this.#undo.push(poll(TICK_MS, tick));
  }

  show(picture: Grid, window: object): void {
    this.#guarding(() => {
      const now = this.#now;
      if (!this.#target) this.#open();
      if (!this.#pacer) this.#write(picture);
      else if (now > 0 && this.#window && this.#window !== window)
        this.#warn("it follows one window, so the pictures of the others are left out");
      else {
        if (now > 0) this.#window = window;
        this.#pacer.show(picture, now);
      }
    });
  }

  forget(window: object): void {
    if (this.#window === window) this.#window = undefined;
  }

  /** `isCutOff` says that the run's duration ran out. */
  finish(isCutOff = false): void {
    const target = this.#target;
    const hasFailed = this.#isOver;
    this.#isOver = true;
    try {
      // What came before a failure is kept, but it is not whole.
      if (hasFailed) closingInterrupted(() => target?.close(undefined, this.#soundtrack?.isSilent ?? true));
      else if (target) this.#finishTarget(target, isCutOff);
    } finally {
      for (const undo of this.#undo.splice(0)) undo();
    }
  }

  get #now(): number {
    return (this.#session?.timeline.now ?? 0) - this.#start;
  }

  #guarding(action: () => void): void {
    const { onFailure } = this.#options;
    try {
      if (!this.#isOver) action();
    } catch (error) {
      if (!onFailure) throw error;
      this.#isOver = true;
      onFailure(error);
    }
  }

  #open(): void {
    const { framerate } = this.#options;
    const rate = framerate === undefined ? undefined : parseRate(framerate);
    const target = new (isAddress(this.#given) ? Broadcast : FileRecording)(this.#given, this.#options, this.#warn);
    this.#target = target;
    if (target.holdsSound !== "never") this.#listen();
    const sink = {
      begin: (each: Rate | undefined) => this.#begin(target, each),
      restart: () => target.restart(),
      write: (picture: Grid) => this.#write(picture),
      warn: this.#warn,
    };
    if (target.isTimed) this.#pacer = new Pacer(sink, rate, target.isLive);
  }

  #listen(): void {
    const soundtrack = new Soundtrack(this.#start);
    this.#soundtrack = soundtrack;
    soundTap.sink = soundtrack;
    this.#undo.push(() => {
      soundTap.sink = undefined;
      soundtrack.close();
    });
  }

  #begin(target: RecordingTarget, rate: Rate | undefined): void {
    const { holdsSound } = target;
    const mayBeHeard = holdsSound === "if heard" && (this.#options.isEditable || soundTap.boxes.size > 0);
    flushSounds();
    const wantsTrack = holdsSound === "always" || mayBeHeard || this.#soundtrack?.isSilent === false;
    this.#hasTrack = wantsTrack && this.#pacer?.isTimed === true;
    target.begin(rate, this.#hasTrack ? this.#soundtrack?.format : undefined);
  }

  #write(picture: Grid): void {
    if (this.#hasTrack) flushSounds();
    this.#target?.write(picture, this.#takeSound(this.seconds - SOUND_MARGIN_SECONDS));
    this.#hasFrames = true;
  }

  /** The sound goes no further than the frames. */
  #takeSound(seconds: number): Float32Array | undefined {
    return this.#hasTrack ? this.#soundtrack?.take(Math.min(seconds, this.#pacer?.seconds ?? 0)) : undefined;
  }

  #finishTarget(target: RecordingTarget, isCutOff: boolean): void {
    try {
      flushSounds();
      this.#pacer?.finish(this.#now, isCutOff);
    } finally {
      target.close(this.#takeSound(Infinity), this.#soundtrack?.isSilent ?? true);
    }
    if (!this.#hasFrames && this.#pacer) this.#warn("it is not written, since no window got a picture");
    else if (this.#soundtrack?.isSilent === false && !this.#hasTrack)
      this.#warn(
        `it has no sound, since ${this.#pacer?.isTimed ? "none came with its first frames" : "its pictures all came at one moment"}`,
      );
  }
}
