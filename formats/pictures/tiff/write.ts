// A picture as a page of a TIFF file. sharp compresses it, and its directory is written here.
import { broadcast, bytesOf, Grid, type GridType, isFloat, join, slice } from "../../../runtime/index.ts";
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

/** The compressions that take any bytes. */
const GENERAL: readonly unknown[] = ["none", "lzw", "packbits"];
const STRIP_BYTES = 2 ** 20;

function isBlackAndWhite(picture: Grid): boolean {
  const samples = samplesOf(picture, 8);
  const first = slice(samples, 2, 0, 1);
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

/** The values of any channels as the file holds them, in rows of bytes. */
function rowsOfBytes(values: Grid, { bits, format }: Samples): Grid {
  const [rows] = values.dims;
  const inRows = (bytes: Uint8Array): Grid => Grid.from([rows, bytes.length / rows, 1], bytes);
  if (format === SAMPLE_FORMAT.float) return inRows(bytesOf(values.cast(bits === 64 ? "float64" : "float32").values()));
  const least = format === SAMPLE_FORMAT.signed ? -(2 ** (bits - 1)) : 0;
  const wide = values.cast("float64");
  const exact = isPacked(bits) ? wide.op("*", (2 ** bits - 1) / 65535) : wide;
  const steps = exact
    .op("-", least)
    .op("+", 0.5)
    .op("max", 0)
    .op("min", 2 ** bits - 1);
  if (isPacked(bits)) return inRows(packed(steps.cast("int32").numbers(), rows, bits));
  // The narrowing wraps, which leaves the bits of a signed or an unsigned sample alike.
  const type: GridType = bits === 8 ? "uint8" : bits === 16 ? "int16" : "int32";
  return inRows(bytesOf(steps.cast("int64").op("+", least).cast(type).values()));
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
  if (data && keepsPlaces(description, grid)) return resized(data, grid.dims).withWhite(data.white);
  if (data) filtering?.warn("its extra channels are not kept, since the filter has moved its pixels");
  return undefined;
}

function pixelsAsPage(grid: Grid, description: Description, options: Options): Pending<Page> {
  const { depth, quality } = options;
  const own = description.encoding?.format === "tiff" ? description.encoding : undefined;
  const data = dataFor(grid, description, options);
  const samples = samplesFor(grid, depth, data && own?.samples?.bits === 1 ? undefined : own?.samples);
  const compression = (GENERAL.includes(own?.compression) ? own?.compression : "deflate") as Settings["compression"];
  const { bits, format } = samples;
  if (bits === 1) {
    const settings = { compression: own?.compression === "ccittfax4" ? own.compression : compression } as const;
    return compressed(slice(samplesOf(grid, 8), 2, 0, 1), 8, {
      ...settings,
      bitdepth: 1,
      predictor: "none",
      miniswhite: true,
    });
  }
  const isLevels = format === SAMPLE_FORMAT.unsigned && bits <= 16;
  const picture = isLevels ? samplesOf(grid, depth) : grid.redim(pictureDims(grid));
  const isPlain = isLevels && bits === depth && !data;
  if (isPlain && own?.compression === "jpeg" && depth === 8 && !hasAlpha(picture))
    return compressed(picture, 8, {
      compression: "jpeg",
      quality: quality ?? Math.max(DEFAULT_QUALITY, own.quality ?? 0),
    });
  if (isPlain && compression !== "none") return compressed(picture, depth, { compression });
  const added = data && (data.white && picture.white ? atWhite(data, picture.white) : data).cast(picture.type);
  const all = added ? join([picture, added], 2) : picture;
  const kinds = [...(hasAlpha(picture) ? [EXTRA.alpha] : []), ...Array(added?.dims[2] ?? 0).fill(EXTRA.data)];
  const layout = [
    ...layoutFields(all.dims, bits, all.dims[2] - kinds.length),
    shorts(TAGS.sampleFormat, ...Array(all.dims[2]).fill(format)),
    ...(kinds.length > 0 ? [shorts(TAGS.extraChannels, ...kinds)] : []),
  ];
  // sharp writes no other kind of sample, so it compresses these as grey bytes, and the page is then relabelled.
  const bytes = isLevels && bits === depth ? all.cast(depth === 8 ? "uint8" : "int16") : rowsOfBytes(all, samples);
  const [rows] = all.dims;
  const stored = bytesOf(bytes.values());
  const page =
    compression === "none"
      ? Pending.of(uncompressed(stored, rows))
      : compressed(Grid.from([rows, stored.length / rows, 1], stored), 8, { compression, predictor: "none" });
  return page.map(({ fields, blocks }) => ({ fields: withFields(fields, layout), blocks }));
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
  // Nobody can say what a tag of unknown meaning gives away.
  const keepsAll = (options.filtering?.metadata ?? "all") === "all";
  const others = keepsAll ? [...fieldsIn(description.encoding?.tags), ...geographyFor(grid, description, options)] : [];
  return pixelsAsPage(grid, description, options).map(({ fields, blocks }) =>
    tiffOf([{ fields: withFields(withFields(others, fields), metadataFields(metadata)), blocks }]),
  );
}

/** One file from files of one page each. */
export function joinPages(files: readonly Pieces[]): Pieces {
  const pages = files.map((pieces) => new TiffStructure(Buffer.concat(pieces)));
  return tiffOf(pages.map((tiff) => tiff.pageAt(tiff.first)));
}
