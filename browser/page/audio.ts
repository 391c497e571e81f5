// Decodes songs, plays them in step with the patch, and hears the microphone.
import type { SiteFile } from "../manifest.ts";
import { type DecodedSound, type SoundCue, wallClock } from "../messages.ts";

type Source = SiteFile["source"];

const RATE = 48_000;
/** A song that is further than this from the patch's time jumps to it. */
const MAX_DRIFT_SECONDS = 0.05;

export interface Speaker {
  follow(source: Source, cue: SoundCue): Promise<void>;
  close(): void;
}

export class Audio {
  readonly #songs = new Map<Source, Promise<AudioBuffer>>();
  #mix: GainNode | undefined;

  constructor() {
    // A browser keeps a page silent until it has been touched.
    for (const gesture of ["pointerup", "keydown"])
      addEventListener(gesture, () => this.#mix && this.#context().resume(), { capture: true });
  }

  /** What the speakers play, for a recording. Nothing if the patch has made no sound. */
  tracks(): MediaStreamTrack[] {
    if (this.#mix?.context.state !== "running") return [];
    const tap = this.#context().createMediaStreamDestination();
    this.#mix.connect(tap);
    return tap.stream.getAudioTracks();
  }

  async samplesOf(source: Source): Promise<DecodedSound> {
    const song = await this.#song(source);
    const channels = song.numberOfChannels;
    const interleaved = new Float32Array(song.length * channels);
    for (let c = 0; c < channels; c++) {
      const samples = song.getChannelData(c);
      for (let i = 0; i < samples.length; i++) interleaved[i * channels + c] = samples[i];
    }
    return { rate: song.sampleRate, channels, interleaved };
  }

  speaker(): Speaker {
    const context = this.#context();
    const volume = new GainNode(context);
    volume.connect(this.#mix as GainNode);
    /** `zero` is when the song began, by the context's clock. */
    let playing: { readonly node: AudioBufferSourceNode; readonly zero: number } | undefined;
    let isClosed = false;
    const follow = async (source: Source, cue: SoundCue): Promise<void> => {
      const buffer = await this.#song(source);
      if (isClosed || context.state !== "running") return;
      volume.gain.value = cue.volume;
      const seconds = Math.max(0, cue.seconds + (wallClock() - cue.at) / 1000 + (context.outputLatency || 0));
      const zero = context.currentTime - seconds;
      const isSame = playing?.node.buffer === buffer && playing.node.loop === cue.loops;
      if (playing && isSame && Math.abs(zero - playing.zero) < MAX_DRIFT_SECONDS) return;
      playing?.node.stop();
      playing = { node: new AudioBufferSourceNode(context, { buffer, loop: cue.loops }), zero };
      playing.node.connect(volume);
      playing.node.start(0, cue.loops ? seconds % buffer.duration : seconds);
    };
    const close = (): void => {
      isClosed = true;
      playing?.node.stop();
      volume.disconnect();
    };
    return { follow, close };
  }

  listen(onBlock: (block: DecodedSound) => void): { readonly started: Promise<void>; close(): void } {
    const context = this.#context();
    const plain = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    const stream = navigator.mediaDevices.getUserMedia({ audio: plain });
    const tap = Promise.all([stream, context.audioWorklet.addModule("microphone.js")]).then(([mediaStream]) => {
      const options = { numberOfOutputs: 0, channelCount: 1, channelCountMode: "explicit" } as const;
      const node = new AudioWorkletNode(context, "microphone", options);
      node.port.onmessage = ({ data }) => onBlock({ rate: context.sampleRate, channels: 1, interleaved: data });
      // The source is held, or Chromium collects it while the context is not yet running, and the microphone stays silent.
      const source = new MediaStreamAudioSourceNode(context, { mediaStream });
      source.connect(node);
      void context.resume();
      return { source, node };
    });
    const stop = ({ source, node }: Awaited<typeof tap>): void => {
      for (const track of source.mediaStream.getTracks()) track.stop();
      node.port.close();
    };
    return { started: tap.then(() => {}), close: () => void tap.then(stop, () => {}) };
  }

  #context(): AudioContext {
    if (!this.#mix) {
      this.#mix = new GainNode(new AudioContext());
      this.#mix.connect(this.#mix.context.destination);
    }
    return this.#mix.context as AudioContext;
  }

  #song(source: Source): Promise<AudioBuffer> {
    const decode = async (): Promise<AudioBuffer> => {
      const bytes = await (typeof source === "string" ? await fetch(source) : source).arrayBuffer();
      return new OfflineAudioContext(1, 1, RATE).decodeAudioData(bytes);
    };
    const song = this.#songs.get(source) ?? decode();
    this.#songs.set(source, song);
    return song;
  }
}
