// A recording that goes to a stream or a virtual camera. It never waits for the receiver, and dials again when that goes.
import { bytesOf, type Grid } from "../../../runtime/index.ts";
import { access } from "../../io/access.ts";
import type { SampleFormat } from "../../media.ts";
import { encodingArgs } from "../arguments.ts";
import { encoderFor } from "../codecs.ts";
import type { Container } from "../containers.ts";
import { Feed } from "../feed.ts";
import { Child, causeIn } from "../ffmpeg.ts";
import { frameHeader, soundBlock } from "../matroska.ts";
import { type EncoderSetup, setUpEncoder } from "../setup.ts";
import type { PipeEvent } from "../subprocess.ts";
import { soundEncoderFor } from "../tracks.ts";
import { containerForAddress, isCamera, withoutSecrets } from "./addresses.ts";
import type { Rate } from "./rate.ts";
import type { RecordingSettings, RecordingTarget } from "./target.ts";

const REDIAL_MS = 1000;
/** The seconds of frames that may wait for FFmpeg. Beyond that, new ones are dropped. */
const BACKLOG_SECONDS = 1;
/** What FFmpeg has to send the last frames in. */
const CLOSING_SECONDS = 2;
/** A ceiling on the bit rate, which the usual services take at 1080p. Larger pictures get as many bits a pixel. */
const MAX_BIT_RATE = 6e6;
const MAX_BITS_PER_PIXEL = 0.1;
/** Seven of a transport stream's packets, which is what one datagram carries unbroken. */
const DATAGRAM_BYTES = 1316;

/** One run of FFmpeg. Its times start at 0. */
interface Call {
  readonly child: Child;
  readonly startMs: number;
}

export class Broadcast implements RecordingTarget {
  readonly isTimed = true;
  readonly isLive = true;
  readonly holdsSound: RecordingTarget["holdsSound"];
  readonly #address: string;
  readonly #container: Container;
  readonly #settings: RecordingSettings;
  readonly #warn: (problem: string) => void;
  #rate: Rate = { frames: 30, seconds: 1 };
  #sound: SampleFormat | undefined;
  #encoder: { readonly setup: EncoderSetup; readonly feed: Feed } | undefined;
  #call: Call | undefined;
  /** By the wall clock. */
  #nextDial = 0;
  #frames = 0;
  #soundFrames = 0;

  constructor(address: string, settings: RecordingSettings, warn: (problem: string) => void) {
    access.checkDevice({ name: isCamera(address) ? "videodev" : "stream" });
    this.#address = address;
    this.#container = containerForAddress(address);
    this.#settings = isCamera(address) ? { codec: "yuv2", ...(settings.codec && settings) } : settings;
    this.#warn = warn;
    this.holdsSound = isCamera(address) ? "never" : "always";
    // FFmpeg is asked now, so that the piece does not stumble at its first frame.
    encoderFor(this.#settings.codec, this.#container, warn);
    soundEncoderFor(this.#container);
  }

  begin(rate: Rate | undefined, sound: SampleFormat | undefined): void {
    this.#rate = rate ?? this.#rate;
    this.#sound = sound;
  }

  write(picture: Grid, samples: Float32Array = new Float32Array()): void {
    this.#encoder ??= this.#setUp(picture);
    const { setup, feed } = this.#encoder;
    const frameMs = this.#frames++ * feed.step;
    const soundMs = (1000 * this.#soundFrames) / (this.#sound?.rate ?? 1);
    this.#soundFrames += samples.length / (this.#sound?.channels ?? 1);
    if (!this.#call && performance.now() >= this.#nextDial) this.#dial(setup, feed, frameMs);
    if (!this.#call) return;
    const { child, startMs } = this.#call;
    const planes = feed.planesOf(picture).map((plane) => bytesOf(plane.values()));
    const length = planes.reduce((sum, plane) => sum + plane.length, 0);
    const sound = samples.length > 0 && soundMs >= startMs ? [soundBlock(soundMs - startMs, samples)] : [];
    const packet = Buffer.concat([
      frameHeader({ start: frameMs - startMs, duration: feed.step }, length),
      ...planes,
      ...sound,
    ]);
    child.remote.tell("offer", packet, (packet.length * 1000 * BACKLOG_SECONDS) / feed.step);
  }

  restart(): boolean {
    return false;
  }

  close(): void {
    const ending = this.#call?.child.end("SIGKILL", CLOSING_SECONDS);
    this.#call = undefined;
    if (ending && !ending.isSuccess)
      this.#warn(`its end may not have arrived (${withoutSecrets(causeIn(ending), this.#address)})`);
  }

  #setUp(first: Grid): { setup: EncoderSetup; feed: Feed } {
    const { frames, seconds } = this.#rate;
    const { codec, quality } = this.#settings;
    const options = {
      codec,
      quality,
      framerate: `${frames}/${seconds}`,
      depth: 8,
      colorspace: "rgb",
      size: undefined,
      force_size: undefined,
    } as const;
    const plain = setUpEncoder(
      { container: this.#container, options, sound: this.#sound, warn: this.#warn },
      first,
      {},
    );
    const most = Math.round(
      Math.max(MAX_BIT_RATE, (MAX_BITS_PER_PIXEL * first.dims[0] * first.dims[1] * frames) / seconds),
    );
    // A key frame each second lets a viewer join soon.
    const live = { g: String(Math.ceil(frames / seconds)), maxrate: String(most), bufsize: String(2 * most) };
    const prompt = plain.encoder.name.startsWith("libx26") && { tune: "zerolatency" };
    const setup = isCamera(this.#address) ? plain : { ...plain, options: { ...live, ...prompt } };
    return { setup, feed: new Feed(setup) };
  }

  #dial(setup: EncoderSetup, feed: Feed, startMs: number): void {
    const args = encodingArgs(setup, { url: this.#address, kind: "pipe" });
    if (this.#container.muxer === "mpegts") args.splice(-1, 0, "-pkt_size", String(DATAGRAM_BYTES));
    const child = new Child("ffmpeg", args, "pipe", (event) => this.#hear(event, child));
    child.remote.tell("write", feed.header);
    this.#call = { child, startMs };
  }

  #hear(event: PipeEvent, child: Child): void {
    if (event === "dropping") {
      this.#warn("the receiver or the encoder is too slow, so frames are being dropped");
      return;
    }
    const ending = child.end("SIGKILL");
    const cause = event === "stalled" ? "it takes nothing" : withoutSecrets(causeIn(ending), this.#address);
    this.#call = undefined;
    this.#nextDial = performance.now() + REDIAL_MS;
    this.#warn(`nothing is being sent (${cause}); it is dialled again each second`);
  }
}
