// Carries the colour profile and the EXIF data of a photograph over to what is made from it.

import type { Grid } from "../../runtime/index.ts";
import { png } from "../codecs/png.ts";
import { exifFor, type Metadata } from "../exif.ts";
import { openInput } from "../files/input.ts";
import type { EncodeOptions, Format, FormatOptions } from "../index.ts";
import { inColour, samplesOf, scaled } from "../samples.ts";
import { call } from "../sharp/calls.ts";
import { type Carrier, latin1, readWithSharp } from "./carrier.ts";
import { jpegCarrier } from "./jpeg.ts";
import { pngCarrier } from "./png.ts";
import { tiffCarrier } from "./tiff.ts";
import { webpCarrier } from "./webp.ts";

const CARRIERS = new Map([
  ["jpeg", jpegCarrier],
  ["png", pngCarrier],
  ["tiff", tiffCarrier],
  ["webp", webpCarrier],
]);

export function readMetadata(path: string, format: Format): Metadata {
  const read = format.name === "avif" ? readWithSharp : CARRIERS.get(format.name)?.read;
  if (!read) return {};
  const { bytes } = openInput(path);
  try {
    return read(bytes);
  } finally {
    bytes.close();
  }
}

/** A profile for other channels than the file's, such as CMYK after decoding, would be invalid. */
const suits = (profile: Uint8Array, isGrey: boolean): boolean =>
  latin1(isGrey ? "GRAY" : "RGB ").equals(profile.subarray(16, 20));

/** A format that writes the same pixels as `format`, with the metadata where it has a place for it. */
export function carrying(
  { exif, profile }: Metadata,
  format: Format,
  settings: FormatOptions,
  onFailure: (error: unknown) => void,
): Format {
  const encodeWith = (carrier: Carrier, inner: Format, frames: readonly Grid[], options: EncodeOptions) => {
    const file = Buffer.concat(inner.encode?.(frames, { ...settings.of(inner), ...options }) ?? []);
    const [rows, columns] = frames[0].dims;
    const kept = {
      exif: exif && exifFor(exif, rows, columns),
      profile: profile && suits(profile, carrier.isGrey(file)) ? profile : undefined,
    };
    try {
      return carrier.embed(file, kept, { rows, columns });
    } catch (error) {
      onFailure(error);
      return [file];
    }
  };
  /** sharp takes metadata only from a file, so an AVIF is made by way of a PNG. */
  const encodeAvif = ([frame]: readonly Grid[], options: EncodeOptions): Uint8Array[] => {
    const samples = inColour(scaled(samplesOf(frame, options.depth), 2 ** options.depth - 1, 8));
    const file = Buffer.concat(encodeWith(pngCarrier, png, [samples], { ...options, depth: 8 }));
    return [call("convert", () => ({ format: "avif", file, quality: Number(settings.of(format).quality) }))];
  };
  const carrier = CARRIERS.get(format.name);
  if (!exif && !profile) return format;
  if (format.name === "avif") return { ...format, encode: encodeAvif };
  // The settings are those of the format itself, which the writer does not know this one by.
  return carrier
    ? { ...format, settings: {}, encode: (frames, options) => encodeWith(carrier, format, frames, options) }
    : format;
}
