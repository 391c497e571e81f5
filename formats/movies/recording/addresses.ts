// The places that a recording can be sent to as it goes, and what each takes.
import { accessSync, constants, statSync } from "node:fs";
import { unescape as decoded } from "node:querystring";
import { alternatives, attempt, fail } from "../../../runtime/index.ts";
import type { Container } from "../containers.ts";
import { outputOf } from "../ffmpeg.ts";
import { withoutKey } from "./recorder.ts";

const MUXERS: Readonly<Record<string, string>> = { rtmp: "flv", rtmps: "flv", srt: "mpegts", udp: "mpegts" };

export const isCamera = (target: string): boolean => /^\/dev\/(video\d+|v4l\/.+)$/.test(target);
export const isAddress = (target: string): boolean => /^[a-z][a-z\d+]+:\/\//i.test(target) || isCamera(target);

const carrying = (muxer: string, codecs: readonly string[], soundEncoders: readonly string[]): Container => ({
  name: muxer,
  suffixes: [],
  muxer,
  codecs,
  soundEncoders,
  audio: [],
  subtitles: [],
  holds: [],
});

/** It fails for an address that could never be reached. One that is merely down is dialled until it answers. */
export function containerForAddress(address: string): Container {
  return attempt(`cannot send to ${withoutKey(address)}`, () => {
    if (isCamera(address)) {
      if (!statSync(address, { throwIfNoEntry: false })?.isCharacterDevice())
        fail("there is no such device; `sudo modprobe v4l2loopback exclusive_caps=1` makes a virtual camera");
      accessSync(address, constants.W_OK);
      return carrying("v4l2", ["rawvideo"], []);
    }
    const [scheme] = address.split(":");
    if (!Object.hasOwn(MUXERS, scheme))
      fail(`expected ${alternatives(Object.keys(MUXERS).map((each) => `${each}://`))}`);
    if (MUXERS[scheme] === "mpegts" && !/:\d+([/?]|$)/.test(address))
      fail("expected a port after the host, such as :9000");
    const [, protocols = ""] = outputOf("ffmpeg", ["-protocols"]).split("Output:");
    if (!protocols.split(/\s+/).includes(scheme)) fail(`this FFmpeg was built without ${scheme}`);
    return carrying(MUXERS[scheme], ["libx264", MUXERS[scheme] === "flv" ? "flv" : "mpeg2video"], ["aac"]);
  });
}

/** FFmpeg's words, without the address or any part of it that may be a key. */
export function withoutSecrets(text: string, address: string): string {
  const shown = withoutKey(address);
  const secrets = address.split(/[/?&=:@# ]+/).filter((part) => part.length > 2 && !shown.includes(part));
  const longestFirst = secrets.flatMap((part) => [part, decoded(part)]).sort((a, b) => b.length - a.length);
  return longestFirst.reduce((rest, secret) => rest.replaceAll(secret, "…"), text.replaceAll(address, shown));
}
