// `.record` at the prompt and in the page, under Node.
import { causeOf, fail } from "../../../runtime/index.ts";
import type { Session } from "../../../runtime/patch/session.ts";
import { windowRouting } from "../../devices/windows/routing.ts";
import { isAddress } from "./addresses.ts";
import type { Recorder } from "./recorder.ts";
import { Recording } from "./recording.ts";

export class LiveRecorder implements Recorder {
  readonly #session: Session;
  readonly #warn: (problem: string) => void;
  #recording: Recording | undefined;

  constructor(session: Session, warn: (problem: string) => void) {
    this.#session = session;
    this.#warn = warn;
  }

  get target(): string | undefined {
    return this.#recording?.name;
  }

  start(target: string): void {
    if (this.#recording) fail(`${this.target} is being recorded; .record stop ends that`);
    if (windowRouting.recording) fail("--record is under way, and a run has one recording at a time");
    const onFailure = (error: unknown): void => {
      this.#warn(`the recording has stopped: ${causeOf(error)}`);
      this.close();
    };
    const recording = new Recording(target, { keepsWindows: true, isEditable: true, onFailure }, this.#warn);
    this.#recording = recording;
    windowRouting.recording = recording;
    this.#session.catchUp();
    try {
      recording.follow(this.#session);
    } catch (error) {
      this.#release().finish();
      throw error;
    }
  }

  stop(): string {
    const recording = this.#release();
    this.#session.catchUp();
    recording.finish();
    // Finishing a long file takes a while, which the clocks are not to make up.
    this.#session.slip();
    const { name, seconds, hasFrames } = recording;
    return hasFrames
      ? `${isAddress(name) ? "sent" : "recorded"} ${seconds.toFixed(1)} s to ${name}`
      : "nothing was recorded";
  }

  /** Finishes any recording that is under way, as the session ends. */
  close(): void {
    try {
      if (this.#recording) this.stop();
    } catch (error) {
      this.#warn(causeOf(error));
    }
  }

  #release(): Recording {
    const recording = this.#recording ?? fail("nothing is being recorded");
    this.#recording = undefined;
    windowRouting.recording = undefined;
    return recording;
  }
}
