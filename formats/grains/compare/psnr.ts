import type { NdArray } from "ndarray";
import { checkObject } from "../../../runtime/arguments.ts";
import { fail, type NumberArray } from "../../../runtime/index.ts";
import type { AudioGrain } from "../audio.ts";
import { bitsOf } from "../codes.ts";
import type { Grain } from "../kinds.ts";
import { SAMPLE_TYPES, sampleFormatOf } from "../pcm.ts";
import { pixelFormatOf } from "../planes.ts";
import type { VideoGrain } from "../video.ts";

type View = NdArray<NumberArray | Uint32Array>;

/** The PSNR of two views of the same shape, of one or two dimensions. */
function decibels(a: View, b: View, peak: number): number {
  const [rows, columns] = a.dimension === 1 ? [1, a.size] : a.shape;
  const stepA = a.stride[a.dimension - 1];
  const stepB = b.stride[b.dimension - 1];
  const valuesA = a.data;
  const valuesB = b.data;
  let sum = 0;
  for (let y = 0; y < rows; y++) {
    const startA = a.offset + y * a.stride[0];
    const startB = b.offset + y * b.stride[0];
    for (let x = 0; x < columns; x++) {
      const difference = valuesA[startA + x * stepA] - valuesB[startB + x * stepB];
      sum += difference * difference;
    }
  }
  return sum === 0 ? Infinity : 10 * Math.log10((peak * peak) / (sum / a.size));
}

function expectSame(what: string, a: string | number, b: string | number): void {
  if (a !== b) fail(`PSNR needs the same ${what} in both grains, got ${a} and ${b}`);
}

/** The letters of the components that count, with packed colours in the order of memory. */
export function measuredLetters({ format }: VideoGrain): string[] {
  const { components, packing } = pixelFormatOf(format);
  const letters = packing?.includes("R") ? packing : components;
  return letters === "A" ? ["A"] : [...letters.replace(/[Ax]/, "")];
}

function ofPictures(a: VideoGrain, b: VideoGrain): number[] {
  expectSame("size", `${a.width}x${a.height}`, `${b.width}x${b.height}`);
  const { components } = pixelFormatOf(a.format);
  expectSame("components", components.slice(0, 3), pixelFormatOf(b.format).components.slice(0, 3));
  expectSame("number of bits", bitsOf(a.formatCode), bitsOf(b.formatCode));
  const viewsA = a.views();
  const viewsB = b.views();
  return measuredLetters(a).map((letter) => {
    const [viewA, viewB] = [viewsA, viewsB].map((views) => views[components.indexOf(letter)]);
    expectSame(`size of ${letter}`, viewA.shape.toReversed().join("x"), viewB.shape.toReversed().join("x"));
    return decibels(viewA, viewB, 2 ** bitsOf(a.formatCode) - 1);
  });
}

function ofSounds(a: AudioGrain, b: AudioGrain): number[] {
  expectSame("number of channels", a.channels, b.channels);
  expectSame("number of samples", a.samples, b.samples);
  const [peak, otherPeak] = [a, b].map(({ format }) => SAMPLE_TYPES[sampleFormatOf(format).type].fullScale);
  expectSame("full scale", peak, otherPeak);
  const others = b.views();
  return a.views().map((view, i) => decibels(view, others[i], peak));
}

/** The peak signal-to-noise ratio in dB of each component or channel, which is infinite where they are equal. */
export function psnr(a: Grain, b: Grain): number[] {
  checkObject("a", a);
  checkObject("b", b);
  if (a.type === "video" && b.type === "video") return ofPictures(a, b);
  if (a.type === "audio" && b.type === "audio") return ofSounds(a, b);
  return fail(`PSNR needs two grains of uncoded video, or two of uncoded audio, got ${a.type} and ${b.type}`);
}
