// What differs between the versions of FFmpeg, from 4.4 on.
import { outputOf } from "./ffmpeg.ts";

export interface Version {
  /** From 5: ffprobe knows the field order of H.264 in MP4, and not only that of each frame. */
  readonly readsFieldOrder: boolean;
  /** From 5.1: the `setts` filter can say how long a frame lasts, and `-vsync` is called `-fps_mode`. */
  readonly canSetDurations: boolean;
  /** From 7: how long a frame lasts passes from the input to the output. */
  readonly keepsDurations: boolean;
  /** From 7.1: it applies a container's crop, unless it is told not to. */
  readonly appliesCrop: boolean;
}

export interface Library {
  readonly name: string;
  readonly major: number;
  readonly minor: number;
}

let known: Version | undefined;

/** Any report of ffprobe's can list its libraries, which saves asking. */
export function versionFrom(libraries: readonly Library[]): Version {
  const { major = 0, minor = 0 } = libraries.find(({ name }) => name === "libavformat") ?? {};
  const isAtLeast = (first: number, second = 0): boolean => major > first || (major === first && minor >= second);
  known = {
    readsFieldOrder: isAtLeast(59),
    canSetDurations: isAtLeast(59, 27),
    keepsDurations: isAtLeast(61),
    appliesCrop: isAtLeast(61, 7),
  };
  return known;
}

export function ffmpegVersion(): Version {
  return (
    known ?? versionFrom(JSON.parse(outputOf("ffprobe", ["-of", "json", "-show_library_versions"])).library_versions)
  );
}

/** The option that says whether frames are added and dropped to keep a rate. */
export const timingOption = ({ canSetDurations }: Version): string => (canSetDurations ? "-fps_mode" : "-vsync");
