// Plays a ring through FFmpeg so that each frame is heard at a given time. This runs in the device thread.
//
// FFmpeg writes each piece to the output and then back to us. The output takes a piece only when it has room, so the
// times of these echoes tell where it is, whatever FFmpeg took to start and however the sound card's clock drifts.
import { setTimeout as sleep } from "node:timers/promises";
import type { SampleFormat } from "../media.ts";
import { Subprocess } from "../movies/subprocess.ts";
import { SampleRing } from "./ring.ts";
import { wavHeader } from "./wav.ts";

/** Milliseconds on a clock that all threads share. */
export const monotonicMs = (): number => Number(process.hrtime.bigint()) / 1e6;

export interface Cue {
  readonly memory: SharedArrayBuffer;
  /** When frame 0 of the ring is to be heard, by `monotonicMs`. */
  readonly origin: number;
  /** How much of the ring's start is not played. */
  readonly silentMs: number;
  readonly volume: number;
}

interface Output {
  /** For FFmpeg's tee muxer. */
  readonly target: string;
  /** What it holds when it is full. One that does not say is fed by the clock, and never filled. */
  readonly bufferMs?: number;
}

const BUFFER_MS = 100;
const PULSE: Output = { target: `[f=pulse:name=gridpatch:buffer_duration=${BUFFER_MS}]gridpatch`, bufferMs: BUFFER_MS };
const OUTPUTS_BY_SYSTEM: Partial<Record<NodeJS.Platform, readonly Output[]>> = {
  darwin: [{ target: "[f=audiotoolbox]-", bufferMs: 20 }],
  win32: [],
};
const OUTPUTS = OUTPUTS_BY_SYSTEM[process.platform] ?? [PULSE, { target: "[f=alsa]default" }];

/** How much is on its way to the output, which covers a late turn of this thread. */
const IN_FLIGHT_MS = 100;
/** An echo can only be late, so the earliest of this long a span is believed. */
const ESTIMATE_SPAN_MS = 400;
/** An error of less than this is left, and one of more than `JUMP_MS` is skipped over. Between, the pitch bends by 0.2%. */
const TOLERANCE_MS = 8;
const JUMP_MS = 25;
/** Between tries to open an output that has gone. */
const RETRY_MS = 2000;

/** Fills the target with a piece that is a frame longer or shorter than it. */
function stretch(source: Float32Array, target: Float32Array, channels: number): void {
  const last = source.length - channels;
  for (let i = 0; i < target.length; i++) {
    const place = (Math.floor(i / channels) * source.length) / target.length;
    const before = Math.floor(place) * channels;
    const from = source[before + (i % channels)];
    const to = source[Math.min(before + channels, last) + (i % channels)];
    target[i] = from + (to - from) * (place % 1);
  }
}

export class SoundPlayer {
  readonly #onLoss: (event: { readonly isLost: true }) => void;
  #format!: SampleFormat;
  #program: Subprocess | undefined;
  #cue: (Cue & { readonly ring: SampleRing }) | undefined;
  /** The frame of the ring that the next piece starts with, if that follows on. */
  #next = Number.NaN;
  /** When the first frame that was written to the output was heard, or would have been at the present pace. */
  #outputOrigin: number | undefined;
  #written = 0;
  #isOver = false;

  constructor(onLoss: (event: { readonly isLost: true }) => void) {
    this.#onLoss = onLoss;
  }

  /** Plays silence until it gets a cue. */
  async start(format: SampleFormat): Promise<void> {
    this.#format = format;
    try {
      await this.#playOnFirstOutput();
      while (!this.#isOver && this.#outputOrigin !== undefined) {
        this.#onLoss({ isLost: true });
        this.#outputOrigin = undefined;
        while (!this.#isOver && this.#outputOrigin === undefined) {
          await sleep(RETRY_MS, undefined, { ref: false });
          await this.#playOnFirstOutput();
        }
      }
    } finally {
      this.#isOver = true;
    }
  }

  /** Waits for the output to run. Gives the earliest time for which a cue would still be in time, or else 0. */
  async whenRunning(timeoutMs: number): Promise<number> {
    const deadline = monotonicMs() + timeoutMs;
    while (this.#outputOrigin === undefined && !this.#isOver && monotonicMs() < deadline) await sleep(5);
    return this.#isOver ? 0 : (this.#timeOfNextPiece() ?? 0);
  }

  cue(cue: Cue): void {
    this.#cue = { ...cue, ring: new SampleRing(cue.memory) };
  }

  close(): void {
    this.#isOver = true;
    void this.#program?.end("SIGKILL");
  }

  #millisecondsOf(frames: number): number {
    return (1000 * frames) / this.#format.rate;
  }

  #timeOfNextPiece(): number | undefined {
    return this.#outputOrigin === undefined ? undefined : this.#outputOrigin + this.#millisecondsOf(this.#written);
  }

  /** Returns when the output that played has gone, or if none opens. */
  async #playOnFirstOutput(): Promise<void> {
    for (const output of OUTPUTS) if (!this.#isOver && this.#outputOrigin === undefined) await this.#play(output);
  }

  async #play({ target, bufferMs }: Output): Promise<void> {
    const { rate, channels } = this.#format;
    const pieceFrames = Math.max(256, Math.round(rate / 100));
    const echo = new Uint8Array(4 * pieceFrames * channels);
    const program = new Subprocess();
    const args = [
      ...["-loglevel", "error", "-probesize", "32", "-f", "wav", "-ignore_length", "1", "-max_size", `${echo.length}`],
      ...["-i", "pipe:0", "-map", "0:a", "-c:a", "copy", "-f", "tee"],
      `${target.replace("]", ":onfail=abort]")}|[f=f32le:flush_packets=1]pipe:1`,
    ];
    const started = program.start("ffmpeg", args, "pipe");
    this.#program = program;
    await started;
    void program.write(wavHeader(this.#format));
    this.#written = 0;
    let estimates: { readonly at: number; readonly origin: number }[] = [];
    for (let echoed = pieceFrames; !this.#isOver; echoed += pieceFrames) {
      while (this.#millisecondsOf(this.#written - echoed) < IN_FLIGHT_MS) {
        if (bufferMs === undefined) await this.#keepPace();
        void program.write(new Uint8Array(this.#nextPiece(pieceFrames).buffer));
        this.#written += pieceFrames;
      }
      if ((await program.read(echo)) < echo.length) break;
      const at = monotonicMs();
      const echoedMs = this.#millisecondsOf(echoed);
      if (bufferMs === undefined) this.#outputOrigin ??= at - echoedMs;
      // An output that has not started yet takes its fill at once, which says nothing.
      else if (echoedMs > 1.5 * bufferMs + this.#millisecondsOf(pieceFrames)) {
        estimates = estimates.filter((each) => each.at > at - ESTIMATE_SPAN_MS);
        estimates.push({ at, origin: at + bufferMs - echoedMs });
        if (echoedMs > 2.5 * bufferMs) this.#outputOrigin = Math.min(...estimates.map(({ origin }) => origin));
      }
    }
    await program.end("SIGKILL");
  }

  /** Waits until the next piece is nearly due. If it is overdue, the output has run dry, and starts again from now. */
  async #keepPace(): Promise<void> {
    if (this.#outputOrigin === undefined) return;
    const lead = this.#outputOrigin + this.#millisecondsOf(this.#written) - monotonicMs();
    if (lead < 0) this.#outputOrigin -= lead;
    else if (lead > BUFFER_MS) await sleep(lead - BUFFER_MS);
  }

  #nextPiece(frames: number): Float32Array {
    const { rate, channels } = this.#format;
    const piece = new Float32Array(frames * channels);
    const cue = this.#cue;
    const time = this.#timeOfNextPiece();
    if (!cue || time === undefined || cue.ring.rate !== rate || cue.ring.channels !== channels) return piece;
    const wanted = Math.round(((time - cue.origin) * rate) / 1000);
    const errorMs = this.#millisecondsOf(wanted - this.#next);
    const followsOn = Math.abs(errorMs) <= JUMP_MS;
    const from = followsOn ? this.#next : wanted;
    const count = frames + (followsOn && Math.abs(errorMs) > TOLERANCE_MS ? Math.sign(errorMs) : 0);
    if (count === frames) cue.ring.read(from, piece);
    else stretch(cue.ring.read(from, new Float32Array(count * channels)), piece, channels);
    this.#next = from + count;
    piece.fill(0, 0, Math.max(0, Math.round((cue.silentMs * rate) / 1000) - from) * channels);
    for (let i = 0; i < piece.length; i++) piece[i] *= cue.volume;
    return piece;
  }
}
