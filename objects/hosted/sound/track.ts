// A sound file that plays along logical time. Outside a live run it waits for its samples, and so is exact.

import type { SoundStream } from "../../../formats/media.ts";
import { soundTap } from "../../../formats/sound/tap.ts";
import { host } from "../../../runtime/host.ts";
import { fail } from "../../../runtime/index.ts";
import { Analysis, LOOK_AHEAD_SECONDS, LOOK_BACK_SECONDS } from "./analysis.ts";
import type { Moment, SoundBox, SoundSource } from "./source.ts";
import { Speaker } from "./speaker.ts";

/** How long a source may send nothing before it counts as stalled. */
const TIMEOUTS_MS = { opening: 1000, file: 30_000, pipe: 2000 };
/** The ring holds half a second at the least, so a long stretch is taken in steps. */
const STEP_SECONDS = 0.1;
/** A beat is looked for no further back than this. */
const MAX_MEASURED_SECONDS = 10;

/** The sound from one seek to the next. */
interface Passage {
  readonly stream: SoundStream;
  /** The logical time of the ring's frame 0, and its place in the file in seconds. */
  readonly origin: number;
  readonly skipped: number;
  /** The logical time of the seek. The ring starts earlier, for the samples that lead up to it. */
  readonly start: number;
  readonly loops: boolean;
  analysis?: Analysis;
  /** The frames that have been measured and recorded. */
  done?: number;
  /** How many frames had come when it stalled. */
  stalledAt?: number;
  hasToldEnd?: boolean;
}

export class Track implements SoundSource {
  channels = 0;
  readonly #box: SoundBox;
  readonly #path: string;
  readonly #isFile: boolean;
  readonly #speaker: Speaker;
  #passage: Passage;
  #time: number;

  constructor(box: SoundBox, path: string) {
    const { session } = box;
    this.#box = box;
    this.#path = path;
    host.files.claim(path);
    this.#isFile = host.media.sound.checkFile(path);
    this.#time = session.timeline.now;
    this.#passage = this.#open(0);
    this.#speaker = new Speaker(box, () => {
      this.advance();
      return this.#passage;
    });
    if (this.#isFile && (!session.isRealTime || session.isEditing))
      this.#passage.stream.samples.waitFor(1, TIMEOUTS_MS.opening);
    this.#check();
  }

  advance(): Moment | undefined {
    const { now } = this.#box.session.timeline;
    // Only a host that sets the time itself turns it back.
    if (now < this.#time && this.#isFile) this.#replace(Math.max(0, this.#position()));
    this.#time = now;
    const passage = this.#passage;
    const ring = passage.stream.samples;
    this.#waitFor(1);
    this.#check();
    const { rate } = ring;
    if (rate === 0) return undefined;
    const frameAt = (time: number): number => Math.round(((time - passage.origin) * rate) / 1000);
    const frame = frameAt(now);
    const lookAhead = Math.round(LOOK_AHEAD_SECONDS * rate);
    const firstMeasured = frame - MAX_MEASURED_SECONDS * rate;
    this.channels = ring.channels;
    passage.analysis ??= new Analysis(ring, frameAt(passage.start));
    let done = passage.done ?? 0;
    do {
      const from = done;
      done = Math.min(frame, from + Math.ceil(STEP_SECONDS * rate));
      this.#waitFor(done + lookAhead);
      if (done >= firstMeasured) passage.analysis.measure(from, done + lookAhead, this.#box.settings.bands);
      this.#record(Math.max(from, frameAt(passage.start)), done);
      ring.release(done - Math.max(1024, Math.round(LOOK_BACK_SECONDS * rate)));
      passage.done = done;
    } while (done < frame);
    this.#check();
    return { ring, frame, analysis: passage.analysis };
  }

  takeEnd(): boolean {
    const passage = this.#passage;
    const { isFinished, written } = passage.stream.samples;
    const isNews = isFinished && (passage.done ?? 0) >= written && !passage.hasToldEnd;
    if (isNews) passage.hasToldEnd = true;
    return isNews;
  }

  seek(seconds: number): void {
    if (!this.#isFile) fail(`cannot seek in ${this.#path}, which is a pipe`);
    this.#finishRecording();
    this.#replace(seconds);
  }

  update(): void {
    const { loops, stream } = this.#passage;
    const { fileLength, rate } = stream.samples;
    if (loops === this.#box.settings.loop) this.#speaker.update(this.#passage);
    else this.seek(fileLength > 0 ? this.#wrapped(fileLength / rate) : this.#position());
  }

  close(): void {
    try {
      this.#finishRecording();
    } finally {
      this.#speaker.close();
      this.#passage.stream.close();
    }
  }

  /** The seconds of the file that have played, through any number of loops. */
  #position(): number {
    const { origin, skipped } = this.#passage;
    return skipped + (this.#box.session.timeline.now - origin) / 1000;
  }

  /** The place in a file of that many seconds. One that has played out starts again. */
  #wrapped(length: number): number {
    const position = this.#position();
    return this.#passage.loops ? position % length : position < length ? position : 0;
  }

  #open(seconds: number): Passage {
    const { now } = this.#box.session.timeline;
    const skipped = Math.max(0, Math.floor(seconds - LOOK_BACK_SECONDS));
    const loops = this.#box.settings.loop;
    const stream = host.media.sound.openFile(this.#path, { skipped, loops: loops && this.#isFile });
    return { stream, origin: now - 1000 * (seconds - skipped), skipped, start: now, loops };
  }

  #replace(seconds: number): void {
    this.#passage.stream.close();
    this.#passage = this.#open(seconds);
    this.#speaker.update(this.#passage);
  }

  #finishRecording(): void {
    if (soundTap.sink && this.#box.session.timeline.now > this.#time) this.advance();
  }

  #record(from: number, to: number): void {
    const { stream, origin } = this.#passage;
    const { rate, channels, written } = stream.samples;
    const count = Math.min(to, written) - from;
    if (!soundTap.sink || count <= 0) return;
    const samples = stream.samples.read(from, new Float32Array(count * channels));
    const frame = Math.max(0, from + Math.round((origin * rate) / 1000));
    soundTap.sink.add({ rate, channels }, frame, samples, this.#box.settings.volume);
  }

  /** A stalled source costs one wait, and is then silent until it sends again. */
  #waitFor(frames: number): void {
    const passage = this.#passage;
    const ring = passage.stream.samples;
    const { isRealTime, timeline } = this.#box.session;
    const isExact = !isRealTime || (soundTap.sink !== undefined && this.#isFile);
    const mayWait = isExact || (timeline.now === 0 && this.#isFile);
    if (!mayWait || passage.stalledAt === ring.written) return;
    if (ring.waitFor(frames, TIMEOUTS_MS[!isExact ? "opening" : this.#isFile ? "file" : "pipe"])) return;
    passage.stalledAt = ring.written;
    if (isExact) this.#box.warn(`${this.#path} has stalled, so silence stands in for some of it`);
  }

  #check(): void {
    const { stream } = this.#passage;
    if (stream.samples.hasProblem) this.#box.react(() => stream.check((problem) => this.#box.warn(problem)));
  }
}
