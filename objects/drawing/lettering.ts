// Draws a text that has been laid out, as a small picture with alpha.
import { fillGlyph } from "../../formats/pictures/fonts/coverage.ts";
import type { Layout, PlacedGlyph } from "../../formats/pictures/fonts/layout.ts";
import { axis, broadcast, convolve, Grid, join, select } from "../../runtime/index.ts";
import {
  alphaOf,
  BLACK,
  type Colour,
  faded,
  inRange,
  isGrey,
  overlaid,
  scaledTo,
  toLevels,
} from "../../runtime/picture/index.ts";

/** Lengths are in pixels of the picture that the text is for. */
export interface Style {
  readonly rows: number;
  readonly columns: number;
  readonly em: number;
  readonly corner: readonly number[];
  /** From 0 for lines that start together to 1 for lines that end together. */
  readonly alignment: number;
  readonly colour: Colour;
  readonly shadow: number;
  readonly outline: number;
}

export interface Label {
  readonly sprite: Grid;
  readonly corner: readonly number[];
}

/** In ems. */
const SHADOW_OFFSET = 0.06;
const OUTLINE_WIDTH = 0.04;
/** In pixels, so that a giant letter costs no more than its area. */
const MAX_RIM = 64;

/** The pixels that some glyphs touch, with a margin, within a size: their top left corner, and their own size. */
function areaOf(glyphs: readonly PlacedGlyph[], within: readonly number[], margin = 0): [number[], number[]] {
  const low = [Infinity, Infinity];
  const high = [-Infinity, -Infinity];
  for (const { box, scale, y, x } of glyphs) {
    low[0] = Math.min(low[0], y - box.maxY * scale);
    low[1] = Math.min(low[1], x + box.minX * scale);
    high[0] = Math.max(high[0], y - box.minY * scale);
    high[1] = Math.max(high[1], x + box.maxX * scale);
  }
  const corner = low.map((start) => Math.max(-margin, Math.floor(start) - margin));
  return [corner, high.map((end, dim) => Math.min(within[dim], Math.ceil(end)) + margin - corner[dim])];
}

const movedBy = ([top, left]: readonly number[], glyph: PlacedGlyph): PlacedGlyph => ({
  ...glyph,
  y: glyph.y - top,
  x: glyph.x - left,
});

/** A plane of coverage as the alpha of a colour, whose own alpha is left for later. */
function inked(coverage: Grid, colour: Colour): Grid {
  const levels = colour.slice(0, isGrey(colour) ? 1 : 3);
  const ink = toLevels(Grid.of([1, 1, levels.length], levels, "float32"), 255);
  return inRange(join([broadcast(ink, coverage.dims.with(2, levels.length)), coverage], 2), 255);
}

function filled(glyphs: readonly PlacedGlyph[], size: readonly number[], colour: Colour): Grid {
  const plane = new Uint8Array(size[0] * size[1]);
  for (const glyph of glyphs) fillGlyph(plane, size, glyph);
  return inked(Grid.from([...size, 1], plane, "int32"), colour);
}

/** Adds a bitmap, or one layer of a glyph of many colours. */
function withColoured(sprite: Grid, glyph: PlacedGlyph, [red, green, blue]: Colour): Grid {
  const { bitmap, box, scale } = glyph;
  if (bitmap) {
    const size = [box.maxY - box.minY, box.maxX - box.minX].map((units) => Math.max(1, Math.round(units * scale)));
    return overlaid(
      sprite,
      scaledTo(size, bitmap),
      [glyph.y - box.maxY * scale, glyph.x + box.minX * scale].map(Math.round),
    );
  }
  const colour: Colour = typeof glyph.colour === "object" ? glyph.colour : [red, green, blue, 255];
  const [corner, size] = areaOf([glyph], sprite.dims);
  if (!size.every((length) => length > 0)) return sprite;
  return overlaid(sprite, faded(filled([movedBy(corner, glyph)], size, colour), colour[3] / 255), corner);
}

const inPixels = (ems: number, em: number): number => Math.min(MAX_RIM, Math.ceil(ems * em));

/** Nothing, if the text lies outside the picture. */
export function lettering(layout: Layout, style: Style): Label | undefined {
  const { rows, columns, em, alignment, colour, shadow, outline } = style;
  const [top, left] = style.corner;
  const placed = layout.lines.flatMap(({ glyphs, width }) =>
    glyphs.map((glyph) => {
      const x = left + (glyph.x + alignment * (layout.width - width)) * em;
      return { ...glyph, scale: glyph.scale * em, y: top + glyph.y * em, x };
    }),
  );
  const offset = shadow > 0 ? inPixels(SHADOW_OFFSET, em) : 0;
  const rim = outline > 0 ? inPixels(OUTLINE_WIDTH, em) : 0;
  const [corner, size] = areaOf(placed, [rows, columns], Math.max(offset, rim));
  if (!size.every((length) => length > 0)) return undefined;

  const glyphs = placed.map((glyph) => movedBy(corner, glyph));
  const isPlain = (glyph: PlacedGlyph): boolean => !glyph.bitmap && !glyph.colour;
  const letters = glyphs
    .filter((glyph) => !isPlain(glyph))
    .reduce((drawn, glyph) => withColoured(drawn, glyph, colour), filled(glyphs.filter(isPlain), size, colour));
  let sprite = letters;
  const darken = (behind: Grid, darkness: number): void => {
    sprite = overlaid(faded(inked(behind, BLACK), darkness), sprite, [0, 0]);
  };
  if (outline > 0) {
    const widened = (plane: Grid, dim: number): Grid =>
      convolve(plane, Grid.constant([1, 1].with(dim, 2 * rim + 1), [0], "int32"), {
        op: "+",
        fold: "max",
        edge: "zero",
      });
    darken(widened(widened(alphaOf(letters), 0), 1), outline);
  }
  if (shadow > 0)
    darken(
      select(
        alphaOf(letters),
        size.map((length) => axis(length, { start: -offset, edge: "zero" })),
      ),
      shadow,
    );
  return { sprite: faded(sprite, Math.min(1, Math.max(0, colour[3] / 255))).computed(), corner };
}
