// Where the samples of each channel lie in the bytes of uncoded audio.

import type { NdArray } from "ndarray";
import { host } from "../../runtime/host.ts";
import { bytesOf, fail, type GridType, LANE_OF, viewOf } from "../../runtime/index.ts";
import { SAMPLE_FORMATS, type SampleFormat } from "./codes.ts";

export type Samples = Int16Array | Int32Array | Float32Array | Float64Array;

interface Sound {
  readonly format: string;
  readonly channels: number;
  readonly samples: number;
}

export const SAMPLE_TYPES: Readonly<Record<SampleFormat["type"], { gridType: GridType; fullScale: number }>> = {
  S16: { gridType: "int16", fullScale: 2 ** 15 },
  S24: { gridType: "int32", fullScale: 2 ** 23 },
  S32: { gridType: "int32", fullScale: 2 ** 31 },
  FLOAT: { gridType: "float32", fullScale: 1 },
  DOUBLE: { gridType: "float64", fullScale: 1 },
};

export function sampleFormatOf(name: string): SampleFormat {
  return SAMPLE_FORMATS.get(name) ?? fail(`${name} is not a format of uncoded samples`);
}

const storedChannels = ({ arrangement }: SampleFormat, channels: number): number =>
  arrangement === "PAIRS" ? channels + (channels % 2) : channels;

export function pcmLength({ format: name, channels, samples }: Sound): number {
  const format = sampleFormatOf(name);
  return storedChannels(format, channels) * samples * format.bytes;
}

const extended24 = (value: number): number => (value << 8) >> 8;

/** Every stored sample in its order, in place if an array can lie over them. */
export function valuesOf(sound: Sound, data: Uint8Array): Samples {
  const { type, bytes } = sampleFormatOf(sound.format);
  const length = pcmLength(sound);
  if (data.length < length) fail(`the grain's samples need ${length} bytes, and its data has ${data.length}`);
  if (bytes === 3)
    return new Int32Array(length / 3).map((_, i) =>
      extended24(data[3 * i] | (data[3 * i + 1] << 8) | (data[3 * i + 2] << 16)),
    );
  const values = viewOf(LANE_OF[SAMPLE_TYPES[type].gridType], data.subarray(0, length)) as Samples;
  // Not every writer extends the sign into the fourth byte.
  return type === "S24" && values.some((value) => value !== extended24(value)) ? values.map(extended24) : values;
}

/** Puts values back, for the formats in which `valuesOf` may have copied them. */
export function storeValues({ format }: Sound, values: Samples, data: Uint8Array): void {
  const { type, bytes } = sampleFormatOf(format);
  if (type !== "S24") return;
  if (bytes === 4) data.set(bytesOf(values.map(extended24)));
  else for (let i = 0; i < data.length; i++) data[i] = values[Math.floor(i / 3)] >> (8 * (i % 3));
}

export function channelsIn({ format, channels, samples }: Sound, values: Samples): NdArray<Samples>[] {
  const together = { PLANES: 1, PAIRS: 2, INTERLEAVED: channels }[sampleFormatOf(format).arrangement];
  return Array.from({ length: channels }, (_, i) =>
    host.load("ndarray")(values, [samples], [together], (i - (i % together)) * samples + (i % together)),
  );
}
