// Frames to a movie file, through one run of FFmpeg that encodes while the patch goes on.
import { type Atom, abridged, atomOf, attempt, fail, type Grid, showAtoms, textOf } from "../../runtime/index.ts";
import { isOpaque, pictureDims, samplesOf } from "../../runtime/picture/index.ts";
import type { Description } from "../io/description.ts";
import type { FileTarget, Owner, Writer } from "../io/format.ts";
import { checkWritable, isStandardOutput, standardOutput } from "../io/output.ts";
import type { SampleFormat } from "../media.ts";
import { ClockSpeed } from "./clock-speed.ts";
import { encoderFor } from "./codecs.ts";
import type { Container } from "./containers.ts";
import { Encoding, type Finish } from "./encoding.ts";
import { MOVIE_SETTINGS, type MovieOptions } from "./settings.ts";
import { setUpEncoder } from "./setup.ts";
import { soundEncoderFor } from "./tracks.ts";

export class MovieWriter implements Writer {
  /** Set before the first frame, it gives the movie a track for `writeSound`. */
  sound: SampleFormat | undefined;
  readonly messages = {
    codec: (atoms: readonly Atom[]): void => {
      const codec = this.#early("codec", atoms);
      encoderFor(codec, this.#container, this.#warn);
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
      if (atoms[0] === "jpeg_quality") this.#options.quality = MOVIE_SETTINGS.quality.parse("jpeg_quality", atoms[1]);
      else this.#parameters.set(textOf(atoms[0]), textOf(atoms[1]));
    },
  };
  readonly #target: FileTarget;
  readonly #container: Container;
  readonly #options: MovieOptions;
  readonly #warn: (problem: string) => void;
  readonly #parameters = new Map<string, string>();
  readonly #timeline: { readonly now: number } | undefined;
  /** Whether it is a patch's, which cannot be made again. */
  readonly #isRecording: boolean;
  #clockSpeed: ClockSpeed | undefined;
  #clockRate: string | undefined;
  #encoding: Encoding | undefined;
  #hasFailed = false;
  #hasLostAlpha = false;

  constructor(target: FileTarget, container: Container, options: MovieOptions, owner?: Owner) {
    this.#target = target;
    this.#container = container;
    this.#options = options;
    this.#warn = (problem) => owner?.warn(problem);
    this.#timeline = owner?.timeline;
    this.#isRecording = owner !== undefined && !options.filtering;
    if (isStandardOutput(target.path)) standardOutput.carriesPictures = true;
  }

  write(grid: Grid, description: Description = {}): void {
    this.#naming(() => {
      if (this.#hasFailed) fail("an earlier frame failed; send rewind or open to start again");
      pictureDims(grid);
      if (this.#timeline && this.#options.framerate === undefined) this.#pace(grid, this.#timeline.now);
      else this.#encode(grid, description);
    });
  }

  /** Asks FFmpeg now what the first frame would have to wait for, so that a live run does not stumble there. */
  prepare(): void {
    this.#naming(() => {
      encoderFor(this.#options.codec, this.#container, this.#warn);
      soundEncoderFor(this.#container);
    });
  }

  writeSound(samples: Float32Array): void {
    this.#encoding?.writeSound(samples);
  }

  rewind(): void {
    this.discard();
    this.#hasFailed = false;
  }

  close(how: Finish = {}): void {
    this.#naming(() => {
      this.#clockSpeed?.flush();
      this.#finish(how);
    });
  }

  /** Closes without the rest of the original's sound. */
  cutShort(): void {
    this.close({ isCutShort: true });
  }

  discard(): void {
    const encoding = this.#encoding;
    this.#encoding = undefined;
    this.#clockSpeed = undefined;
    encoding?.discard();
  }

  #naming(action: () => void): void {
    const { path } = this.#target;
    attempt(`cannot write ${isStandardOutput(path) ? "to standard output" : path}`, action);
  }

  #checkEarly(name: string): void {
    if (this.#encoding || this.#clockSpeed) fail(`${name} must come before the first frame, or after rewind`);
  }

  #early<Name extends keyof typeof MOVIE_SETTINGS>(name: Name, atoms: readonly Atom[]): MovieOptions[Name] {
    const value = MOVIE_SETTINGS[name].parse(name, atomOf(atoms)) as MovieOptions[Name];
    if (String(value) !== String(this.#options[name])) this.#checkEarly(name);
    return value;
  }

  #pace(grid: Grid, now: number): void {
    // The first grids are held back, but a target that cannot be written is refused at once.
    if (!this.#clockSpeed) checkWritable(this.#target.path);
    this.#clockSpeed ??= new ClockSpeed({
      begin: (framerate) => {
        this.#clockRate = framerate;
      },
      write: (each) => this.#encode(each, {}),
    });
    this.#clockSpeed.add(grid, now);
  }

  #encode(grid: Grid, description: Description): void {
    const { filtering, size } = this.#options;
    this.#encoding ??= this.#begin(grid, description);
    const { layout, encoder } = this.#encoding.setup;
    if (filtering && pictureDims(grid)[2] % 2 === 0 && layout.colorspace.length === 3 && !this.#hasLostAlpha) {
      this.#hasLostAlpha = !isOpaque(samplesOf(grid, layout.depth));
      if (this.#hasLostAlpha)
        filtering.warn(
          `its alpha is laid over white, since ${encoder.name} has none; WebM keeps it, as does --codec png`,
        );
    }
    if (this.#encoding.write(grid, description, size !== undefined)) return;
    this.#hasFailed = true;
    this.#finish({});
    fail("FFmpeg has stopped");
  }

  #begin(first: Grid, description: Description): Encoding {
    const options = { ...this.#options, framerate: this.#options.framerate ?? this.#clockRate };
    const request = {
      container: this.#container,
      options,
      parameters: this.#parameters,
      sound: this.sound,
      warn: this.#warn,
    };
    return new Encoding(setUpEncoder(request, first, description), this.#target, this.#isRecording);
  }

  #finish(how: Finish): void {
    try {
      this.#encoding?.finish(how);
    } finally {
      this.discard();
    }
  }
}
