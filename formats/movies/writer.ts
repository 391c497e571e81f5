// Frames to a movie file, through one run of FFmpeg that encodes while the patch goes on.
import {
  type Atom,
  abridged,
  atomOf,
  attempt,
  fail,
  type Grid,
  sameDims,
  showAtoms,
  showDims,
  suggestion,
  textOf,
} from "../../runtime/index.ts";
import { QUALITY } from "../codecs/jpeg.ts";
import { isStandardOutput, standardOutput } from "../files/output.ts";
import type { FileTarget, Host, Writer } from "../format.ts";
import { samplesOf } from "../samples.ts";
import { Scratch } from "../scratch.ts";
import { sampled } from "../windows/sampling.ts";
import { encodingArgs, type Original } from "./arguments.ts";
import { type Encoder, encoderFor, keepsAlpha } from "./codecs.ts";
import { inColorspace, type RawLayout, rawOfSamples, withoutAlpha } from "./colorspaces.ts";
import type { Container } from "./containers.ts";
import { type MovieDestination, openDestination, STANDARD_OUTPUT_URL } from "./destination.ts";
import { Child, causeIn } from "./ffmpeg.ts";
import { MOVIE_SETTINGS, type MovieOptions } from "./settings.ts";

const WRITING_FAULT = /Error (writing|closing|muxing)|write_frame|was ended by/;

interface Encoding {
  readonly child: Child;
  readonly destination: MovieDestination;
  readonly layout: RawLayout;
  /** One is filled while FFmpeg takes the other. */
  readonly buffers: { readonly scratch: Scratch; isTaken?: () => boolean }[];
}

export class MovieWriter implements Writer {
  /** Set before the first frame. */
  original: Original | undefined;
  readonly messages = {
    codec: (atoms: readonly Atom[]): void => {
      const codec = this.#early("codec", atoms);
      this.#encoder(codec);
      this.#options.codec = codec;
    },
    framerate: (atoms: readonly Atom[]): void => {
      this.#options.framerate = this.#early("framerate", atoms);
    },
    size: (atoms: readonly Atom[]): void => {
      this.#options.size = this.#early("size", atoms);
    },
    colorspace: (atoms: readonly Atom[]): void => {
      this.#options.colorspace = this.#early("colorspace", atoms);
    },
    parameter: (atoms: readonly Atom[]): void => {
      if (atoms.length !== 2) fail(`expected parameter KEY VALUE, got parameter ${abridged(showAtoms(atoms))}`);
      this.#checkEarly("parameter");
      if (atoms[0] === "jpeg_quality") this.#options.quality = QUALITY.parse("jpeg_quality", atoms[1]);
      else this.#parameters.set(textOf(atoms[0]), textOf(atoms[1]));
    },
  };
  readonly #target: FileTarget;
  readonly #container: Container;
  readonly #options: MovieOptions;
  readonly #warn: (problem: string) => void;
  readonly #parameters = new Map<string, string>();
  #encoding: Encoding | undefined;
  #hasFailed = false;

  constructor(target: FileTarget, container: Container, options: MovieOptions, host?: Host) {
    this.#target = target;
    this.#container = container;
    this.#options = options;
    this.#warn = (problem) => host?.warn(problem);
    if (isStandardOutput(target.path)) standardOutput.carriesPictures = true;
  }

  write(grid: Grid): void {
    this.#naming(() => {
      if (this.#hasFailed) fail("an earlier frame failed; send rewind or open to start again");
      const [rows, columns] = samplesOf(grid, 8).dims;
      this.#encoding ??= this.#start([rows, columns]);
      const { child, layout, buffers } = this.#encoding;
      const fits = sameDims([rows, columns], layout.size);
      if (!fits && !this.#options.size)
        fail(
          `expected ${showDims(layout.size)} pixels, as in its first frame, got ${showDims([rows, columns])}; send size to scale them`,
        );
      const samples = inColorspace(grid, layout);
      const [buffer] = buffers.reverse();
      if (buffer.isTaken?.() === false) {
        this.#hasFailed = true;
        this.#finish();
        fail("FFmpeg has stopped");
      }
      const bytes = buffer.scratch.sharedBytesOf(rawOfSamples(fits ? samples : sampled(samples, layout.size), layout));
      buffer.isTaken = child.remote.begin("write", bytes);
    });
  }

  rewind(): void {
    this.discard();
    this.#hasFailed = false;
  }

  close(): void {
    this.#naming(() => this.#finish());
  }

  /** Closes without the rest of the original's sound. */
  cutShort(): void {
    this.#naming(() => this.#finish(this.original?.facts.audioCodecs.length ? "SIGINT" : undefined));
  }

  discard(): void {
    const encoding = this.#encoding;
    this.#encoding = undefined;
    encoding?.child.end("SIGKILL");
    encoding?.destination.discard();
  }

  #naming(action: () => void): void {
    const { path } = this.#target;
    attempt(`cannot write ${isStandardOutput(path) ? "to standard output" : path}`, action);
  }

  #checkEarly(name: string): void {
    if (this.#encoding) fail(`${name} must come before the first frame, or after rewind`);
  }

  #early<Name extends keyof typeof MOVIE_SETTINGS>(name: Name, atoms: readonly Atom[]): MovieOptions[Name] {
    const value = MOVIE_SETTINGS[name].parse(name, atomOf(atoms)) as MovieOptions[Name];
    if (String(value) !== String(this.#options[name])) this.#checkEarly(name);
    return value;
  }

  #encoder(codec: string | undefined): Encoder {
    return encoderFor(codec, this.#container, this.#warn);
  }

  #start(first: RawLayout["size"]): Encoding {
    const {
      codec,
      colorspace,
      depth,
      quality,
      size = first,
      framerate = this.original?.framerate ?? "25",
    } = this.#options;
    const isUnpaired = codec === "yuv2" && size[1] % 2 === 1;
    if (isUnpaired) this.#warn("yuv2 cannot hold an odd width, so its nearest, yuv4, is used");
    const [container, encoder] = [this.#container, this.#encoder(isUnpaired ? "yuv4" : codec)];
    const layout = {
      size: first,
      depth,
      colorspace: keepsAlpha(encoder, container) ? colorspace : withoutAlpha(colorspace),
    };
    // Only the encoder's own options may reach the command line.
    const parameters = new Map([...this.#parameters].filter(([key]) => encoder.options.includes(key)));
    for (const key of this.#parameters.keys())
      if (!parameters.has(key))
        this.#warn(`${encoder.name} has no parameter ${key}${suggestion(key, encoder.options)}`);
    const destination = openDestination(this.#target);
    const plan = { container, encoder, layout, size, framerate, quality, parameters, original: this.original };
    const output = destination.url === STANDARD_OUTPUT_URL ? "inherit" : "pipe";
    const child = new Child("ffmpeg", encodingArgs(plan, destination), output);
    return { child, destination, layout, buffers: [{ scratch: new Scratch() }, { scratch: new Scratch() }] };
  }

  #finish(signal?: "SIGINT"): void {
    if (!this.#encoding) return;
    const { child, destination, buffers } = this.#encoding;
    try {
      if (signal) for (const { isTaken } of buffers) isTaken?.();
      const ending = child.end(signal);
      // FFmpeg's status is a failure after any signal, and a success after some faults in writing.
      if ((!ending.isSuccess && !(signal && ending.log === "")) || WRITING_FAULT.test(ending.log))
        fail(causeIn(ending));
      destination.commit();
      this.#encoding = undefined;
    } finally {
      this.discard();
    }
  }
}
