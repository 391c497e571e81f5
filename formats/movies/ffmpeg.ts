// FFmpeg and ffprobe as blocking calls.
import { resolve } from "node:path";
import { causeOf, fail } from "../../runtime/index.ts";
import { Remote } from "../io/thread/remote.ts";
import type { Destination, Ending, PipeEvent } from "./subprocess.ts";

export const QUIET = ["-hide_banner", "-loglevel", "error"];

/** With its protocol spelled out, no name is taken for an option or a URL. */
export const fileUrl = (path: string): string => `file:${resolve(path)}`;

/** A playlist under a movie's name would have FFmpeg open other files. */
const DEMUXERS = "mov,matroska,avi,mpeg,mpegts,mpegvideo,m4v,h264,hevc,ogg,flv,asf,mxf,dv,nut,ivf,yuv4mpegpipe";

export const inputArgs = (path: string): string[] => [
  ...["-protocol_whitelist", "file", "-format_whitelist", DEMUXERS],
  ...["-i", fileUrl(path)],
];

const running = new Set<number>();

function killAll(): void {
  for (const pid of running)
    try {
      process.kill(pid, "SIGKILL");
    } catch {
      // It has ended by itself.
    }
}

export class Child {
  readonly remote: Remote<"program">;
  readonly #pid: number;
  #ending: Ending | undefined;

  constructor(
    name: "ffmpeg" | "ffprobe",
    args: readonly string[],
    output: Destination = "pipe",
    onEvent?: (event: PipeEvent) => void,
  ) {
    this.remote = new Remote("program", onEvent);
    this.#pid = this.remote.first("start", name, args, output);
    if (running.size === 0) process.on("exit", killAll);
    running.add(this.#pid);
  }

  /** The signal is sent only if it has not ended by itself within the seconds of grace. */
  end(signal?: "SIGINT" | "SIGKILL", grace = 0): Ending {
    this.#ending ??= this.remote.call("end", signal, grace);
    if (running.delete(this.#pid) && running.size === 0) process.off("exit", killAll);
    this.remote.close();
    return this.#ending;
  }
}

export const CUT_SHORT = "it is cut short";

/** The cause in a log, which comes before the lines that follow from it. */
export function causeIn({ log }: Ending): string {
  const [line = "FFmpeg failed, and did not say why"] = log.split("\n").filter((each) => each.trim() !== "");
  if (/moov atom not found|ended prematurely|partial file/i.test(log)) return CUT_SHORT;
  if (/not on whitelist|^file:.*: Invalid data found/.test(line)) return "it is not a movie";
  return line
    .replace(/^(\[.*? @ .*?\] )+/, "")
    .replace(/^(file:|Error writing trailer|av_interleaved_write_frame).*: /, "")
    .trim();
}

/** Starts a program, and gives a function that waits for its end and gives what it printed. */
export function begin(name: "ffmpeg" | "ffprobe", args: readonly string[]): () => string {
  const child = new Child(name, [...QUIET, ...args]);
  const printed = child.remote.begin("readText");
  return () => {
    const text = printed();
    const ending = child.end();
    return ending.isSuccess ? text : fail(causeIn(ending));
  };
}

export const outputOf = (name: "ffmpeg" | "ffprobe", args: readonly string[]): string => begin(name, args)();

const coders = new Map<string, boolean>();

/** Whether this FFmpeg has an encoder or a decoder of a name, or for a codec of that name. */
export function canCode(kind: "encoder" | "decoder", name: string): boolean {
  const question = `${kind}=${name}`;
  if (!coders.has(question)) coders.set(question, /^(En|De)coder /m.test(outputOf("ffmpeg", ["-h", question])));
  return coders.get(question) === true;
}

export function ffmpegStatus(): { readonly version: string } | { readonly version: null; readonly problem: string } {
  try {
    outputOf("ffprobe", ["-version"]);
    return { version: outputOf("ffmpeg", ["-version"]).split(" ")[2] };
  } catch (error) {
    return { version: null, problem: causeOf(error) };
  }
}
