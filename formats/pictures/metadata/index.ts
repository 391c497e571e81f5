// The metadata of a picture, whatever its format. It is added to an encoded file, so that it cannot change a pixel.
import type { Metadata } from "../../io/description.ts";
import type { EncodeOptions } from "../../io/format.ts";
import { orientationOf, uprightPair } from "../orientation.ts";
import { fieldsIn, TiffStructure } from "../tiff/structure.ts";
import { exifFor, hasMakerNote, isChosen, publicExif, rebuilt, resolutionIn, timesIn } from "./exif.ts";
import { iptcFor } from "./iptc.ts";
import { isEncodedPicture } from "./previews.ts";
import { isPrivateName, xmpFor, xmpValue } from "./xmp.ts";

/** Takes the resolution from the EXIF data, where the format's own says nothing, and turns it with the picture. */
export function withExifResolution(metadata: Metadata): Metadata {
  const stated = metadata.exif && resolutionIn(new TiffStructure(metadata.exif));
  const found = isChosen(metadata.resolution) || !isChosen(stated) ? (metadata.resolution ?? stated) : stated;
  return { ...metadata, resolution: found && uprightPair(found, orientationOf(metadata)) };
}

/** A profile is for one kind of channels, and in a file of another kind it would be invalid. */
export function suits(profile: Uint8Array, channels: number): boolean {
  return Buffer.from(profile.subarray(16, 20)).toString("latin1") === (channels < 3 ? "GRAY" : "RGB ");
}

/** The day on which a photograph was taken, as `2024-05-01`. */
export function dateTaken({ exif, xmp }: Metadata): string | undefined {
  const [taken, digitized] = timesIn(exif);
  const stated = ["exif:DateTimeOriginal", "photoshop:DateCreated", "xmp:CreateDate"].map((name) =>
    xmpValue(xmp, name),
  );
  // A camera whose clock was never set writes zeros or spaces.
  const days = [taken, ...stated, digitized].map((time) => /^([12]\d{3})[:-](\d\d)[:-](\d\d)/.exec(time ?? ""));
  return days.find(Boolean)?.slice(1).join("-");
}

/** The metadata of the first frame that is to be kept, brought up to date for an upright picture of these dims. */
export function metadataToWrite({ descriptions, filtering }: EncodeOptions, dims: readonly number[]): Metadata {
  const [rows, columns, channels] = dims;
  const { profile, gamut, colourChunks, exif, xmp, iptc, resolution, texts } = descriptions?.[0] ?? {};
  const isValid = !profile || suits(profile, channels);
  if (!isValid) filtering?.warn("its colour profile is for other channels, and is not kept");
  const colours = isValid ? { profile, gamut, colourChunks } : {};
  if (filtering?.metadata === "none") return colours;
  const isPublic = filtering?.metadata === "public";
  const updated = exif && exifFor(exif, rows, columns);
  return {
    ...colours,
    exif: updated && isPublic ? publicExif(updated) : updated,
    xmp: xmp && xmpFor(xmp, rows, columns, isPublic),
    iptc: iptc && iptcFor(iptc, isPublic),
    resolution,
    texts: texts?.filter(([keyword, text]) => !isEncodedPicture(text) && !(isPublic && isPrivateName(keyword))),
  };
}

/** For a format in which the fields of EXIF data must move. */
export function withoutMakerNote(metadata: Metadata, format: string, { filtering }: EncodeOptions): Metadata {
  if (!hasMakerNote(fieldsIn(metadata.exif))) return metadata;
  filtering?.warn(`its maker note is not kept, since it cannot be moved into ${format} intact`);
  return { ...metadata, exif: rebuilt(metadata.exif, []) };
}
