// The formats that only sharp reads and writes. A file is handled whole, with its frames or pages.
import { defineFormat, type Format, startsWith } from "../format.ts";
import { samplesOf, scaled } from "../samples.ts";
import { decodeWithSharp, encodeWithSharp } from "../sharp/client.ts";
import type { SharpFormat } from "../sharp/codec.ts";
import { QUALITY } from "./jpeg.ts";

/** A pipe or a gzip stream cannot say how long it is, so it gets less room than a file. */
const [LARGEST_FILE, LARGEST_STREAM] = [2 ** 31, 2 ** 27];

function container(name: SharpFormat, declared: Pick<Format, "summary" | "suffixes" | "signature" | "frames">): Format {
  return defineFormat({
    name,
    frames: "all at once",
    ...declared,
    settings: { quality: QUALITY },
    decode: (input, { depth }) => decodeWithSharp(input.rest(input.isFile ? LARGEST_FILE : LARGEST_STREAM), depth),
    encode(frames, { depth, quality, scratch }) {
      const written = name === "tiff" ? depth : 8;
      const samples = frames.map((frame) => scaled(samplesOf(frame, depth), 2 ** depth - 1, written));
      return [encodeWithSharp(name, samples, { depth: written, quality, scratch })];
    },
  });
}

export const webp = container("webp", {
  summary: "Stills and animations. A quality of 100 writes without loss.",
  suffixes: ["webp"],
  signature: (head) => startsWith(head, "RIFF") && startsWith(head, "WEBP", 8),
});

export const tiff = container("tiff", {
  summary: "Pages are frames. Writes 8 or 16 bits, without loss.",
  suffixes: ["tif", "tiff"],
  signature: (head) => ["II*\0", "MM\0*", "II+\0", "MM\0+"].some((magic) => startsWith(head, magic)),
});

export const gif = container("gif", {
  summary: "Stills and animations, in up to 256 colours.",
  suffixes: ["gif"],
  signature: (head) => startsWith(head, "GIF87a") || startsWith(head, "GIF89a"),
});

export const avif = container("avif", {
  summary: "Stills. A quality of 100 writes without loss.",
  suffixes: ["avif"],
  signature: (head) => startsWith(head, "ftyp", 4) && /avi[fs]/.test(head.toString("latin1", 8)),
  frames: "one",
});
