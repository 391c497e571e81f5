// Songs and the microphone, as the page decodes them.
import type { Playback, Samples, SoundHost, SoundStream, SpeakerCue } from "../../formats/media.ts";
import { attempt, fail } from "../../runtime/index.ts";
import type { Session } from "../../runtime/patch/session.ts";
import { type DecodedSound, type MediaRequest, type SoundCue, wallClock } from "../messages.ts";
import { fileAt } from "./files.ts";
import { converse } from "./page.ts";

const MICROPHONE_SECONDS = 4;
const SILENCE: DecodedSound = { rate: 0, channels: 0, interleaved: new Float32Array(0) };

/** Frames that lie round and round in one array: a whole song, or the latest from the microphone. */
class Loop implements Samples {
  sound = SILENCE;
  /** The frame of the array that is frame 0. */
  first = 0;
  written = 0;
  fileLength = 0;
  isFinished = false;
  problem: string | undefined;
  /** Of a song: what the speaker needs to play it. */
  song: (Pick<SoundCue, "path" | "loops"> & { readonly skipped: number }) | undefined;

  get rate(): number {
    return this.sound.rate;
  }

  get channels(): number {
    return this.sound.channels;
  }

  get hasProblem(): boolean {
    return this.problem !== undefined;
  }

  read(from: number, target: Float32Array): Float32Array {
    const { channels, interleaved } = this.sound;
    for (let i = 0, at = from * channels; i < target.length; i++, at++) {
      const isThere = at >= 0 && at < this.written * channels;
      target[i] = isThere ? interleaved[(this.first * channels + at) % interleaved.length] : 0;
    }
    return target;
  }

  release(): void {}

  waitFor(frames: number): boolean {
    return this.isFinished || frames <= this.written;
  }
}

function streamOf(
  name: string,
  request: MediaRequest,
  take: (samples: Loop, sound: DecodedSound) => void,
): SoundStream {
  const samples = new Loop();
  const page = converse<DecodedSound>((answer) => {
    if (typeof answer === "string") samples.problem = answer;
    else take(samples, answer);
  });
  page.ask(request);
  const check = (): void => {
    const { problem } = samples;
    samples.problem = undefined;
    if (problem !== undefined) fail(`cannot open ${name}: ${problem}`);
  };
  return { samples, check, close: page.close };
}

const openFile: SoundHost["openFile"] = (name, { skipped, loops }) => {
  const { path } = fileAt(name);
  return streamOf(name, { kind: "decode", path }, (samples, sound) => {
    const fileLength = sound.interleaved.length / sound.channels;
    const first = skipped * sound.rate;
    const written = loops ? Infinity : Math.max(0, fileLength - first);
    Object.assign(samples, { sound, first, written, fileLength, isFinished: !loops, song: { path, loops, skipped } });
  });
};

const openMicrophone = (): SoundStream =>
  streamOf("the microphone", { kind: "listen" }, (samples, { rate, interleaved: block }) => {
    if (samples.rate === 0)
      samples.sound = { rate, channels: 1, interleaved: new Float32Array(MICROPHONE_SECONDS * rate) };
    const ring = samples.sound.interleaved;
    for (const sample of block) ring[samples.written++ % ring.length] = sample;
  });

function play(session: Session, first: SpeakerCue): Playback {
  const page = converse(() => {});
  let cue = first;
  const follow = (): void => {
    const { song } = cue.samples as Loop;
    if (!song) return;
    const seconds = song.skipped + (session.timeline.now + session.lateness() - cue.origin) / 1000;
    page.ask({ kind: "play", cue: { ...song, seconds, at: wallClock(), volume: cue.volume } });
  };
  const change = (next: SpeakerCue): void => {
    cue = next;
    follow();
  };
  return { change, follow, close: page.close };
}

export const sound: SoundHost = {
  checkFile: (path) => Boolean(attempt(`cannot read ${path}`, () => fileAt(path))),
  openFile,
  openMicrophone,
  play,
  startTogether() {},
};
