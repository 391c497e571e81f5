// AVIF and HEIC, which hold their pictures in the same boxes.
import type { Grid } from "../../../runtime/index.ts";
import { inColour, pictureDims, samplesOf } from "../../../runtime/picture/index.ts";
import type { Description, Picture } from "../../io/description.ts";
import { type DecodeOptions, defineFormat, type EncodeOptions, type Pieces, startsWith } from "../../io/format.ts";
import { FRAMERATE } from "../../io/framerate.ts";
import type { Pending } from "../../io/pending.ts";
import { profileOf, SRGB_CHROMATICITIES, SRGB_CURVE } from "../icc.ts";
import { attachmentsIn } from "../metadata/attachments.ts";
import { exifWithResolution, resolutionIn, unprefixed } from "../metadata/exif.ts";
import { metadataToWrite, withoutMakerNote } from "../metadata/index.ts";
import { QUALITY, qualityFor } from "../quality.ts";
import { decodeWithSharp, describedAs, encodeWithSharp, wholeFile } from "../sharp/client.ts";
import { TiffStructure } from "../tiff/structure.ts";
import { decodeAnimation, encodeAnimation, isAnimated, METADATA_LOSS } from "./animation.ts";
import { propertiesIn } from "./boxes.ts";
import { describeProperties, replaceProfile } from "./properties.ts";

/** The boxes say which way is up, and the decoder obeys them, so the orientation in the EXIF data is passed over. */
function decodeStill(file: Buffer, options: DecodeOptions): Pending<Picture[]> {
  return decodeWithSharp(file, options).map((pictures) => {
    const exif = unprefixed(pictures[0].description.exif);
    const own: Description = {
      ...describeProperties(propertiesIn(file)),
      exif,
      resolution: exif && resolutionIn(new TiffStructure(exif)),
      losses: options.filtering && attachmentsIn(file),
    };
    return describedAs(own)(pictures);
  });
}

function encodeStill(frame: Grid, options: EncodeOptions): Pending<Pieces> {
  const { depth, descriptions } = options;
  const { encoding, bits = 8 } = descriptions?.[0] ?? {};
  const samples = samplesOf(frame, depth);
  const metadata = withoutMakerNote(metadataToWrite(options, samples.dims.with(2, 3)), "AVIF", options);
  const { gamut, xmp, resolution } = metadata;
  const exif = exifWithResolution(metadata);
  const quality = qualityFor("avif", options);
  // Code points take the place of this profile. A lossless file has a box for them already.
  const placeholder = quality.lossless ? undefined : profileOf(SRGB_CURVE, SRGB_CHROMATICITIES);
  const profile = gamut ? placeholder : metadata.profile;
  const chromaSubsampling = (encoding?.format === "avif" && !quality.lossless && encoding.chroma) || "4:4:4";
  const settings = { ...quality, chromaSubsampling, bitdepth: depth === 8 ? 8 : bits === 12 ? 12 : 10 } as const;
  const kept = profile || exif || xmp ? { profile, exif, xmp, resolution } : undefined;
  return encodeWithSharp({ format: "avif", settings }, [inColour(samples)], depth, kept).map((file) => {
    if (gamut) replaceProfile(file, gamut, quality.lossless);
    return [file];
  });
}

const brandsOf = (head: Buffer): string => (startsWith(head, "ftyp", 4) ? head.toString("latin1", 8) : "");

export const avif = defineFormat({
  name: "avif",
  summary: "Stills of 8 to 12 bits, and through FFmpeg animations. A quality of 100 writes without loss.",
  suffixes: ["avif", "avifs"],
  signature: (head) => /avi[fs]/.test(brandsOf(head)),
  frames: "all at once",
  features: ["profile", "gamut", "exif", "xmp", "resolution", "depth", "time"],
  settings: { quality: QUALITY, framerate: FRAMERATE },
  decode(input, options) {
    const file = wholeFile(input);
    return isAnimated(file) ? decodeAnimation(file, options) : decodeStill(file, options);
  },
  encode(frames, options) {
    if (frames.length === 1) return encodeStill(frames[0], options);
    const metadata = metadataToWrite(options, pictureDims(frames[0]).with(2, 3));
    if (metadata.exif || metadata.xmp) options.filtering?.warn(METADATA_LOSS);
    return encodeAnimation(frames, options, qualityFor("avif", options), metadata);
  },
});

export const heic = defineFormat({
  name: "heic",
  aliases: ["heif"],
  summary: "Reads the main picture of a phone's HEIC file.",
  suffixes: ["heic", "heif", "hif"],
  signature: (head) => /hei[cxms]|hev[cx]|mif1|msf1/.test(brandsOf(head)),
  decode: (input, options) => decodeStill(wholeFile(input), options),
});
