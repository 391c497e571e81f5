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
import { isHdr } from "../../runtime/picture/gamut.ts";
import { isOpaque, pictureDims, samplesOf } from "../../runtime/picture/samples.ts";
import { sampled } from "../devices/windows/sampling.ts";
import type { Description, MovieOrigin } from "../io/description.ts";
import type { FileTarget, Owner, Writer } from "../io/format.ts";
import { fractionOf } from "../io/framerate.ts";
import { isStandardOutput, standardOutput } from "../io/output.ts";
import { QUALITY } from "../pictures/codecs/jpeg.ts";
import type { EncoderSetup } from "./arguments.ts";
import { encoderFor, holdsFields, holdsTenBits, keepsAlpha } from "./codecs.ts";
import { inColorspace, type RawLayout, withoutAlpha } from "./colorspaces.ts";
import type { Container } from "./containers.ts";
import { Encoding } from "./encoding.ts";
import { paceFor } from "./pace.ts";
import { MOVIE_SETTINGS, type MovieOptions } from "./settings.ts";
import { carried } from "./tracks.ts";
import { ffmpegVersion } from "./version.ts";

/** x265 refuses a picture with a shorter side. */
const MIN_HEVC = 32;

export class MovieWriter implements Writer {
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
  #hasLostAlpha = false;

  constructor(target: FileTarget, container: Container, options: MovieOptions, owner?: Owner) {
    this.#target = target;
    this.#container = container;
    this.#options = options;
    this.#warn = (problem) => owner?.warn(problem);
    if (isStandardOutput(target.path)) standardOutput.carriesPictures = true;
  }

  write(given: Grid, description: Description = {}): void {
    this.#naming(() => {
      if (this.#hasFailed) fail("an earlier frame failed; send rewind or open to start again");
      const grid = description.values ?? given;
      const [rows, columns, channels] = pictureDims(grid);
      this.#encoding ??= new Encoding(this.#setUp([rows, columns], channels, description), this.#target);
      const { layout, encoder } = this.#encoding.setup;
      const fits = sameDims([rows, columns], layout.size);
      if (!fits && !this.#options.size)
        fail(
          `expected ${showDims(layout.size)} pixels, as in its first frame, got ${showDims([rows, columns])}; send size to scale them`,
        );
      if (this.#options.filtering && channels % 2 === 0 && layout.colorspace.length === 3 && !this.#hasLostAlpha) {
        this.#hasLostAlpha = !isOpaque(samplesOf(grid, layout.depth), layout.depth);
        if (this.#hasLostAlpha)
          this.#warn(
            `its alpha is laid over white, since ${encoder.name} has none; WebM keeps it, as does --codec png`,
          );
      }
      const samples = inColorspace(grid, layout);
      if (this.#encoding.write(fits ? samples : sampled(samples, layout.size), description.time)) return;
      this.#hasFailed = true;
      this.#finish(true);
      fail("FFmpeg has stopped");
    });
  }

  rewind(): void {
    this.discard();
    this.#hasFailed = false;
  }

  close(): void {
    this.#naming(() => this.#finish(true));
  }

  /** Closes without the rest of the original's sound. */
  cutShort(): void {
    this.#naming(() => this.#finish(false));
  }

  discard(): void {
    const encoding = this.#encoding;
    this.#encoding = undefined;
    encoding?.discard();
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

  #setUp(first: RawLayout["size"], channels: number, description: Description): EncoderSetup {
    const { codec, quality, size = first, framerate, filtering } = this.#options;
    const { movie: origin, time, values } = description;
    const container = this.#container;
    const isUnpaired = codec === "yuv2" && size[1] % 2 === 1;
    if (isUnpaired) this.#warn("yuv2 cannot hold an odd width, so its nearest, yuv4, is used");
    const keepsHdr = origin !== undefined && isHdr(origin.colour);
    const prefersHevc = keepsHdr && Math.min(...size) >= MIN_HEVC;
    const encoder = encoderFor(isUnpaired ? "yuv4" : codec, container, this.#warn, prefersHevc);
    const colorspace = filtering && channels % 2 === 0 ? "rgba" : this.#options.colorspace;
    const layout = {
      size: first,
      depth: values ? 16 : this.#options.depth,
      colorspace: keepsAlpha(encoder, container) ? colorspace : withoutAlpha(colorspace),
    };
    const isDeep = layout.depth === 16 && (origin?.facts.bits ?? 8) > 8;
    // Only the encoder's own options may reach the command line.
    const parameters = new Map([...this.#parameters].filter(([key]) => encoder.options.includes(key)));
    for (const key of this.#parameters.keys())
      if (!parameters.has(key))
        this.#warn(`${encoder.name} has no parameter ${key}${suggestion(key, encoder.options)}`);
    const timing =
      time && framerate === undefined
        ? { pace: paceFor(description, time, container, encoder), version: ffmpegVersion() }
        : (framerate ?? "25");
    const setup = { container, encoder, layout, size, isDeep, timing, quality, parameters, origin };
    return {
      ...setup,
      fieldOrder: origin && this.#compareWith(origin, setup),
      carried: filtering && carried(description, container, filtering),
    };
  }

  /** Warns of what the pictures lose of their original, and gives the order of their fields if they keep that. */
  #compareWith({ facts, framerate }: MovieOrigin, setup: EncoderSetup): string | undefined {
    const { container, encoder, size, isDeep, timing } = setup;
    const { bits, fieldOrder, isTurned, tracks } = facts;
    if (bits > 8 && !isDeep && holdsTenBits(encoder) && !isHdr(facts.colour))
      this.#warn(`its ${bits} bits a sample are reduced to 8; --depth 16 keeps more`);
    const isRetimed = typeof timing === "string" && Math.abs(fractionOf(timing) / fractionOf(framerate) - 1) > 1e-4;
    if (isRetimed && !this.#options.filtering?.mute && tracks.some(({ kind }) => kind === "audio"))
      this.#warn("at another --framerate its pictures part from its sound; --mute drops the sound");
    if (!fieldOrder) return undefined;
    if (isTurned || size[0] !== facts.size[0]) this.#warn("its interlacing is not kept, since its rows have changed");
    else if (!holdsFields(encoder, container, size[0]))
      this.#warn(`its interlacing is not kept, since ${encoder.name} cannot mark it here`);
    else return fieldOrder;
    return undefined;
  }

  #finish(isWhole: boolean): void {
    try {
      this.#encoding?.finish(isWhole);
      this.#encoding = undefined;
    } finally {
      this.discard();
    }
  }
}
