// The metadata of a picture, whatever its format. It is added to an encoded file, so that it cannot change a pixel.
import type { Metadata } from "../../io/description.ts";
import type { EncodeOptions } from "../../io/format.ts";
import { exifFor, orientationIn, TiffStructure } from "./exif.ts";

/** What programs write when nobody has chosen a resolution, in pixels an inch. */
const DEFAULT_RESOLUTIONS = [1, 25.4, 72, 96];

export function isChosen(resolution: Metadata["resolution"]): boolean {
  return resolution?.some((each) => DEFAULT_RESOLUTIONS.every((usual) => Math.abs(each - usual) > 0.1)) ?? false;
}

/** Takes the resolution from the EXIF data, where the format's own says nothing, and turns it with the picture. */
export function withExifResolution(metadata: Metadata): Metadata {
  if (!metadata.exif) return metadata;
  const exif = new TiffStructure(Buffer.from(metadata.exif));
  const stated = exif.resolutionAt(exif.first);
  const found = isChosen(metadata.resolution) || !isChosen(stated) ? (metadata.resolution ?? stated) : stated;
  return { ...metadata, resolution: found && orientationIn(metadata.exif) > 4 ? [found[1], found[0]] : found };
}

/** A profile is for one kind of channels, and in a file of another kind it would be invalid. */
export function suits(profile: Uint8Array, channels: number): boolean {
  return Buffer.from(profile.subarray(16, 20)).toString("latin1") === (channels < 3 ? "GRAY" : "RGB ");
}

/** XMP repeats some of EXIF's fields, and announces a motion photo's movie, each as an attribute or as an element. */
function xmpFor(xmp: Uint8Array, rows: number, columns: number): Buffer {
  const values: Record<string, number> = {
    "tiff:Orientation": 1,
    "tiff:ImageLength": rows,
    "tiff:ImageWidth": columns,
    "exif:PixelYDimension": rows,
    "exif:PixelXDimension": columns,
    "Camera:MotionPhoto": 0,
    "Camera:MicroVideo": 0,
  };
  const text = Buffer.from(xmp)
    .toString("latin1")
    .replace(/((?:tiff|exif|Camera):\w+)(=["']|>)\d+/g, (all, name, joint) =>
      name in values ? `${name}${joint}${values[name]}` : all,
    );
  return Buffer.from(text, "latin1");
}

/** The metadata of a frame, brought up to date for an upright picture of these dims. */
export function metadataToWrite(options: EncodeOptions, dims: readonly number[], frame = 0): Metadata {
  const [rows, columns, channels] = dims;
  const { profile, exif, xmp, iptc, resolution, texts, colourChunks } = options.descriptions?.[frame] ?? {};
  const isValid = profile !== undefined && suits(profile, channels);
  if (profile && !isValid) options.filtering?.warn("its colour profile is for other channels, and is not kept");
  return {
    profile: isValid ? profile : undefined,
    exif: exif && exifFor(exif, rows, columns),
    xmp: xmp && xmpFor(xmp, rows, columns),
    iptc,
    resolution,
    texts,
    colourChunks,
  };
}
