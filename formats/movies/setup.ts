// How a movie is to be encoded, from its first frame, its original and the settings.
import { dequal } from "dequal";
import { type Grid, sameDims, suggestion } from "../../runtime/index.ts";
import { isHdr } from "../../runtime/picture/gamut.ts";
import { depthOf, pictureDims } from "../../runtime/picture/index.ts";
import type { Description, MovieOrigin } from "../io/description.ts";
import { fractionOf } from "../io/framerate.ts";
import type { SampleFormat } from "../media.ts";
import { type Encoder, encoderFor, holdsFields, holdsFullRange, keepsAlpha, pixelFormatFor } from "./codecs.ts";
import { type RawLayout, withoutAlpha } from "./colorspaces.ts";
import type { Container } from "./containers.ts";
import { type Coding, codingLike } from "./following.ts";
import { type Pace, paceFor, steadyPace } from "./pace.ts";
import { chromaBlockOf, type Pixels, pixelsOf } from "./pixel-formats.ts";
import { DEFAULT_QUALITY, type MovieOptions } from "./settings.ts";
import { type Carried, carried } from "./tracks.ts";

type Size = RawLayout["size"];
type Warn = (problem: string) => void;

export interface EncoderSetup extends Coding {
  readonly container: Container;
  /** That of the first frame, to which later ones are fitted. */
  readonly firstSize: Size;
  /** The frames as they go into the pipe. They are a row or a column larger where the encoder needs even sides. */
  readonly layout: RawLayout;
  /** Their size in the movie. */
  readonly size: Size;
  readonly pace: Pace;
  readonly quality: number;
  readonly parameters: ReadonlyMap<string, string>;
  readonly origin?: MovieOrigin;
  /** As ffprobe names it, for interlaced frames. */
  readonly fieldOrder?: string;
  readonly carried?: Carried;
  /** That of the samples which come down the pipe with the frames. */
  readonly sound?: SampleFormat;
}

export interface MovieRequest {
  readonly container: Container;
  readonly options: MovieOptions;
  readonly parameters?: ReadonlyMap<string, string>;
  readonly sound?: SampleFormat;
  readonly warn: Warn;
}

/** x265 refuses a picture with a shorter side. */
const MIN_HEVC = 32;

/** These encoders cannot share a sample of colour with a pixel that is not there. */
function paddedSize({ encoder, pixelFormat }: Coding, [rows, columns]: Size): Size {
  const needsWholeBlocks = /^(libx26[45]|libsvtav1|rawvideo|v210|utvideo|huffyuv|ffvhuff)$/.test(encoder.name);
  const [down, across] = pixelFormat && needsWholeBlocks ? chromaBlockOf(pixelsOf(pixelFormat)) : [1, 1];
  return [down * Math.ceil(rows / down), across * Math.ceil(columns / across)];
}

function chooseCoding(request: MovieRequest, size: Size, given: Pixels, origin: MovieOrigin | undefined): Coding {
  const { container, options, warn } = request;
  const { codec, quality } = options;
  if (origin && (codec ?? origin.facts.codec) === origin.facts.codec) {
    const own = pixelsOf(origin.facts.pixelFormat);
    const model = own.model === "grey" ? given.model : own.model;
    const pixels = { ...own, model, bits: Math.min(own.bits, given.bits), hasAlpha: given.hasAlpha };
    const isLossless = origin.isLossless && quality === undefined;
    const like = codingLike(origin, container, { pixels, isLossless, sizeFor: (each) => paddedSize(each, size) });
    if (like) return like;
  }
  const isUnpaired = codec === "yuv2" && size[1] % 2 === 1 && container.muxer !== "v4l2";
  if (isUnpaired) warn("yuv2 cannot hold an odd width, so its nearest, yuv4, is used");
  const prefersHevc = origin !== undefined && isHdr(origin.colour) && Math.min(...size) >= MIN_HEVC;
  const encoder = encoderFor(isUnpaired ? "yuv4" : codec, container, warn, prefersHevc);
  const isDeep = given.bits > 8 && (origin?.facts.bits ?? 8) > 8;
  return { encoder, pixelFormat: pixelFormatFor(encoder, container, given.hasAlpha, isDeep) };
}

/** Only the encoder's own options may reach the command line. */
function parametersFor(
  { name, options }: Encoder,
  { parameters = new Map(), warn }: MovieRequest,
): Map<string, string> {
  for (const key of parameters.keys())
    if (!options.includes(key)) warn(`${name} has no parameter ${key}${suggestion(key, options)}`);
  return new Map([...parameters].filter(([key]) => options.includes(key)));
}

/** Warns of what the pictures lose of their original, and gives the order of their fields if they keep that. */
function compareWith(
  { facts, framerate }: MovieOrigin,
  setup: EncoderSetup,
  request: MovieRequest,
): string | undefined {
  const { container, encoder, pixelFormat, layout, size, pace } = setup;
  const { bits, fieldOrder, isTurned, tracks } = facts;
  const { filtering } = request.options;
  const warn = filtering?.warn ?? request.warn;
  const held = Math.max(8, ...(pixelFormat ? [pixelFormat] : encoder.pixelFormats).map((name) => pixelsOf(name).bits));
  // FFmpeg decodes ProRes 4444 to 12 bits, and encodes it from 10.
  if (layout.depth === 16 && held < bits && !(held === 10 && facts.codec === "prores"))
    warn(`its ${bits} bits a sample are reduced to the ${held} of ${encoder.name}`);
  const isRetimed = !pace.isTimed && Math.abs(fractionOf(pace.framerate) / fractionOf(framerate) - 1) > 1e-4;
  if (isRetimed && !filtering?.mute && tracks.some(({ kind }) => kind === "audio"))
    request.warn("at another --framerate its pictures part from its sound; --mute drops the sound");
  if (!fieldOrder) return undefined;
  if (isTurned || size[0] !== facts.size[0]) warn("its interlacing is not kept, since its rows have changed");
  else if (!holdsFields(encoder, container, size[0]))
    warn(`its interlacing is not kept, since ${encoder.name} cannot mark it here`);
  else return fieldOrder;
  return undefined;
}

export function setUpEncoder(request: MovieRequest, first: Grid, description: Description): EncoderSetup {
  const { container, options, sound } = request;
  const { movie: origin, time } = description;
  const { filtering, framerate } = options;
  const [rows, columns, channels] = pictureDims(first);
  const firstSize = [rows, columns] as const;
  const depth = depthOf(first, options.depth === 16 ? 16 : 8) === 8 ? 8 : 16;
  const colorspace = filtering && channels % 2 === 0 ? "rgba" : options.colorspace;
  // HDR would show bands in 8 bits, so it keeps its own even where the filter has worked in fewer.
  const bits = origin && isHdr(origin.colour) ? 16 : depth;
  const given: Pixels = {
    model: channels < 3 ? "grey" : "rgb",
    chroma: "444",
    bits,
    hasAlpha: colorspace.length === 4,
  };
  const chosen = chooseCoding(request, options.size ?? firstSize, given, origin);
  const parameters = parametersFor(chosen.encoder, request);
  const coding = { ...chosen, pixelFormat: parameters.get("pix_fmt") ?? chosen.pixelFormat };
  const { encoder, pixelFormat } = coding;
  const size = paddedSize(coding, options.size ?? firstSize);
  const hasAlpha = keepsAlpha(encoder, container) && (!pixelFormat || pixelsOf(pixelFormat).hasAlpha);
  const { planar, picture } = origin?.frame ?? {};
  const isAlike =
    planar &&
    pixelFormat &&
    dequal(pixelsOf(pixelFormat), pixelsOf(planar.name)) &&
    !pixelFormat.startsWith("yuvj") &&
    (planar.model !== "yuv" || !planar.isFullRange || holdsFullRange(encoder));
  const keepsPlanes =
    isAlike && picture && sameDims(picture.dims, [...size, channels]) && !options.size && depthOf(picture) === depth;
  const setup: EncoderSetup = {
    ...coding,
    container,
    firstSize,
    layout: {
      size: options.size ? firstSize : size,
      depth,
      planar: keepsPlanes ? planar : undefined,
      colorspace: hasAlpha ? colorspace : withoutAlpha(colorspace),
    },
    size,
    pace: time && !framerate ? paceFor(description, time, container, encoder) : steadyPace(framerate ?? "25"),
    quality: options.quality ?? DEFAULT_QUALITY,
    parameters,
    origin,
    sound,
  };
  const fieldOrder = origin && compareWith(origin, setup, request);
  return { ...setup, fieldOrder, carried: filtering && carried(description, container, filtering) };
}
