// The pages of a TIFF file. Each goes to sharp as a file of its own, so the time grows only with their number.
import { channel, fail, Grid, join, slice } from "../../../runtime/index.ts";
import { checkPictureSize, scaled } from "../../../runtime/picture/index.ts";
import type { Description, Encoding, Picture } from "../../io/description.ts";
import type { DecodeOptions } from "../../io/format.ts";
import { Pending } from "../../io/pending.ts";
import { RAW_FILE } from "../codecs/unreadable.ts";
import { hasMakerNote, movable, resolutionIn } from "../metadata/exif.ts";
import { iptcIn } from "../metadata/iptc.ts";
import { orientationOf, upright, uprightPair } from "../orientation.ts";
import { qualityOf } from "../quality.ts";
import { decodeWithSharp } from "../sharp/client.ts";
import { call } from "../sharp/service.ts";
import { isPacked, unpacked } from "./packing.ts";
import { layoutFields } from "./plain.ts";
import { blockOf, type Field, longs, shorts, TiffStructure, tiffOf, withFields } from "./structure.ts";
import { DESCRIPTIVE_TAGS, EXTRA, GEOGRAPHIC_TAGS, PHOTOMETRIC, SAMPLE_FORMAT, TAGS } from "./tags.ts";

/** In sharp's words. It writes every kind of fax as Group 4. */
const COMPRESSIONS: Readonly<Record<number, string>> = {
  1: "none",
  2: "ccittfax4",
  3: "ccittfax4",
  4: "ccittfax4",
  5: "lzw",
  7: "jpeg",
  32773: "packbits",
};
/** The photometric interpretations of three colours: RGB, YCbCr and three kinds of Lab. */
const THREE_COLOURS = [PHOTOMETRIC.rgb, 6, 8, 9, 10];
/** In the field `kind`: a copy at a reduced size, or a mask. */
const NO_PAGE = 0b101;
const OLD_REDUCED = 2;
/** The page's number and its position. Every other tag below those of private use is read apart, or describes the old pixels. */
const STANDARD_TAGS_KEPT = [0x0129, 0x011e, 0x011f];
const FIRST_PRIVATE_TAG = 0x8000;
/** Types that point into the file. */
const POINTER_TYPES = [13, 18];
const READ_APART: readonly number[] = [
  ...[TAGS.iptc, TAGS.photoshop, TAGS.profile, TAGS.layers],
  ...DESCRIPTIVE_TAGS,
  ...GEOGRAPHIC_TAGS,
];

/** How the samples of a page are laid out. */
interface Layout {
  readonly dims: readonly [rows: number, columns: number, channels: number];
  readonly bits: number;
  readonly photometric: number;
  /** How many channels follow the colours, and which of those is alpha, or -1. */
  readonly extras: number;
  readonly alpha: number;
}

function layoutAt(tiff: TiffStructure, at: number): Layout {
  const number = (tag: number, usual: number): number => tiff.numbers(tag, at)[0] ?? usual;
  const dims = [number(TAGS.rows, 0), number(TAGS.columns, 0), number(TAGS.channels, 1)] as const;
  checkPictureSize(dims[0], dims[1]);
  const photometric = number(TAGS.photometric, PHOTOMETRIC.grey);
  const colours = photometric === PHOTOMETRIC.cmyk ? 4 : THREE_COLOURS.includes(photometric) ? 3 : 1;
  const extras = Math.max(0, dims[2] - colours);
  const kinds = tiff.numbers(TAGS.extraChannels, at).slice(0, extras);
  // Some programs write alpha without saying so.
  const alpha = kinds.length === 0 && extras === 1 ? 0 : kinds.findIndex((kind) => kind !== EXTRA.data);
  return { dims, bits: number(TAGS.bits, 1), photometric, extras, alpha };
}

/** A page as a file, with some of its fields changed. */
function fileOf(tiff: TiffStructure, at: number, changed: readonly Field[] = []): Uint8Array {
  if (changed.length === 0 && at === tiff.first && tiff.numberIn(tiff.linkAfter(at)) === 0) return tiff.bytes;
  const { fields, blocks } = tiff.pageAt(at);
  const dropped: number[] = [TAGS.subDirectories, TAGS.layers, ...(changed.length > 0 ? [TAGS.extraChannels] : [])];
  const kept = fields.filter(({ tag, below }) => !below && !dropped.includes(tag));
  return Buffer.concat(tiffOf([{ fields: withFields(kept, changed), blocks }], tiff.isLittle));
}

/** sharp undoes the compression, of a page that is relabelled as grey bytes. */
function decodePacked(tiff: TiffStructure, at: number, layout: Layout, { depth }: DecodeOptions): Pending<Grid> {
  const { dims, bits, photometric } = layout;
  const [rows, columns, channels] = dims;
  const [tileColumns] = tiff.numbers(TAGS.tileColumns, at);
  const isPlanar = channels > 1 && tiff.numbers(TAGS.planes, at)[0] === 2;
  if (isPlanar || photometric > PHOTOMETRIC.rgb || tiff.numbers(TAGS.compression, at)[0] === 7)
    fail(`samples of ${bits} bits are read only as grey or RGB in one plane, and without JPEG compression`);
  const bytesIn = (pixels: number): number => Math.ceil((pixels * channels * bits) / 8);
  const tiles = tileColumns ? [longs(TAGS.tileColumns, bytesIn(tileColumns))] : [];
  const file = fileOf(tiff, at, [...layoutFields([rows, bytesIn(columns), 1], 8, 1), ...tiles]);
  return call("decode", () => [{ file }]).map(({ bytes }) => {
    const samples = Grid.from(dims, unpacked(bytes, rows, columns * channels, bits), "int32");
    const maximum = 2 ** bits - 1;
    return scaled(photometric < PHOTOMETRIC.grey ? samples.op("inv+", maximum) : samples, maximum, depth);
  });
}

const hasData = ({ extras, alpha }: Layout): boolean => extras > (alpha < 0 ? 0 : 1);

/** With every channel of the page. */
function decodeSamples(
  tiff: TiffStructure,
  at: number,
  layout: Layout,
  options: DecodeOptions,
  orientation: number,
): Pending<Picture> {
  const { dims, bits, photometric } = layout;
  if (isPacked(bits))
    return decodePacked(tiff, at, layout, options).map((grid) => ({
      grid: upright(grid, orientation),
      description: { bits },
    }));
  // sharp would keep only the first of several grey bands, and would scale by the last channel as if it were alpha.
  const asColour = photometric === PHOTOMETRIC.grey && dims[2] > 2 ? [shorts(TAGS.photometric, PHOTOMETRIC.rgb)] : [];
  const whole = hasData(layout) && options.filtering && { filtering: { ...options.filtering, fit: undefined } };
  return decodeWithSharp(fileOf(tiff, at, asColour), { ...options, ...whole }, orientation).map(([picture]) => picture);
}

/** Sets aside the channels that are neither colour nor alpha, which a filter would take for those. */
function withoutData({ grid, description }: Picture, { extras, alpha }: Layout): Picture {
  const colours = grid.dims[2] - extras;
  if (colours < 1) return { grid, description };
  const shown = (all: Grid): Grid =>
    join([slice(all, 2, 0, colours), ...(alpha < 0 ? [] : [channel(all, colours + alpha)])], 2);
  const data = Array.from({ length: extras }, (_, i) => i).filter((i) => i !== alpha);
  const extraChannels = join(
    data.map((i) => channel(grid, colours + i)),
    2,
  );
  const values = description.values && shown(description.values);
  return { grid: shown(grid), description: { ...description, values, extraChannels } };
}

function encodingAt(tiff: TiffStructure, at: number, layout: Layout, fields: readonly Field[]): Encoding {
  const [format = SAMPLE_FORMAT.unsigned] = tiff.numbers(TAGS.sampleFormat, at);
  const tables = tiff.view(TAGS.jpegTables, at);
  const isKept = ({ tag, type }: Field): boolean =>
    (tag >= FIRST_PRIVATE_TAG || STANDARD_TAGS_KEPT.includes(tag)) &&
    !READ_APART.includes(tag) &&
    !POINTER_TYPES.includes(type);
  return {
    format: "tiff",
    compression: COMPRESSIONS[tiff.numbers(TAGS.compression, at)[0] ?? 1],
    quality: tables && qualityOf(tables),
    samples: { bits: layout.bits, format },
    tags: blockOf(fields.filter(isKept)),
  };
}

function describe(tiff: TiffStructure, at: number, layout: Layout, orientation: number): Description {
  const fields = tiff.fieldsAt(at);
  const resolution = resolutionIn(tiff, at);
  const has = (tag: number): boolean => tiff.view(tag, at) !== undefined;
  return {
    exif: blockOf(movable(fields.filter(({ tag }) => DESCRIPTIVE_TAGS.includes(tag)))),
    xmp: tiff.view(TAGS.xmp, at),
    iptc: iptcIn(tiff.view(TAGS.iptc, at) ?? tiff.view(TAGS.photoshop, at)),
    resolution: resolution && uprightPair(resolution, orientation),
    geography: blockOf(fields.filter(({ tag }) => GEOGRAPHIC_TAGS.includes(tag))),
    encoding: {
      ...encodingAt(tiff, at, layout, fields),
      size: uprightPair([layout.dims[0], layout.dims[1]], orientation),
    },
    losses: has(TAGS.layers) ? ["its Photoshop layers are not kept"] : [],
    changes: hasMakerNote(fields) ? ["its maker note is not kept"] : [],
  };
}

function decodePage(tiff: TiffStructure, at: number, options: DecodeOptions): Pending<Picture> {
  const layout = layoutAt(tiff, at);
  const orientation = orientationOf({ xmp: tiff.view(TAGS.xmp, at) }, tiff.numbers(TAGS.orientation, at)[0]);
  const work = decodeSamples(tiff, at, layout, options, orientation);
  if (!options.filtering) return work;
  return work.map((decoded) => {
    const { grid, description } = hasData(layout) ? withoutData(decoded, layout) : decoded;
    const own = describe(tiff, at, layout, orientation);
    const both = (key: "losses" | "changes"): string[] => [...(description[key] ?? []), ...(own[key] ?? [])];
    const original = own.geography || description.extraChannels ? grid : undefined;
    return {
      grid,
      description: { ...description, ...own, original, losses: both("losses"), changes: both("changes") },
    };
  });
}

/** Where its pages are. Previews, masks and the levels of a pyramid are none. */
function pagesIn(tiff: TiffStructure): number[] {
  const directories = tiff.directories();
  if (directories.length === 0) fail("its header is corrupt");
  if (!directories.every((at) => tiff.holds(at))) fail("it is cut short", "TRUNCATED");
  const family = (at: number): number[] => [at, ...tiff.numbers(TAGS.subDirectories, at)];
  const isRaw = (at: number): boolean =>
    tiff.view(TAGS.dngVersion, at) !== undefined ||
    tiff
      .numbers(TAGS.photometric, at)
      .some((kind) => kind === PHOTOMETRIC.colourFilter || kind === PHOTOMETRIC.linearRaw);
  if (directories.flatMap(family).some(isRaw)) fail(RAW_FILE);
  const isPage = (at: number): boolean =>
    !(tiff.numbers(TAGS.kind, at)[0] & NO_PAGE) && tiff.numbers(TAGS.oldKind, at)[0] !== OLD_REDUCED;
  const pages = directories.flatMap((at) => family(at).find(isPage) ?? []);
  return pages.length > 0 ? pages : [directories[0]];
}

export function decodeTiff(file: Buffer, options: DecodeOptions): Pending<Picture>[] {
  const tiff = new TiffStructure(file);
  return pagesIn(tiff).map((at) => Pending.of(at).andThen(() => decodePage(tiff, at, options)));
}
