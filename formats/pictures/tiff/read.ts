// The pages of a TIFF file. Each is decoded when it is read.
import { channel, fail, type Grid, join, slice } from "../../../runtime/index.ts";
import type { Description, Encoding, Picture } from "../../io/description.ts";
import type { DecodeOptions } from "../../io/format.ts";
import { Pending } from "../../io/pending.ts";
import { RAW_FILE } from "../codecs/unreadable.ts";
import { hasMakerNote, movable, resolutionIn } from "../metadata/exif.ts";
import { droppedResources, iptcIn } from "../metadata/iptc.ts";
import { orientationOf, uprightPair } from "../orientation.ts";
import { qualityOf } from "../quality.ts";
import { describedAs } from "../sharp/client.ts";
import { decodeSamples, hasData, type Layout, layoutAt } from "./samples.ts";
import { blockOf, type Field, TiffStructure } from "./structure.ts";
import { DESCRIPTIVE_TAGS, GEOGRAPHIC_TAGS, PHOTOMETRIC, TAGS } from "./tags.ts";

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
  const tables = tiff.view(TAGS.jpegTables, at);
  const isKept = ({ tag, type }: Field): boolean =>
    (tag >= FIRST_PRIVATE_TAG || STANDARD_TAGS_KEPT.includes(tag)) &&
    !READ_APART.includes(tag) &&
    !POINTER_TYPES.includes(type);
  return {
    format: "tiff",
    compression: COMPRESSIONS[tiff.numbers(TAGS.compression, at)[0] ?? 1],
    quality: tables && qualityOf(tables),
    channels: layout.dims[2],
    samples: { bits: layout.bits, format: layout.format },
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
    changes: [
      ...(hasMakerNote(fields) ? ["its maker note is not kept"] : []),
      ...droppedResources(tiff.view(TAGS.photoshop, at)),
    ],
  };
}

function decodePage(tiff: TiffStructure, at: number, options: DecodeOptions): Pending<Picture> {
  const layout = layoutAt(tiff, at);
  const orientation = orientationOf({ xmp: tiff.view(TAGS.xmp, at) }, tiff.numbers(TAGS.orientation, at)[0]);
  const work = decodeSamples(tiff, at, layout, options, orientation);
  if (!options.filtering) return work;
  return work.map((decoded) => {
    const picture = hasData(layout) ? withoutData(decoded, layout) : decoded;
    const own = describe(tiff, at, layout, orientation);
    const original = own.geography || picture.description.extraChannels ? picture.grid : undefined;
    return describedAs({ ...own, original })([picture])[0];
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
