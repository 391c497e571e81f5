// What a glyph is made of: an outline, outlines in colours (COLR), or a PNG (Apple's sbix, and Google's CBDT).
import type { Font, Glyph, PathCommand } from "fontkit";
import { fail, type Grid } from "../../../runtime/index.ts";
import { asPicture, type Colour } from "../../../runtime/picture/index.ts";
import { host } from "../../host.ts";

declare module "../../host.ts" {
  interface Formats {
    decodePng?(bytes: Uint8Array): Grid;
  }
}

/** In font units, with y growing upward. */
export interface Shape {
  readonly box: { readonly minX: number; readonly minY: number; readonly maxX: number; readonly maxY: number };
  readonly commands?: readonly PathCommand[];
  /** Of a layer, which may have the text's own. */
  readonly colour?: Colour | "text";
  /** It fills the box. */
  readonly bitmap?: Grid;
}

/** The parts of fontkit that its types leave out. */
interface Tables {
  readonly stream: { readonly buffer: Uint8Array };
  readonly directory: { readonly tables: Readonly<Record<string, { readonly offset: number } | undefined>> };
  readonly hmtx: { readonly metrics: { readonly length: number; get(index: number): { readonly advance: number } } };
  readonly sbix: { readonly imageTables: readonly { readonly ppem: number }[] };
  readonly COLR: { readonly baseGlyphRecord: readonly LayerRun[] | null; readonly layerRecords: readonly Layer[] };
  readonly CPAL: { readonly colorRecords: readonly Record<"red" | "green" | "blue" | "alpha", number>[] };
}

type LayerRun = Record<"gid" | "firstLayerIndex" | "numLayers", number>;
type Layer = Record<"gid" | "paletteIndex", number>;

interface SbixGlyph {
  getImageForSize(ppem: number): { originX: number; originY: number; type: string; data: Uint8Array } | null;
}

const tablesOf = (face: Font): Tables => face as unknown as Tables;
const has = (face: Font, ...names: string[]): boolean => names.some((name) => tablesOf(face).directory.tables[name]);
const hasOutlines = (face: Font): boolean => has(face, "glyf", "CFF ", "CFF2");

export const isDrawable = (face: Font): boolean => hasOutlines(face) || has(face, "CBDT");

/** The gradients of COLR's version 1 are not drawn. */
export const isColoured = (face: Font): boolean =>
  has(face, "CBDT", "sbix") || (has(face, "COLR") && Boolean(tablesOf(face).COLR?.baseGlyphRecord?.length));

/** fontkit makes no glyphs for a font without outlines, and for one with layers it makes some that have no path. */
export function readyToShape(face: Font): Font {
  if (has(face, "COLR")) return Object.assign(face, { getGlyph: Reflect.get(face, "_getBaseGlyph") });
  if (hasOutlines(face)) return face;
  const { metrics } = tablesOf(face).hmtx;
  const getGlyph = (id: number, codePoints: number[] = []) => {
    const advanceWidth = metrics.get(Math.min(id, metrics.length - 1)).advance;
    return { id, codePoints, advanceWidth, isLigature: codePoints.length > 1, isMark: false };
  };
  return Object.assign(face, { getGlyph });
}

/** A PNG whose bottom left corner is so many of its pixels from the origin. */
function bitmapShape(face: Font, png: Uint8Array, ppem: number, left: number, bottom: number): Shape {
  const bitmap = asPicture(host.formats.decodePng?.(png) ?? fail("its colour bitmaps cannot be decoded here"));
  const [minX, minY, maxX, maxY] = [left, bottom, left + bitmap.dims[1], bottom + bitmap.dims[0]].map(
    (pixels) => (pixels * face.unitsPerEm) / ppem,
  );
  return { bitmap, box: { minX, minY, maxX, maxY } };
}

function sbixShapes(face: Font, glyph: Glyph): Shape[] {
  const ppem = Math.max(...tablesOf(face).sbix.imageTables.map((strike) => strike.ppem));
  const image = (glyph as unknown as SbixGlyph).getImageForSize(ppem);
  const signed = (word: number): number => (word << 16) >> 16;
  return image?.type === "png "
    ? [bitmapShape(face, image.data, ppem, signed(image.originX), signed(image.originY))]
    : [];
}

const STRIKE_BYTES = 48;
/** By the format of an image: the bytes of its metrics, which the length of its PNG follows. */
const METRICS_BYTES: Readonly<Record<number, number>> = { 17: 5, 18: 8 };

/** CBLC lists strikes, each with runs of glyphs whose offsets into CBDT have 32 bits (format 1) or 16 (format 3). */
function cbdtShapes(face: Font, id: number): Shape[] {
  const { stream, directory } = tablesOf(face);
  const view = new DataView(stream.buffer.buffer, stream.buffer.byteOffset, stream.buffer.length);
  const [index, data] = [directory.tables.CBLC?.offset ?? 0, directory.tables.CBDT?.offset ?? 0];
  const ppemOf = (strike: number): number => view.getUint8(strike + 45);
  const strikes = Array.from(
    { length: Math.min(view.getUint32(index + 4), 256) },
    (_, i) => index + 8 + i * STRIKE_BYTES,
  );
  const [strike] = strikes.sort((a, b) => ppemOf(b) - ppemOf(a));
  const runs = index + view.getUint32(strike);
  for (let run = runs; run < runs + 8 * view.getUint32(strike + 8); run += 8) {
    if (id < view.getUint16(run) || id > view.getUint16(run + 2)) continue;
    const header = runs + view.getUint32(run + 4);
    const format = view.getUint16(header);
    const metricsBytes = METRICS_BYTES[view.getUint16(header + 2)];
    const offsetOf = (i: number): number =>
      format === 1 ? view.getUint32(header + 8 + 4 * i) : view.getUint16(header + 8 + 2 * i);
    const place = id - view.getUint16(run);
    if ((format !== 1 && format !== 3) || !metricsBytes || offsetOf(place) === offsetOf(place + 1)) break;
    const image = data + view.getUint32(header + 4) + offsetOf(place);
    const start = image + metricsBytes + 4;
    const png = stream.buffer.subarray(start, start + view.getUint32(start - 4));
    return [
      bitmapShape(face, png, ppemOf(strike), view.getInt8(image + 2), view.getInt8(image + 3) - view.getUint8(image)),
    ];
  }
  return [];
}

const outlineOf = ({ path }: Glyph): Shape => ({ box: path.cbox, commands: path.commands });

function layersOf(face: Font, id: number): Shape[] | undefined {
  const { COLR, CPAL } = tablesOf(face);
  const run = COLR?.baseGlyphRecord?.find(({ gid }) => gid === id);
  if (!run) return undefined;
  return COLR.layerRecords
    .slice(run.firstLayerIndex, run.firstLayerIndex + run.numLayers)
    .map(({ gid, paletteIndex }) => {
      const own = CPAL.colorRecords[paletteIndex];
      return { ...outlineOf(face.getGlyph(gid)), colour: own ? [own.red, own.green, own.blue, own.alpha] : "text" };
    });
}

/** From the back to the front. */
export function shapesOf(face: Font, glyph: Glyph): Shape[] {
  const bitmaps = has(face, "CBDT") ? cbdtShapes(face, glyph.id) : has(face, "sbix") ? sbixShapes(face, glyph) : [];
  if (bitmaps.length > 0 || !hasOutlines(face)) return bitmaps;
  return (has(face, "COLR") && layersOf(face, glyph.id)) || [outlineOf(glyph)];
}
