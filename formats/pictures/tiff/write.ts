// A picture as a page of a TIFF file. sharp compresses it, and its directory is written here.
import { broadcast, bytesOf, channel, Grid, isFloat, join } from "../../../runtime/index.ts";
import { atWhite, hasAlpha, pictureDims, resized, samplesOf } from "../../../runtime/picture/index.ts";
import type { Description, Encoding, Metadata } from "../../io/description.ts";
import type { EncodeOptions, Pieces } from "../../io/format.ts";
import { Pending } from "../../io/pending.ts";
import { anyOf } from "../masks.ts";
import { movable, resolutionFields } from "../metadata/exif.ts";
import { metadataToWrite, withoutMakerNote } from "../metadata/index.ts";
import { DEFAULT_QUALITY } from "../quality.ts";
import { keepsPlaces } from "../scaling.ts";
import { encodeWithSharp } from "../sharp/client.ts";
import type { EncoderChoice } from "../sharp/protocol.ts";
import { geographyFor } from "./geography.ts";
import { withTrueLayout } from "./layout-text.ts";
import { isPacked, packed } from "./packing.ts";
import { layoutFields } from "./plain.ts";
import {
  type Field,
  fieldsIn,
  longs,
  type Page,
  shorts,
  TiffStructure,
  TYPES,
  tiffOf,
  withFields,
} from "./structure.ts";
import { DESCRIPTIVE_TAGS, EXTRA, RESOLUTION_TAGS, SAMPLE_FORMAT, TAGS } from "./tags.ts";

type Samples = NonNullable<Encoding["samples"]>;
type Options = EncodeOptions & { readonly quality?: number };
type Settings = Extract<EncoderChoice, { format: "tiff" }>["settings"];
type Compression = Settings["compression"];

/** The compressions that take any bytes. */
const GENERAL = ["none", "lzw", "packbits"] as const;
const BILEVEL = { bitdepth: 1, predictor: "none", miniswhite: true } as const;
const STRIP_BYTES = 2 ** 20;

function isBlackAndWhite(picture: Grid): boolean {
  const samples = samplesOf(picture, 8);
  const first = channel(samples, 0);
  return (
    !hasAlpha(samples) &&
    !anyOf(first.op("%", 255).op("!=", 0)) &&
    !anyOf(samples.op("!=", broadcast(first, samples.dims)))
  );
}

/** The samples of the input where they can hold the result, and else those that its white calls for. */
function samplesFor(grid: Grid, depth: number, own: Samples | undefined): Samples {
  const { unsigned, float } = SAMPLE_FORMAT;
  const isBare = grid.white === undefined;
  if (own && isBare && own.format !== float && (own.format !== unsigned || own.bits > 16)) return own;
  if (grid.white === 1 || (isBare && own?.format === float && isFloat(grid.type)))
    return { bits: own?.format === float && own.bits === 64 ? 64 : 32, format: float };
  const fits = own && (own.bits === 1 ? isBlackAndWhite(grid) : isPacked(own.bits) && depth === 16);
  return fits ? own : { bits: depth, format: unsigned };
}

const holdsLevels = ({ bits, format }: Samples): boolean => format === SAMPLE_FORMAT.unsigned && bits <= 16;

/** Values as the file holds them. Levels are those of 8 or 16 bits, and any other integers are rounded and clipped. */
function bytesFor(values: Grid, samples: Samples): Uint8Array {
  const { bits, format } = samples;
  if (format === SAMPLE_FORMAT.float) return bytesOf(values.cast(bits === 64 ? "float64" : "float32").values());
  const least = format === SAMPLE_FORMAT.signed ? -(2 ** (bits - 1)) : 0;
  const steps = (scale: number): Grid =>
    values
      .cast("float64")
      .op("*", scale)
      .op("-", least - 0.5)
      .op("max", 0)
      .op("min", 2 ** bits - 1);
  if (isPacked(bits))
    return packed(
      steps((2 ** bits - 1) / 65535)
        .cast("int32")
        .numbers(),
      values.dims[0],
      bits,
    );
  const whole = holdsLevels(samples) ? values : steps(1).cast("int64").op("+", least);
  // The narrowing wraps, which leaves the bits of a signed or an unsigned sample alike.
  return bytesOf(whole.cast(bits === 8 ? "uint8" : bits === 16 ? "int16" : "int32").values());
}

function compressed(samples: Grid, depth: 8 | 16, settings: Settings): Pending<Page> {
  return encodeWithSharp({ format: "tiff", settings }, [samples], depth).map((file) => {
    const tiff = new TiffStructure(file);
    const { fields, blocks } = tiff.pageAt(tiff.first);
    return { fields: fields.filter(({ tag }) => !RESOLUTION_TAGS.includes(tag)), blocks };
  });
}

function uncompressed(bytes: Uint8Array, rows: number): Page {
  const stride = bytes.length / rows;
  const stripRows = Math.ceil(STRIP_BYTES / stride);
  const blocks = Array.from({ length: Math.ceil(rows / stripRows) }, (_, i) =>
    bytes.subarray(i * stripRows * stride, (i + 1) * stripRows * stride),
  );
  return { fields: [shorts(TAGS.compression, 1), longs(TAGS.stripRows, stripRows)], blocks };
}

/** The channels that were set aside, at the size and the white of the result, if they still belong to its pixels. */
function dataFor(grid: Grid, description: Description, { filtering }: Options): Grid | undefined {
  const { extraChannels: data } = description;
  if (data && keepsPlaces(description, grid, filtering)) return resized(data, grid.dims).withWhite(data.white);
  if (data) filtering?.warn("its extra channels are not kept, since the filter has moved its pixels");
  return undefined;
}

/** For the samples and the channels that sharp does not write. It compresses them as grey bytes, and they get their labels here. */
function relabelled(picture: Grid, data: Grid | undefined, samples: Samples, compression: Compression): Pending<Page> {
  const added = data && (data.white && picture.white ? atWhite(data, picture.white) : data).cast(picture.type);
  const all = added ? join([picture, added], 2) : picture;
  const [rows, , channels] = all.dims;
  const kinds = [...(hasAlpha(picture) ? [EXTRA.alpha] : []), ...Array(added?.dims[2] ?? 0).fill(EXTRA.data)];
  const labels = [
    ...layoutFields(all.dims, samples.bits, channels - kinds.length),
    shorts(TAGS.sampleFormat, ...Array(channels).fill(samples.format)),
    ...(kinds.length > 0 ? [shorts(TAGS.extraChannels, ...kinds)] : []),
  ];
  const bytes = bytesFor(all, samples);
  const page =
    compression === "none"
      ? Pending.of(uncompressed(bytes, rows))
      : compressed(Grid.from([rows, bytes.length / rows, 1], bytes), 8, { compression, predictor: "none" });
  return page.map(({ fields, blocks }) => ({ fields: withFields(fields, labels), blocks }));
}

function pixelsAsPage(grid: Grid, description: Description, options: Options): Pending<Page> {
  const { depth } = options;
  const own = description.encoding?.format === "tiff" ? description.encoding : undefined;
  const data = dataFor(grid, description, options);
  const samples = samplesFor(grid, depth, data && own?.samples?.bits === 1 ? undefined : own?.samples);
  const compression = GENERAL.find((each) => each === own?.compression) ?? "deflate";
  if (!holdsLevels(samples)) return relabelled(grid.redim(pictureDims(grid)), data, samples, compression);
  if (samples.bits === 1) {
    const fax = own?.compression === "ccittfax4" ? own.compression : compression;
    return compressed(channel(samplesOf(grid, 8), 0), 8, { ...BILEVEL, compression: fax });
  }
  const picture = samplesOf(grid, depth);
  if (data || samples.bits !== depth || compression === "none") return relabelled(picture, data, samples, compression);
  const isJpeg = own?.compression === "jpeg" && depth === 8 && !hasAlpha(picture);
  const quality = options.quality ?? own?.quality ?? DEFAULT_QUALITY;
  return compressed(picture, depth, isJpeg ? { compression: "jpeg", quality } : { compression });
}

function metadataFields({ exif, profile, xmp, iptc, resolution }: Metadata): Field[] {
  const block = (tag: number, type: number, bytes: Uint8Array | undefined): Field[] =>
    bytes?.length ? [{ tag, type, value: Buffer.from(bytes) }] : [];
  return [
    ...movable(fieldsIn(exif).filter(({ tag }) => DESCRIPTIVE_TAGS.includes(tag))),
    ...resolutionFields(resolution),
    ...block(TAGS.profile, TYPES.undefined, profile),
    ...block(TAGS.xmp, TYPES.byte, xmp),
    ...block(TAGS.iptc, TYPES.undefined, iptc),
  ];
}

export function encodeTiff(grid: Grid, options: Options): Pending<Pieces> {
  const description = options.descriptions?.[0] ?? {};
  const metadata = withoutMakerNote(metadataToWrite(options, pictureDims(grid)), "TIFF", options);
  const { metadata: choice = "all", keepsGeography } = options.filtering ?? {};
  const keepsPlace = choice === "all" || keepsGeography;
  // Nobody can say what a tag of unknown meaning gives away.
  const isKept = ({ tag }: Field): boolean | undefined => choice === "all" || (keepsPlace && tag === TAGS.noData);
  const others = [
    ...fieldsIn(description.encoding?.tags).filter(isKept),
    ...(keepsPlace ? geographyFor(grid, description, options) : []),
  ];
  return pixelsAsPage(grid, description, options).map(({ fields, blocks }) => {
    const described = withTrueLayout(metadataFields(metadata), fields, description.encoding, options);
    return tiffOf([{ fields: withFields(withFields(others, fields), described), blocks }]);
  });
}

/** One file from files of one page each. */
export function joinPages(files: readonly Pieces[]): Pieces {
  const pages = files.map((pieces) => new TiffStructure(Buffer.concat(pieces)));
  return tiffOf(pages.map((tiff) => tiff.pageAt(tiff.first)));
}
