import type { NdArray } from "ndarray";
import { checkArray, checkObject } from "../../runtime/arguments.ts";
import { host } from "../../runtime/host.ts";
import { checkGrid, fail, type Grid, showDims } from "../../runtime/index.ts";
import { checkPictureSize, type Depth } from "../../runtime/picture/index.ts";
import { MAX_U32, whole } from "./checks.ts";
import { LAYOUTS, VIDEO_FORMATS } from "./codes.ts";
import { componentsOf, rgbOf } from "./colour.ts";
import { BaseGrain, checkInit, type GrainInit } from "./grain.ts";
import { gather, scatter } from "./pixels.ts";
import {
  type Component,
  endToEnd,
  lengthOf,
  pixelFormatOf,
  planesOf,
  type Unsigned,
  usualComponents,
} from "./planes.ts";
import { Rational, type RationalLike, UNSET } from "./time.ts";

interface FrameInit extends GrainInit {
  /** A name, such as S16_422_10BIT, or a code. */
  readonly format: string | number;
  /** FULL_FRAME by default. */
  readonly layout?: string | number;
}

abstract class FrameGrain extends BaseGrain {
  readonly format: string;
  readonly layout: string;

  constructor(init: FrameInit, data?: Uint8Array) {
    super(init, data);
    this.format = VIDEO_FORMATS.nameOf(init.format);
    this.layout = LAYOUTS.nameOf(init.layout ?? "FULL_FRAME");
  }

  get formatCode(): number {
    return VIDEO_FORMATS.codeOf(this.format);
  }

  get layoutCode(): number {
    return LAYOUTS.codeOf(this.layout);
  }
}

export interface VideoGrainInit extends FrameInit {
  readonly width: number;
  readonly height: number;
  readonly extension?: number;
  readonly sourceAspectRatio?: RationalLike | null;
  readonly pixelAspectRatio?: RationalLike | null;
  /** By default the format's planes, without padding. Each starts where the one before it ends. */
  readonly components?: readonly Omit<Component, "offset">[];
}

export interface PictureOptions {
  /** With "yuv" the grid holds the format's own components, whatever they are, unscaled. */
  readonly colorspace?: "rgb" | "yuv";
  /** With 16, RGB is 0…65535: always into a grain, and out of one that has more than 8 bits. */
  readonly depth?: Depth;
}

function ratioOf(given: RationalLike | null | undefined): Rational | null {
  const ratio = Rational.from(given ?? UNSET);
  return ratio.numerator === 0 ? null : ratio;
}

function isOwn(options: PictureOptions): boolean {
  const { colorspace = "rgb", depth = 8 } = checkObject("the options", options);
  if (colorspace !== "rgb" && colorspace !== "yuv") fail(`expected the colorspace rgb or yuv, got ${colorspace}`);
  if (depth !== 8 && depth !== 16) fail(`expected a depth of 8 or 16, got ${depth}`);
  return colorspace === "yuv";
}

/** An uncoded picture. Without `data` it gets zeros. */
export class VideoGrain extends FrameGrain {
  readonly type = "video";
  readonly width: number;
  readonly height: number;
  readonly extension: number;
  readonly sourceAspectRatio: Rational | null;
  readonly pixelAspectRatio: Rational | null;
  readonly components: readonly Component[];

  constructor(init: VideoGrainInit) {
    const width = whole("width", checkInit(init).width);
    const height = whole("height", init.height);
    const components = init.components
      ? endToEnd(init.components)
      : usualComponents(VIDEO_FORMATS.nameOf(init.format), width, height);
    if (!init.data && lengthOf(components) > MAX_U32)
      fail(`${width} by ${height} pixels are past the limit of 4 GiB in a grain`);
    super(init, init.data ?? new Uint8Array(lengthOf(components)));
    this.width = width;
    this.height = height;
    this.extension = whole("extension", init.extension ?? 0);
    this.sourceAspectRatio = ratioOf(init.sourceAspectRatio);
    this.pixelAspectRatio = ratioOf(init.pixelAspectRatio);
    this.components = components;
  }

  /** A grain of a picture of [rows, columns, 1 to 4]. */
  static fromGrid(
    picture: Grid,
    init: Omit<VideoGrainInit, "width" | "height" | "components" | "data"> & PictureOptions,
  ): VideoGrain {
    checkGrid("picture", picture);
    const name = VIDEO_FORMATS.nameOf(checkInit(init).format);
    const format = pixelFormatOf(name);
    const components = isOwn(init) ? picture : componentsOf(picture, format, init.depth ?? 8);
    const [height, width, channels] = components.dims;
    const needed = Math.min(3, format.components.length);
    if (components.dims.length !== 3 || channels < needed || channels > 4 || components.size === 0)
      fail(`expected dims [rows, columns, ${needed}] for the components of ${name}, got ${showDims(picture.dims)}`);
    const grain = new VideoGrain({ ...init, width, height, components: undefined, data: undefined });
    scatter(components, grain);
    return grain;
  }

  /** Y, U, V or R, G, B, and then any alpha, each of [rows, columns]. They lie over `data`, except in v210. */
  views(): NdArray<Unsigned>[] {
    return planesOf(this).map(({ values, width, height, stride, first, step }) =>
      host.load("ndarray")(values, [height, width], [stride, step], first),
    );
  }

  /** The picture as [rows, columns, 3 or 4], in memory of its own. */
  toGrid(options: PictureOptions = {}): Grid {
    const format = pixelFormatOf(this.format);
    const planes = planesOf(this);
    checkPictureSize(planes[0].height, planes[0].width);
    // A lone plane would become the grid itself, and a grid must never change.
    const own = gather(planes.length > 1 ? planes : [{ ...planes[0], values: planes[0].values.slice() }], format);
    return (isOwn(options) ? own : rgbOf(own, format, options.depth ?? 8)).computed();
  }
}

export interface CodedVideoGrainInit extends FrameInit {
  readonly originWidth?: number;
  readonly originHeight?: number;
  readonly codedWidth?: number;
  readonly codedHeight?: number;
  /** Null, the default, is unknown. */
  readonly isKeyFrame?: boolean | null;
  /** Its place in the order of display, minus that in the order of storage. Null, the default, is unknown. */
  readonly temporalOffset?: number | null;
  /** Where each unit of the codec starts in the data. */
  readonly unitOffsets?: readonly number[];
}

export class CodedVideoGrain extends FrameGrain {
  readonly type = "coded_video";
  readonly originWidth: number;
  readonly originHeight: number;
  readonly codedWidth: number;
  readonly codedHeight: number;
  readonly isKeyFrame: boolean | null;
  readonly temporalOffset: number | null;
  readonly unitOffsets: readonly number[];

  constructor(init: CodedVideoGrainInit) {
    super(init);
    const { isKeyFrame = null, temporalOffset = null, unitOffsets = [] } = init;
    this.originWidth = whole("originWidth", init.originWidth ?? 0);
    this.originHeight = whole("originHeight", init.originHeight ?? 0);
    this.codedWidth = whole("codedWidth", init.codedWidth ?? 0);
    this.codedHeight = whole("codedHeight", init.codedHeight ?? 0);
    this.isKeyFrame = isKeyFrame === null ? null : Boolean(isKeyFrame);
    this.temporalOffset =
      temporalOffset === null ? null : whole("temporalOffset", temporalOffset, 2 ** 31 - 1, -(2 ** 31));
    this.unitOffsets = checkArray("unitOffsets", unitOffsets, (_, offset) =>
      whole("a unit's offset", offset as number),
    );
  }
}
