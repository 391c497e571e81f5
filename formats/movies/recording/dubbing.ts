// Gives a finished movie its sound. The pictures are copied, and the file is replaced only if all goes well.
import { attempt, fail } from "../../../runtime/index.ts";
import { openOutput } from "../../io/output.ts";
import type { Mix } from "../../sound/soundtrack.ts";
import type { Container } from "../containers.ts";
import { Child, causeIn, fileUrl, inputArgs, QUIET } from "../ffmpeg.ts";
import { soundEncoderFor } from "../tracks.ts";

const BIT_RATE_PER_CHANNEL = 128_000;
const MAX_BIT_RATE = 384_000;
/** Every encoder that a container falls back on takes this many. */
const MAX_CHANNELS = 6;

function mixInput({ rate, channels, spool }: Mix): string[] {
  return ["-f", "f32le", "-ar", `${rate}`, "-ac", `${channels}`, "-i", fileUrl(spool.path)];
}

/** Sums the mixes at one rate, and pads or cuts them to the length of the pictures. */
function soundArgs(mixes: readonly Mix[], container: Container, seconds: number): string[] {
  const channels = Math.min(Math.max(...mixes.map((mix) => mix.channels)), MAX_CHANNELS);
  const encoder =
    soundEncoderFor(container, channels) ??
    fail(`this FFmpeg has none of the encoders ${container.soundEncoders.join(", ")}`);
  const rate = mixes.every((mix) => mix.rate === 44100) && !encoder.endsWith("opus") ? 44100 : 48000;
  const alike = mixes.map((_, i) => `[${i + 1}:a]aformat=sample_rates=${rate}:channel_layouts=${channels}c[mix${i}];`);
  const sum = mixes.length > 1 ? `amix=inputs=${mixes.length}:normalize=0,` : "";
  const fitted = `apad,atrim=end_sample=${Math.round(seconds * rate)}`;
  const graph = `${alike.join("")}${mixes.map((_, i) => `[mix${i}]`).join("")}${sum}${fitted}[sound]`;
  const bitRate = Math.min(MAX_BIT_RATE, channels * BIT_RATE_PER_CHANNEL);
  return [
    "-filter_complex",
    graph,
    "-map",
    "[sound]",
    "-c:a",
    encoder,
    "-b:a",
    `${bitRate}`,
    "-strict",
    "experimental",
  ];
}

export function addSoundtrack(path: string, container: Container, mixes: readonly Mix[], seconds: number): void {
  attempt(`cannot add the sound to ${path}`, () => {
    const output = openOutput(path);
    try {
      const ending = new Child("ffmpeg", [
        ...[...QUIET, "-nostdin", ...inputArgs(path), ...mixes.flatMap(mixInput)],
        ...["-map", "0:v", "-c:v", "copy", ...soundArgs(mixes, container, seconds)],
        ...["-fflags", "+bitexact", "-f", container.muxer, "-y", fileUrl(output.temporary ?? path)],
      ]).end();
      // FFmpeg's status is a success after some faults in writing.
      if (!ending.isSuccess || /Error (writing|closing|muxing)/.test(ending.log)) fail(causeIn(ending));
      output.commit();
    } finally {
      output.discard();
    }
  });
}
