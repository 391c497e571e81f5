import type { SoundStream } from "../../../formats/media.ts";
import { host } from "../../../runtime/host.ts";
import { fail } from "../../../runtime/index.ts";
import { Analysis } from "./analysis.ts";
import type { Moment, SoundBox, SoundSource } from "./source.ts";

/** Long enough to learn that a device is missing. */
const OPEN_TIMEOUT_MS = 1000;
/** A device that has sent nothing for this long is taken to be silent. */
const STALL_MS = 250;
const RETRY_MS = 2000;
const MAX_MEASURED_SECONDS = 2;

/** A device, whose present is whatever it sent last. After a failure it is opened again. */
export class Microphone implements SoundSource {
  channels = 0;
  readonly #box: SoundBox;
  readonly #device: string | undefined;
  #stream: SoundStream;
  #analysis: Analysis | undefined;
  #frame = 0;
  /** When samples last came, or the device was opened, by the wall clock. */
  #lastHeard = performance.now();

  constructor(box: SoundBox, device: string | undefined) {
    this.#box = box;
    this.#device = device;
    this.#stream = host.media.sound.openMicrophone(device);
    if (!box.session.isRealTime || box.session.isEditing) this.#stream.samples.waitFor(1, OPEN_TIMEOUT_MS);
    this.#check();
  }

  advance(): Moment | undefined {
    const ring = this.#stream.samples;
    const { isFinished, written } = ring;
    const now = performance.now();
    this.#check();
    if (isFinished && now - this.#lastHeard > RETRY_MS) this.#reopen();
    if (isFinished || written === 0) return undefined;
    if (written > this.#frame) this.#lastHeard = now;
    this.#frame = written;
    this.channels = ring.channels;
    this.#analysis ??= new Analysis(ring, 0);
    this.#analysis.measure(Math.max(0, written - MAX_MEASURED_SECONDS * ring.rate), written, this.#box.settings.bands);
    return now - this.#lastHeard > STALL_MS ? undefined : { ring, frame: written, analysis: this.#analysis };
  }

  takeEnd(): boolean {
    return false;
  }

  seek(): void {
    fail("a microphone cannot seek");
  }

  update(): void {}

  close(): void {
    this.#stream.close();
  }

  #check(): void {
    const stream = this.#stream;
    if (stream.samples.hasProblem) this.#box.react(() => stream.check((problem) => this.#box.warn(problem)));
  }

  #reopen(): void {
    this.#stream.close();
    this.#stream = host.media.sound.openMicrophone(this.#device);
    this.#analysis = undefined;
    this.#frame = 0;
    this.#lastHeard = performance.now();
  }
}
