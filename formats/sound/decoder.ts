// Fills a ring with the samples of a file or a microphone, through FFmpeg. This runs in the device thread.
import { setTimeout as sleep } from "node:timers/promises";
import { causeOf, fail } from "../../runtime/errors.ts";
import { type Ending, Subprocess } from "../movies/subprocess.ts";
import { watchPulseSource } from "./pulse-watch.ts";
import { RING_SAMPLES, SampleRing } from "./ring.ts";
import { readWavHeader } from "./wav.ts";

/** FFmpeg's arguments, up to those of its output. */
type Input = readonly string[];

export type DecodeRequest =
  | {
      readonly file: Input;
      /** The whole seconds that `file` leaves out. */
      readonly skipped: number;
      /** The file from its start, if that is to follow its end for ever. */
      readonly again?: Input;
    }
  /** The ways to open a microphone, which are tried in turn. */
  | { readonly devices: readonly Input[]; readonly name: string | undefined };

export type DecodeProblem = Ending | { readonly cause: string };

const OUTPUT = ["-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32le", "-f", "wav"];
const FILE_PIECE_FRAMES = 4096;
const DEVICE_PIECE_FRAMES = 128;
const POLL_MS = 25;

export class SoundDecoder {
  #ring!: SampleRing;
  #program: Subprocess | undefined;
  #problem: DecodeProblem | undefined;
  #isClosed = false;

  async start(request: DecodeRequest, memory: SharedArrayBuffer): Promise<void> {
    this.#ring = new SampleRing(memory);
    try {
      if ("devices" in request) await this.#capture(request.devices, request.name);
      else await this.#decodeFile(request.file, request.skipped, request.again);
    } catch (error) {
      this.#report({ cause: causeOf(error) });
    }
    this.#ring.finish();
  }

  /** The first failure, or else the log of a run that passed over some damage. */
  problem(): DecodeProblem | undefined {
    return this.#problem;
  }

  close(): void {
    this.#isClosed = true;
    void this.#program?.end("SIGKILL");
  }

  #report(problem: DecodeProblem): void {
    this.#problem = problem;
    this.#ring.hasProblem = true;
  }

  async #capture(devices: readonly Input[], name: string | undefined): Promise<void> {
    for (const device of devices) {
      const watch = new AbortController();
      if (name && device.includes("pulse")) watchPulseSource(name, watch.signal, () => this.#program?.close());
      const take = async (samples: Float32Array): Promise<void> => this.#ring.write(samples);
      await this.#run([...device, "-flush_packets", "1"], DEVICE_PIECE_FRAMES, take).finally(() => watch.abort());
      if (this.#ring.written > 0) fail("it is gone");
    }
    fail("there is no such device, or it is busy");
  }

  async #decodeFile(file: Input, skipped: number, again: Input | undefined): Promise<void> {
    const ring = this.#ring;
    const ending = await this.#run(file, FILE_PIECE_FRAMES, (samples) => this.#write(samples));
    // After a seek, a decoder may complain of the frames that it has missed.
    if (!ending.isSuccess || (ending.log !== "" && skipped === 0)) this.#report(ending);
    if (!ending.isSuccess) return;
    if (ring.written > 0) ring.fileLength = skipped * ring.rate + ring.written;
    while (again && !this.#isClosed) {
      const before = ring.written;
      const kept: Float32Array[] = [];
      const { isSuccess, log } = await this.#run(again, FILE_PIECE_FRAMES, (samples) => {
        if (ring.written - before < ring.capacity) kept.push(samples.slice());
        return this.#write(samples);
      });
      ring.fileLength = ring.written - before;
      if (!isSuccess) this.#report({ isSuccess, log });
      if (!isSuccess || ring.fileLength === 0) return;
      // A short loop comes round sooner than FFmpeg can start.
      while (ring.fileLength < ring.capacity && !this.#isClosed) for (const samples of kept) await this.#write(samples);
    }
  }

  async #write(samples: Float32Array): Promise<void> {
    while (this.#ring.room * this.#ring.channels < samples.length && !this.#isClosed) await sleep(POLL_MS);
    if (!this.#isClosed) this.#ring.write(samples);
  }

  async #run(input: Input, pieceFrames: number, take: (samples: Float32Array) => Promise<void>): Promise<Ending> {
    if (this.#isClosed) return { isSuccess: true, log: "" };
    const program = new Subprocess();
    const started = program.start("ffmpeg", [...input, ...OUTPUT, "pipe:1"], "pipe");
    this.#program = program;
    await started;
    const format = await readWavHeader(program);
    if (format) {
      const { rate, channels } = format;
      if (rate * channels > 2 * RING_SAMPLES) fail(`${channels} channels at ${rate} Hz are too many samples a second`);
      if (this.#ring.rate === 0) this.#ring.begin(rate, channels);
      if (rate !== this.#ring.rate || channels !== this.#ring.channels) fail("it has changed while it was playing");
      const piece = new Float32Array(pieceFrames * channels);
      for (let bytes = piece.byteLength; bytes === piece.byteLength && !this.#isClosed; ) {
        bytes = await program.read(new Uint8Array(piece.buffer));
        await take(piece.subarray(0, channels * Math.floor(bytes / 4 / channels)));
      }
    }
    return program.end();
  }
}
