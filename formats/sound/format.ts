// Sound files for `#in`, in blocks of samples.
import { type Atom, attempt, fail, Grid, setting, suggestion, textOf } from "../../runtime/index.ts";
import { defineFormat, type Owner, type Reader, startsWith } from "../io/format.ts";
import { isStandardInput, openInput } from "../io/input.ts";
import { isGzipName } from "../io/names.ts";
import { Spool } from "../movies/spool.ts";
import { checkSoundFile, DecodedSound } from "./stream.ts";

const TIMEOUT_MS = 60_000;
const STEP_FRAMES = 8192;
/** To read on through this many seconds is quicker than to start FFmpeg again. */
const MAX_SKIPPED_SECONDS = 60;

class SoundReader implements Reader {
  position = 0;
  readonly canRewind = true;
  readonly messages = { get: (asked: readonly Atom[]): void => this.#get(asked.map(textOf)) };
  readonly #name: string;
  readonly #options: { readonly block: number };
  readonly #owner: Owner | undefined;
  readonly #isPlainFile: boolean;
  #spool: Spool | undefined;
  #stream: DecodedSound | undefined;
  /** The frame of the file that is the ring's frame 0, and the first that the ring still has. */
  #origin = 0;
  #oldest = 0;
  /** The frame that the next block starts with, unless there has been a seek. It outlasts a change of `block`. */
  #next: number | undefined;

  constructor(path: string, options: { readonly block: number }, owner: Owner | undefined) {
    this.#name = path;
    this.#options = options;
    this.#owner = owner;
    this.#isPlainFile = !isStandardInput(path) && checkSoundFile(path) && !isGzipName(path);
  }

  read(): Grid | undefined {
    const { block } = this.#options;
    const first = this.#next ?? this.position * block;
    const stream = this.#streamFor(first);
    const ring = stream.samples;
    const { channels } = ring;
    const from = first - this.#origin;
    const samples = new Float32Array(block * channels);
    for (let done = 0; done < block; done += STEP_FRAMES) {
      ring.release(from + done);
      this.#oldest = first + done;
      this.#waitFor(stream, from + Math.min(block, done + STEP_FRAMES));
      ring.read(from + done, samples.subarray(done * channels, (done + STEP_FRAMES) * channels));
    }
    const count = Math.min(block, ring.written - from);
    // A fault is told after the samples that came before it.
    if (count <= 0) return void this.#check(stream);
    this.position++;
    this.#next = first + count;
    return Grid.from([count, channels], samples.subarray(0, count * channels));
  }

  seek(block: number): void {
    this.position = block;
    this.#next = undefined;
  }

  close(): void {
    this.#stream?.close();
    this.#spool?.remove();
  }

  #get(asked: readonly string[]): void {
    const { rate, channels } = (this.#stream ?? this.#streamFor(0)).samples;
    const answers = new Map(Object.entries({ rate, channels }));
    for (const selector of asked.length > 0 ? asked : answers.keys()) {
      const hint = suggestion(selector, answers.keys()) || "; it has rate and channels";
      this.#owner?.emit({ selector, atoms: [answers.get(selector) ?? fail(`a sound has no ${selector}${hint}`)] });
    }
  }

  /** FFmpeg must be able to read the file again, so one from a pipe or gzip is copied first. */
  #path(): string {
    if (this.#isPlainFile) return this.#name;
    if (!this.#spool) {
      const spool = new Spool();
      this.#spool = spool;
      attempt(`cannot read ${this.#name}`, () => spool.fill(openInput(this.#name).bytes));
    }
    return this.#spool.path;
  }

  #streamFor(frame: number): DecodedSound {
    const rate = this.#stream?.samples.rate ?? 0;
    const isNear = frame >= this.#oldest && frame <= this.#oldest + MAX_SKIPPED_SECONDS * rate;
    if (this.#stream && rate > 0 && isNear) return this.#stream;
    const skipped = rate > 0 ? Math.floor(frame / rate) : 0;
    this.#stream?.close();
    const stream = DecodedSound.ofFile(this.#path(), { skipped, isExact: true }, this.#name);
    this.#stream = stream;
    this.#origin = skipped * rate;
    this.#oldest = this.#origin;
    this.#waitFor(stream, 1);
    if (stream.samples.rate > 0) return stream;
    this.#check(stream);
    return fail(`cannot read ${this.#name}: it holds no sound`);
  }

  #waitFor({ samples }: DecodedSound, frames: number): void {
    if (!samples.waitFor(frames, TIMEOUT_MS)) fail(`cannot read ${this.#name}: FFmpeg has stalled`);
  }

  #check(stream: DecodedSound): void {
    stream.check((problem) => this.#owner?.warn(problem));
  }
}

const isOggSound = (head: Buffer): boolean =>
  startsWith(head, "OggS") && ["\x01vor", "Opus", "\x7fFLA", "Spee"].some((codec) => startsWith(head, codec, 28));

export const soundFormat = defineFormat({
  name: "sound",
  summary: "Reads sound, or that of a movie, through FFmpeg, as float32 [samples, channels].",
  suffixes: "mp3 wav flac ogg oga opus m4a m4b aac aif aiff aifc au caf wma wv ac3 mka mp2 w64".split(" "),
  signature: (head) =>
    ["ID3", "fLaC", ".snd", "caff"].some((magic) => startsWith(head, magic)) ||
    ["WAVE", "AIFF", "AIFC", "M4A ", "M4B "].some((kind) => startsWith(head, kind, 8)) ||
    isOggSound(head),
  holds: "grids",
  frames: "many",
  settings: { block: setting.integer("The samples of each channel in one grid.", 1024, { least: 1, most: 2 ** 26 }) },
  readFile: (path, options, owner) => new SoundReader(path, options, owner),
});
