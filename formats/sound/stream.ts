// A patch's side of a sound decoder.
import { statSync } from "node:fs";
import { attempt, fail } from "../../runtime/index.ts";
import { access } from "../io/access.ts";
import { isStandardInput } from "../io/input.ts";
import { Remote } from "../io/thread/remote.ts";
import type { SoundStream } from "../media.ts";
import { causeIn, fileUrl, QUIET } from "../movies/ffmpeg.ts";
import type { DecodeRequest } from "./decoder.ts";
import { microphoneInputs } from "./microphones.ts";
import { SampleRing } from "./ring.ts";

/** Everything with sound in it, but no playlist, which would have FFmpeg open other files. */
const DEMUXERS = [
  "aac,ac3,act,adx,aiff,amr,ape,au,avr,caf,codec2,dsf,dss,dts,dtshd,eac3,flac,gsm,iff,ircam,loas,mlp,mp3,mpc,mpc8",
  "nistsphere,ogg,oma,pvf,qcp,shn,sox,tak,truehd,tta,voc,vqf,w64,wav,wv,wve,xwma,libgme,libmodplug,libopenmpt",
  "asf,avi,dv,flv,gxf,matroska,mov,mpeg,mpegts,mxf,nut,rm,swf,wtv",
].join();

/** Up to here a seek decodes and counts every sample. Beyond, it jumps by the file's own times. */
const MAX_COUNTED_SECONDS = 30;

export interface FileReading {
  /** The whole seconds to leave out. */
  readonly skipped?: number;
  readonly loops?: boolean;
  /** Gives the samples as they are, counted however far it must go. Otherwise they keep to the file's time. */
  readonly isExact?: boolean;
}

function fileInput(path: string, { skipped = 0, isExact }: FileReading): string[] {
  const jumps = skipped > MAX_COUNTED_SECONDS && !isExact;
  const filters = [
    // Silence stands in where a movie's sound starts after its pictures, or has a gap.
    ...(isExact ? [] : ["aresample=async=1:first_pts=0"]),
    ...(skipped > 0 && !jumps ? [`asetpts=N/SR/TB,atrim=start=${skipped}`] : []),
  ];
  return [
    ...[...QUIET, "-nostdin", "-protocol_whitelist", "file", "-format_whitelist", DEMUXERS],
    ...(jumps ? ["-ss", String(skipped)] : []),
    ...["-i", fileUrl(path)],
    // FFmpeg times an MPEG stream from the first of the tracks that it reads, so it must read any pictures too.
    ...(isExact ? [] : ["-map", "0:a:0", "-map", "0:V:0?", "-c", "copy", "-f", "null", "-"]),
    ...(filters.length > 0 ? ["-af", filters.join(",")] : []),
  ];
}

/** Checks that a sound file may be opened. Gives whether it is a regular file, and not a pipe, which can stall. */
export function checkSoundFile(path: string): boolean {
  access.checkFile(path);
  return attempt(`cannot read ${path}`, () => {
    if (isStandardInput(path)) fail("sound cannot come on standard input; use a named pipe");
    const status = statSync(path);
    if (status.isDirectory()) fail("it is a folder");
    return status.isFile() && status.size === 0 ? fail("it is empty") : status.isFile();
  });
}

export class DecodedSound implements SoundStream {
  readonly samples = new SampleRing();
  readonly #remote = new Remote("decoder");
  /** How a problem's message starts. */
  readonly #context: string;

  static ofFile(path: string, reading: FileReading, name = path): DecodedSound {
    const again = reading.loops ? fileInput(path, {}) : undefined;
    const request = { file: fileInput(path, reading), skipped: reading.skipped ?? 0, again };
    return new DecodedSound(request, `cannot read ${name}`);
  }

  static ofMicrophone(device: string | undefined): DecodedSound {
    access.checkDevice({ name: "mic" });
    return new DecodedSound(
      { devices: microphoneInputs(device), name: device },
      `cannot hear the microphone${device ? ` ${device}` : ""}`,
    );
  }

  private constructor(request: DecodeRequest, context: string) {
    this.#context = context;
    this.#remote.tell("start", request, this.samples.memory);
  }

  check(warn: (problem: string) => void): void {
    if (!this.samples.hasProblem) return;
    this.samples.hasProblem = false;
    const problem = this.#remote.call("problem") ?? fail(this.#context);
    if ("cause" in problem) fail(`${this.#context}: ${problem.cause}`);
    if (problem.isSuccess) warn(`${this.#context} in full, since it is damaged: ${causeIn(problem)}`);
    else if (/matches no streams/.test(problem.log)) fail(`${this.#context}: it holds no sound`);
    else if (/not on whitelist|Invalid (data|argument)/.test(problem.log) && this.samples.rate === 0)
      fail(`${this.#context}: it is damaged, or is not sound`);
    else fail(`${this.#context}: ${causeIn(problem)}`);
  }

  close(): void {
    this.#remote.close();
  }
}
