// A video element that follows the times which a patch asks for. It plays while it can, since seeking is slow.
import type { SiteFile } from "../manifest.ts";
import type { MovieFrame } from "../messages.ts";

/** A video that is further than this from the time that is asked for seeks to it. */
const MAX_DRIFT_SECONDS = 0.2;
/** It pauses when nothing has been asked for this long. */
const IDLE_MS = 250;

export class Movie {
  readonly #video = document.createElement("video");
  readonly #loaded: Promise<unknown>;
  #lastAsked = Number.NaN;
  #idle: ReturnType<typeof setTimeout> | undefined;
  /** Browsers do not number frames, so this counts those that have been shown. */
  #number = 0;
  #shownTime: number | undefined;

  constructor(source: SiteFile["source"]) {
    const video = Object.assign(this.#video, { muted: true, playsInline: true, preload: "auto" });
    // A plain server may not serve ranges, without which a video cannot seek.
    const blob = typeof source === "string" ? fetch(source).then((answer) => answer.blob()) : Promise.resolve(source);
    this.#loaded = blob.then((whole) => {
      video.src = URL.createObjectURL(whole);
      return this.#next("loadeddata");
    });
  }

  async frameAt(seconds: number): Promise<MovieFrame> {
    const video = this.#video;
    await this.#loaded;
    const isGoingOn = seconds > this.#lastAsked && seconds - this.#lastAsked < IDLE_MS / 1000;
    this.#lastAsked = seconds;
    if (!isGoingOn) video.pause();
    if (Math.abs(video.currentTime - seconds) > (isGoingOn ? MAX_DRIFT_SECONDS : 0.001)) {
      video.currentTime = seconds;
      await this.#next("seeked");
    }
    if (isGoingOn && video.paused && !video.ended) video.play().catch(() => {});
    clearTimeout(this.#idle);
    this.#idle = setTimeout(() => video.pause(), IDLE_MS);
    if (this.#shownTime !== undefined && this.#shownTime !== video.currentTime) this.#number++;
    this.#shownTime = video.currentTime;
    return { bitmap: await createImageBitmap(video), duration: video.duration, number: this.#number };
  }

  close(): void {
    this.#video.pause();
    URL.revokeObjectURL(this.#video.src);
  }

  #next(event: "loadeddata" | "seeked"): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#video[`on${event}`] = resolve;
      this.#video.onerror = () => reject(new Error("this browser cannot decode it"));
    });
  }
}
