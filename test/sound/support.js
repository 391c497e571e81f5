// Sounds with known content, and FFmpeg as the witness of what was written.
import { execFileSync } from "node:child_process";
import { onTestFinished } from "vitest";
import { Grid } from "../../index.ts";
import { listenToAll } from "../support/boxes.js";
import { observed } from "../support/patch.js";

export const ffmpeg = (...args) => execFileSync("ffmpeg", ["-v", "error", "-y", ...args], { maxBuffer: 2 ** 29 });

/** Writes a sound that is a formula of t, with one formula for each channel parted by |. */
export function synthesise(path, formula, seconds, rate = 48_000, ...args) {
  ffmpeg("-f", "lavfi", "-i", `aevalsrc='${formula}':d=${seconds}:s=${rate}`, ...args, path);
  return path;
}

export const sine = (hertz, amplitude = 0.5) => `${amplitude}*sin(2*PI*${hertz}*t)`;

/** A click of 5 ms at `first` seconds, and then every `period`. */
export const clicks = (first, period) =>
  `0.8*gte(t,${first})*lt(mod(t-${first},${period}),0.005)*cos(2*PI*1000*(t-${first}))`;

export function samplesIn(path, ...args) {
  return new Float32Array(new Uint8Array(ffmpeg("-i", path, ...args, "-f", "f32le", "-")).buffer);
}

/** The indices at which the values pass a threshold after having been below it for a while. */
export function onsetsIn(values, threshold, gap) {
  const onsets = [];
  let latest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i]) < threshold) continue;
    if (i - latest > gap) onsets.push(i);
    latest = i;
  }
  return onsets;
}

/** One box whose logical time the test sets. `at` sends it a message, and gives what left each outlet. */
export function timedBox(text) {
  const { patch, problems } = observed(`x = [${text}]`);
  let outlets = [];
  listenToAll(patch, (message, outlet) => {
    outlets[outlet] = [...(outlets[outlet] ?? []), message];
  });
  onTestFinished(() => patch.close());
  const at = (milliseconds, ...message) => {
    outlets = [];
    patch.session.timeline.now = milliseconds;
    patch.send("x", message.length > 0 ? message : ["bang"]);
    return outlets;
  };
  const valuesAt = (milliseconds, outlet = 0) => {
    const [message] = at(milliseconds)[outlet];
    return message instanceof Grid ? [...message.numbers()] : message;
  };
  return { at, valuesAt, problems };
}
