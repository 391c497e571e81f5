// What goes down the pipe to an encoder: frames and sound, as Matroska.
import { axis, type Grid, sameDims, select } from "../../runtime/index.ts";
import { sampled } from "../devices/windows/sampling.ts";
import { fractionOf } from "../io/framerate.ts";
import { sharesForPlanes } from "./arguments.ts";
import { blackOf, inColorspace, rawOfSamples, rawTagOf } from "./colorspaces.ts";
import { letterboxed } from "./letterbox.ts";
import { streamHeader } from "./matroska.ts";
import { type PlanarFrame, planesLike } from "./planes.ts";
import type { EncoderSetup } from "./setup.ts";
import { YUV420_TAG, Yuv420Converter } from "./yuv420.ts";

export class Feed {
  readonly header: Buffer;
  /** The milliseconds of a frame at the movie's rate. */
  readonly step: number;
  readonly #setup: EncoderSetup;
  /** Set if the frames are sent as YUV 4:2:0. */
  readonly #converter: Yuv420Converter | undefined;

  constructor(setup: EncoderSetup) {
    const { layout, pace, sound, origin } = setup;
    const shares = sharesForPlanes(setup);
    const tag = shares ? YUV420_TAG : rawTagOf(layout);
    this.#setup = setup;
    this.#converter = shares && new Yuv420Converter(shares);
    this.step = 1000 / fractionOf(pace.framerate);
    this.header = streamHeader({ size: layout.size, tag, step: this.step, views: origin?.facts.views }, sound);
  }

  /** The bytes of a frame, as uint8 grids that are valid until the next call. With `stretches`, it fills the frame. */
  planesOf(picture: Grid, frame?: PlanarFrame, stretches = false): Grid[] {
    const { layout, firstSize } = this.#setup;
    const given = inColorspace(picture, layout);
    const isOther = !sameDims(given.dims.slice(0, 2), firstSize);
    const fitted = isOther && stretches ? sampled(given, firstSize) : letterboxed(given, firstSize, blackOf(layout));
    const sides = layout.size.map((side) => axis(side, { edge: "clamp" }));
    const samples = sameDims(firstSize, layout.size) ? fitted : select(fitted, sides);
    if (layout.planar && frame) return planesLike(samples, frame);
    return this.#converter?.planesOf(samples) ?? [rawOfSamples(samples, layout)];
  }
}
