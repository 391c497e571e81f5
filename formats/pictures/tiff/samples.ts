// The samples of one page of a TIFF file. It goes to sharp as a file of its own, so many pages take linear time.
import { bytesOf, checkDims, fail, Grid, join, slice, transpose } from "../../../runtime/index.ts";
import { checkPictureSize } from "../../../runtime/picture/index.ts";
import type { Picture } from "../../io/description.ts";
import type { DecodeOptions } from "../../io/format.ts";
import { Pending } from "../../io/pending.ts";
import { decodeWithSharp, picturesIn } from "../sharp/client.ts";
import type { Decoded, SampleType } from "../sharp/protocol.ts";
import { call } from "../sharp/service.ts";
import { isPacked, restored, unpacked } from "./packing.ts";
import { layoutFields } from "./plain.ts";
import { type Field, longs, type Page, shorts, type TiffStructure, tiffOf, withFields } from "./structure.ts";
import { COMPRESSION, EXTRA, PHOTOMETRIC, PIXEL_TAGS, SAMPLE_FORMAT, TAGS } from "./tags.ts";

/** The photometric interpretations of three colours: RGB, YCbCr and three kinds of Lab. */
const THREE_COLOURS = [PHOTOMETRIC.rgb, 6, 8, 9, 10];
const LOGARITHMIC = [32844, 32845];
/** sharp's names for the types of sample, by their format and their bits. */
const SAMPLE_TYPES: Readonly<Record<string, SampleType>> = {
  "1 8": "uchar",
  "1 16": "ushort",
  "1 32": "uint",
  "2 8": "char",
  "2 16": "short",
  "2 32": "int",
  "3 32": "float",
  "3 64": "double",
};
/** The value of the field `planes` for a plane for each channel, and of `bitOrder` for the low bit first. */
const UNUSUAL = 2;

/** How the samples of a page are laid out. */
export interface Layout {
  readonly dims: readonly [rows: number, columns: number, channels: number];
  readonly bits: number;
  readonly format: number;
  readonly photometric: number;
  /** How many channels follow the colours, and which of those is alpha, or -1. */
  readonly extras: number;
  readonly alpha: number;
  /** What each of them holds. */
  readonly kinds: readonly number[];
}

export function layoutAt(tiff: TiffStructure, at: number): Layout {
  const number = (tag: number, usual: number): number => tiff.numbers(tag, at)[0] ?? usual;
  const dims = [number(TAGS.rows, 0), number(TAGS.columns, 0), number(TAGS.channels, 1)] as const;
  checkPictureSize(dims[0], dims[1]);
  checkDims(dims, "uint8");
  const photometric = number(TAGS.photometric, PHOTOMETRIC.grey);
  if (LOGARITHMIC.includes(photometric))
    fail("gridpatch does not read LogLuv, in which OpenCV saves colour floats; save it uncompressed");
  const colours = photometric === PHOTOMETRIC.cmyk ? 4 : THREE_COLOURS.includes(photometric) ? 3 : 1;
  const extras = Math.max(0, dims[2] - colours);
  const kinds = tiff.numbers(TAGS.extraChannels, at).slice(0, extras);
  // Some programs write alpha without saying so.
  const alpha = kinds.length === 0 && extras === 1 ? 0 : kinds.findIndex((kind) => kind !== EXTRA.data);
  return {
    dims,
    bits: number(TAGS.bits, 1),
    format: number(TAGS.sampleFormat, SAMPLE_FORMAT.unsigned),
    photometric,
    extras,
    alpha,
    kinds: Array.from({ length: extras }, (_, i) => kinds[i] ?? (i === alpha ? EXTRA.alpha : EXTRA.data)),
  };
}

export const hasData = ({ kinds }: Layout): boolean =>
  kinds.length > (kinds.some((kind) => kind !== EXTRA.data) ? 1 : 0);

const fileOf = (tiff: TiffStructure, page: Page): Buffer => Buffer.concat(tiffOf([page], tiff.isLittle));

/** The bytes of strips that are not compressed. Where they lie end to end, as is usual, nothing is copied. */
function joined(blocks: readonly Uint8Array[], length: number, blockLength: number): Uint8Array {
  const [first] = blocks;
  const parts = blocks.map((block) => block.subarray(0, blockLength));
  if (parts.reduce((sum, part) => sum + part.length, 0) < length) fail("it is cut short", "TRUNCATED");
  const isWhole = parts.every(({ byteOffset }, i) => byteOffset === first.byteOffset + i * blockLength);
  return isWhole ? new Uint8Array(first.buffer, first.byteOffset, length) : Buffer.concat(parts, length);
}

/** Takes the strips or the tiles for rows of grey bytes, one under another, and has sharp undo any compression. */
function planeOf(
  tiff: TiffStructure,
  at: number,
  { dims, bits }: Layout,
  channels: number,
  blocks: readonly Uint8Array[],
): Pending<Uint8Array> {
  const [rows, columns] = dims;
  const number = (tag: number): number | undefined => tiff.numbers(tag, at)[0];
  const bytesIn = (pixels: number): number => Math.ceil((pixels * channels * bits) / 8);
  const tileRows = number(TAGS.tileRows);
  const blockColumns = number(TAGS.tileColumns) || columns;
  const blockRows = tileRows || Math.min(rows, number(TAGS.stripRows) || rows);
  const [down, across] = [Math.ceil(rows / blockRows), Math.ceil(columns / blockColumns)];
  const [height, run] = [tileRows ? down * across * tileRows : rows, bytesIn(blockColumns)];
  const compression = number(TAGS.compression) ?? COMPRESSION.none;
  const fields = [
    ...layoutFields([height, run, 1], 8, 1),
    shorts(TAGS.compression, compression),
    longs(TAGS.stripRows, blockRows),
  ];
  const work =
    compression === COMPRESSION.none
      ? Pending.of(joined(blocks, height * run, blockRows * run))
      : call("decode", () => [{ file: fileOf(tiff, { fields, blocks }), maxPixels: height * run }]).map(
          ({ bytes }) => bytes,
        );
  return work.map((coded) => {
    const predictor = compression === COMPRESSION.none ? undefined : number(TAGS.predictor);
    const plain = isPacked(bits)
      ? coded
      : restored(coded, { run, channels, width: bits / 8, isLittle: tiff.isLittle, predictor });
    const untiled = (): Uint8Array => {
      const whole = transpose(Grid.from([down, across, blockRows, run], plain), 1, 2).redim([
        down * blockRows,
        across * run,
      ]);
      return bytesOf(slice(slice(whole, 0, 0, rows), 1, 0, bytesIn(columns)).values());
    };
    const lines = tileRows ? untiled() : plain;
    return isPacked(bits) ? bytesOf(unpacked(lines, rows, columns * channels, bits)) : lines;
  });
}

function decodeAsBytes(tiff: TiffStructure, at: number, layout: Layout, type: SampleType): Pending<Decoded> {
  const { dims, bits } = layout;
  const [rows, columns, channels] = dims;
  const { blocks = [] } = tiff.pageAt(at);
  const count = tiff.numbers(TAGS.planes, at)[0] === UNUSUAL ? channels : 1;
  const share = blocks.length / count;
  const planes = Array.from({ length: count }, (_, i) =>
    planeOf(tiff, at, layout, channels / count, blocks.slice(i * share, (i + 1) * share)),
  );
  const byPixel = (plane: Uint8Array): Grid => Grid.from([rows * columns, plane.length / (rows * columns)], plane);
  return Pending.all(planes).map((all) => ({
    bytes: count > 1 ? bytesOf(join(all.map(byPixel), 1).values()) : all[0],
    ...{ frames: 1, rows, columns, channels, type },
    bits: isPacked(bits) ? bits : undefined,
    model: "rgb",
    metadata: { profile: tiff.view(TAGS.profile, at) },
    losses: [],
    changes: [],
  }));
}

/** Whether its samples are grey or RGB as they stand. */
function isPlain(tiff: TiffStructure, at: number, { photometric, kinds }: Layout): boolean {
  const has = (tag: number, value: number): boolean => tiff.numbers(tag, at)[0] === value;
  const isReordered = has(TAGS.bitOrder, UNUSUAL);
  const isConverted = has(TAGS.compression, COMPRESSION.jpeg) || kinds.includes(EXTRA.premultipliedAlpha);
  return (photometric === PHOTOMETRIC.grey || photometric === PHOTOMETRIC.rgb) && !isReordered && !isConverted;
}

/** With every channel of the page. */
export function decodeSamples(
  tiff: TiffStructure,
  at: number,
  layout: Layout,
  options: DecodeOptions,
  orientation: number,
): Pending<Picture> {
  const { dims, bits, format, photometric, kinds } = layout;
  const type = isPacked(bits) ? "ushort" : SAMPLE_TYPES[`${format} ${bits}`];
  // sharp clips signed samples of 16 bits.
  const isUnread = isPacked(bits) || bits === 64 || (format === SAMPLE_FORMAT.signed && photometric <= PHOTOMETRIC.rgb);
  const isUncompressed = (tiff.numbers(TAGS.compression, at)[0] ?? COMPRESSION.none) === COMPRESSION.none;
  // Of two grey channels, sharp may give only the first.
  if (type && isPlain(tiff, at, layout) && (isUnread || isUncompressed || dims[2] === 2))
    return decodeAsBytes(tiff, at, layout, type).map((decoded) => picturesIn(decoded, options, orientation)[0]);
  if (isUnread) fail(`its samples of ${bits} bits are of a kind, or in a layout, that cannot be read`);
  // Of more grey bands it does so too, unless they pass for colour.
  const isBands = photometric === PHOTOMETRIC.grey && dims[2] > 2;
  const extras = isBands ? Array(dims[2] - 3).fill(EXTRA.data) : kinds;
  const labels: Field[] = [
    shorts(TAGS.photometric, isBands ? PHOTOMETRIC.rgb : photometric),
    ...(extras.length > 0 ? [shorts(TAGS.extraChannels, ...extras)] : []),
  ];
  const { fields, blocks } = tiff.pageAt(at);
  // Any warning of the codec's fails a page, so it sees no field that the pixels do not need.
  const needed = fields.filter(({ tag }) => PIXEL_TAGS.includes(tag));
  // sharp would scale by the last channel as if it were alpha.
  const unscaled = hasData(layout) && options.filtering && { filtering: { ...options.filtering, fit: undefined } };
  const file = fileOf(tiff, { fields: withFields(needed, labels), blocks });
  return decodeWithSharp(file, { ...options, ...unscaled }, orientation).map(([picture]) => picture);
}
