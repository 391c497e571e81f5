// One run of FFmpeg that reads a movie from some frame on, a frame ahead of its caller.
import { allocateBytes, fail, type Grid } from "../../runtime/index.ts";
import { gridOfRaw, isYuv, type RawLayout, rawBytesOf, rawFormatOf } from "./colorspaces.ts";
import { Child, CUT_SHORT, causeIn, inputArgs, QUIET } from "./ffmpeg.ts";
import type { Facts, Index } from "./probe.ts";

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

export class Decoder {
  readonly layout: RawLayout;
  readonly #child: Child;
  readonly #frame: Uint8Array;
  #arrival: () => number;

  constructor(path: string, facts: Facts, layout: RawLayout, { args, filter }: Route) {
    const [rows, columns] = layout.size;
    const scale = `scale=${columns}:${rows}${isYuv(layout.colorspace) ? ":out_range=full:out_color_matrix=bt601" : ""}`;
    this.layout = layout;
    this.#frame = new Uint8Array(new SharedArrayBuffer(rawBytesOf(layout)));
    this.#child = new Child("ffmpeg", [
      // A change of size must not restart the filters, which are counting.
      ...[...QUIET, "-nostdin", "-xerror", "-reinit_filter", "0", ...args, ...inputArgs(path)],
      ...["-map", `0:${facts.stream}`, facts.timingOption, "passthrough", "-vf", `${filter},${scale}`],
      ...["-f", "rawvideo", "-pix_fmt", rawFormatOf(layout), "pipe:1"],
    ]);
    this.#arrival = this.#child.remote.begin("read", this.#frame);
  }

  /** Gives nothing at the end, after which it must not be asked again. */
  next(): Grid | undefined {
    const count = this.#arrival();
    if (count < this.#frame.length) {
      const ending = this.#child.end();
      const cause = causeIn(ending);
      if (cause === CUT_SHORT) fail(cause);
      return ending.isSuccess && count === 0 ? undefined : fail(`it is damaged or cut short: ${cause}`);
    }
    const bytes = allocateBytes(count);
    bytes.set(this.#frame);
    this.#arrival = this.#child.remote.begin("read", this.#frame);
    return gridOfRaw(bytes, this.layout);
  }

  close(): void {
    this.#child.end("SIGKILL");
  }
}
