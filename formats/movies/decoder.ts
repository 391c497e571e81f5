// One run of FFmpeg that reads a movie from some frame on, a frame ahead of its caller.
import { openSocketPair } from "../../native/sockets.ts";
import { allocateBytes, fail, type Grid } from "../../runtime/index.ts";
import { BT709, UNSPECIFIED } from "../../runtime/picture/gamut.ts";
import type { FilteringOptions } from "../io/format.ts";
import { gridOfRaw, isYuv, type RawLayout, rawBytesOf, rawFormatOf } from "./colorspaces.ts";
import { assumedMatrix, isYuvFormat, scalerMatrix } from "./colour.ts";
import { damageIn } from "./damage.ts";
import { Child, canCode, inputArgs } from "./ffmpeg.ts";
import type { Facts, Index } from "./probe.ts";
import type { Arrival } from "./subprocess.ts";
import { timingOption } from "./version.ts";

/** How FFmpeg gets to a frame: arguments for its input, and a filter that drops what comes before. */
export interface Route {
  readonly args: readonly string[];
  readonly filter: string;
}

/** Always exact, since it decodes and counts every frame. */
export const countingRoute = (frame: number): Route => ({ args: [], filter: `trim=start_frame=${frame}` });

/**
 * Jumps to a key frame before the one that the wanted frame needs. It lets nothing through unless it then meets
 * both that key frame and the wanted one at their exact times, so it is right, or it gives no frame at all.
 */
export function jumpingRoute(frame: number, { times, keyTimes }: Index, facts: Facts): Route | undefined {
  const time = times?.[frame];
  const key = time === undefined ? -1 : keyTimes.findLastIndex((keyTime) => keyTime <= time);
  if (key < 2) return undefined;
  const seconds = (keyTimes[key - 1] * facts.secondsPerTick).toFixed(6);
  const filter = `select='if(eq(pts,${keyTimes[key]}),st(0,1));if(ld(0)*eq(pts,${time}),st(1,1));ld(1)'`;
  return { args: ["-copyts", "-noaccurate_seek", "-seek_timestamp", "1", "-ss", seconds], filter };
}

/** Raw frames carry no time, so this filter prints that of each to standard error. It prints only for a frame with a key. */
const PRINT_TIMES = "metadata=add:key=gridpatch:value=1,metadata=print:key=gridpatch:direct=1:file='pipe\\:2'";
/** FFmpeg's own decoders for these pass over alpha. */
const ALPHA_DECODERS: Readonly<Record<string, string>> = { vp8: "libvpx", vp9: "libvpx-vp9" };

/** Players take such a movie to be BT.709, while FFmpeg takes it to be BT.601. */
export const isUntaggedHd = ({ colour, pixelFormat, size, isTurned }: Facts): boolean =>
  colour.matrix === UNSPECIFIED && isYuvFormat(pixelFormat) && assumedMatrix(size[isTurned ? 1 : 0]) === BT709;

/** These bring each frame to the layout. One of another shape than the first is fitted into it, between black bars. */
function shapingFilters(facts: Facts, layout: RawLayout): string[] {
  const { crop, size, fieldOrder, isTurned, pixelAspect = "1" } = facts;
  const [rows, columns] = layout.size;
  const widening = `if(eq(iw,${size[1]})*eq(ih,${size[0]}),1,dar/(${size[1]}/${size[0]}*${pixelAspect}))`;
  const scale = [
    `scale=w='clip(round(${columns}*${widening}),1,${columns})':h='clip(round(${rows}/${widening}),1,${rows})':eval=frame`,
    ...(isYuv(layout.colorspace) ? ["out_range=full", "out_color_matrix=bt601"] : []),
    ...(isUntaggedHd(facts) && !layout.planar ? [`in_color_matrix=${scalerMatrix(BT709)}`] : []),
    ...(fieldOrder && !isTurned && rows === size[0] ? ["interl=1"] : []),
  ];
  // The pad filter takes 16 bits only in planes, with the low byte first.
  const planes = `${isYuv(layout.colorspace) ? "yuv" : "gbr"}${layout.colorspace.length === 4 ? "a" : ""}`;
  const padded =
    layout.depth === 8 || layout.planar
      ? rawFormatOf(layout)
      : `${planes}${isYuv(layout.colorspace) ? "444" : ""}p16le`;
  // It would round an odd side of a movie's own planes, and only YUV is known to change its size.
  const isPaddable = !layout.planar || (layout.planar.model === "yuv" && rows % 2 === 0 && columns % 2 === 0);
  return [
    ...(crop ? [`crop=${size[1]}:${size[0]}:${crop[3]}:${crop[0]}:exact=1`] : []),
    ...[
      scale.join(":"),
      `format=${padded}`,
      ...(isPaddable ? [`pad=${columns}:${rows}:-1:-1:color=black@0:eval=frame`] : []),
    ],
  ];
}

function decoderArgs(
  { codec, hasAlpha }: Facts,
  { colorspace }: RawLayout,
  warn?: (problem: string) => void,
): string[] {
  const name = hasAlpha && colorspace.length === 4 ? ALPHA_DECODERS[codec] : undefined;
  if (!name) return [];
  if (canCode("decoder", name)) return ["-c:v", name];
  warn?.(`its alpha is not read, since this FFmpeg has no ${name}`);
  return [];
}

export class Decoder {
  readonly layout: RawLayout;
  /** In ticks, of the frame that came last. It is known only when filtering. */
  time = Number.NaN;
  readonly #child: Child;
  readonly #path: string;
  readonly #facts: Facts;
  readonly #filtering: FilteringOptions | undefined;
  #arrival: () => Arrival;

  constructor(path: string, facts: Facts, layout: RawLayout, { args, filter }: Route, filtering?: FilteringOptions) {
    const filters = [filter, ...shapingFilters(facts, layout), ...(filtering ? [PRINT_TIMES] : [])];
    this.layout = layout;
    this.#path = path;
    this.#facts = facts;
    this.#filtering = filtering;
    const command = [
      ...["-hide_banner", "-loglevel", "level+warning", "-nostdin"],
      ...(filtering?.keepGoing ? ["-max_error_rate", "1"] : ["-xerror"]),
      ...(facts.version.appliesCrop ? ["-apply_cropping", "codec"] : []),
      // A change of size must not restart the filters, which are counting.
      ...["-reinit_filter", "0", ...args, ...decoderArgs(facts, layout, filtering?.warn), ...inputArgs(path)],
      ...["-map", `0:${facts.stream}`, timingOption(facts.version), "passthrough", "-vf", filters.join(",")],
      // In a coarser time base two frames could share a time, which the muxer takes for a fault.
      ...["-enc_time_base", `1/${facts.timescale}`, "-f", "rawvideo", "-pix_fmt", rawFormatOf(layout)],
      // Without this each frame would be copied, and written in pieces of 32 KiB.
      ...["-avioflags", "direct", "pipe:1"],
    ];
    this.#child = new Child("ffmpeg", command, openSocketPair());
    this.#arrival = this.#request();
  }

  /** Gives nothing at the end, after which it must not be asked again. */
  next(): Grid | undefined {
    const { bytes, count, time } = this.#arrival();
    if (count < bytes.length) return this.#end(count);
    this.time = time;
    this.#arrival = this.#request();
    return gridOfRaw(bytes, this.layout);
  }

  close(): void {
    this.#child.end("SIGKILL");
  }

  #request(): () => Arrival {
    const frame = allocateBytes(rawBytesOf(this.layout));
    return this.#child.remote.handOver(
      [frame.buffer as ArrayBuffer],
      "readFrame",
      frame,
      this.#filtering !== undefined,
    );
  }

  #end(strayBytes: number): undefined {
    const damage = damageIn(this.#child.end(), strayBytes, this.#path, this.#facts);
    const filtering = this.#filtering;
    if (damage && !filtering?.keepGoing) fail(filtering ? `${damage}; --keep-going conceals that` : damage);
    if (damage) filtering?.warn(`${damage}; what could be decoded is kept`);
    return undefined;
  }
}
