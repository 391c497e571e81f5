import type { Font } from "fontkit";
import { fillGlyph } from "../../formats/pictures/fonts/coverage.ts";
import { faceNamed } from "../../formats/pictures/fonts/faces.ts";
import { type Layout, layOut } from "../../formats/pictures/fonts/layout.ts";
import { abridged, attempt, axis, defineObject, Grid, select, setting } from "../../runtime/index.ts";
import { memoizeLast } from "../../runtime/memoize.ts";
import { type FileName, fileSetting } from "../../runtime/patch/resources.ts";
import { checkPicture, colourCount, hasAlpha, toLevels, whiteOf } from "../../runtime/picture/frames.ts";
import { bounded, fromZeroToOne, inOrder, numbers } from "../../runtime/picture/settings.ts";
import { shaded } from "../formulas/render.ts";

/** The point of the text's rectangle that each anchor names, as shares of its height and its width. */
const ANCHORS = {
  centre: [0.5, 0.5],
  center: [0.5, 0.5],
  top: [0, 0.5],
  bottom: [1, 0.5],
  left: [0.5, 0],
  right: [0.5, 1],
  "top-left": [0, 0],
  "top-right": [0, 1],
  "bottom-left": [1, 0],
  "bottom-right": [1, 1],
};

type Anchor = keyof typeof ANCHORS;

/** In ems. */
const MARGIN = 0.5;
const SHADOW_OFFSET = 0.06;
/** A greater size counts pixels. */
const MAX_HEIGHTS = 2;

/** How much of each pixel the text covers. Without a place, the anchor goes to that side of the picture. */
function coverage(
  layout: Layout,
  rows: number,
  columns: number,
  em: number,
  anchor: Anchor,
  y?: number,
  x?: number,
): Grid {
  const [down, across] = ANCHORS[anchor];
  const top = (y === undefined ? down * rows + (1 - 2 * down) * MARGIN * em : y * rows) - down * layout.height * em;
  const anchorX = x === undefined ? across * columns + (1 - 2 * across) * MARGIN * em : x * columns;
  const plane = new Uint8Array(rows * columns);
  for (const { glyphs, width } of layout.lines)
    for (const glyph of glyphs) {
      const left = anchorX + (glyph.x - across * width) * em;
      fillGlyph(plane, [rows, columns], { ...glyph, scale: glyph.scale * em, y: top + glyph.y * em, x: left });
    }
  return Grid.from([rows, columns, 1], plane, "int32");
}

// $f2 is the coverage, and $f3 the ink's colour.
const INK = "mix($f1, $f3, $f2 * opacity)";
const INK_OVER_ALPHA =
  "front = r2 * opacity; total = front + a * (1 - front); mix($f1, $f3, front / max(total, 1e-6)); total";

const text = defineObject({
  name: "#text",
  summary: "Writes any Unicode text over a picture.",
  details:
    "Put quotes around a text that has a comma, and write \\n for a new line. The fonts sans, serif and mono come with " +
    "gridpatch, each also in bold and italic. A character that the font lacks is taken from any that is installed.",
  example: { box: "#text █, size 2", send: "1 1 1 # 0", gives: "1 1 1 # 255" },
  usage: "WORDS…",
  settings: inOrder({
    text: setting.text("The words.", "gridpatch"),
    font: fileSetting("A family, perhaps with a style as in serif bold, or a .ttf, .otf or .woff file.", "sans"),
    size: bounded(`The font's size, as a fraction of the height. Above ${MAX_HEIGHTS} it counts pixels.`, 0.1, 0, 1e5),
    colour: numbers("A grey, (red green blue) or (red green blue alpha), from 0 to 255.", [255], [1, 3, 4]).also(
      "color",
    ),
    at: setting.optional(
      numbers("(y x), from 0 to 1 down and across. Without it, the text goes to the side that anchor names.", [], [2]),
      "auto",
    ),
    anchor: setting.choice(
      "Which point of the text lies there. Lines align with it.",
      Object.keys(ANCHORS) as Anchor[],
    ),
    width: setting.optional(bounded("A text that is wider than this share of the picture shrinks.", 1, 0), "any"),
    shadow: setting.number("How dark a shadow it casts, from 0 to 1.", 0),
  }).settings,
  args: ["text…"],
  create(box) {
    const { session, settings } = box;
    const faceOf = memoizeLast(({ name }: FileName) => faceNamed(name, session.placesFor(name, box.enclosure.folder)));
    const layoutOf = memoizeLast((words: string, face: Font) => {
      const layout = attempt(`cannot use the font ${settings.font.name}`, () =>
        layOut(words.replaceAll("\\n", "\n"), face),
      );
      if (layout.missing.length > 0)
        box.warn(
          `no font here has outlines for ${abridged(layout.missing.join(" "))}; name one that does with font FILE`,
        );
      return layout;
    });
    const coverageOf = memoizeLast(coverage);

    const inked = (
      picture: Grid,
      covered: Grid,
      [red, green = red, blue = red]: readonly number[],
      opacity: number,
    ): Grid => {
      const ink = Grid.of([3], [red / 255, green / 255, blue / 255], "float64");
      // The coverage has 8 bits, whatever the picture has.
      const variables = { opacity: (fromZeroToOne(opacity) * whiteOf(box)) / 255 };
      const colours = red === green && green === blue ? colourCount(picture) : 3;
      return shaded(
        picture,
        hasAlpha(picture) ? INK_OVER_ALPHA : INK,
        { box, variables, further: [covered, ink] },
        colours,
      );
    };
    const written = (picture: Grid): Grid => {
      const { size, colour, at = [], anchor, width = Infinity, shadow } = settings;
      const [rows, columns] = picture.dims;
      const layout = layoutOf(settings.text, faceOf(settings.font));
      if (layout.width === 0) return picture;
      const em = Math.min(size > MAX_HEIGHTS ? size : size * rows, (width * columns) / layout.width);
      const covered = coverageOf(layout, rows, columns, em, anchor, at[0], at[1]);
      const opacity = (colour[3] ?? 255) / 255;
      if (shadow <= 0) return inked(picture, covered, colour, opacity);
      const start = -Math.ceil(SHADOW_OFFSET * em);
      const behind = select(covered, [axis(rows, { start, edge: "zero" }), axis(columns, { start, edge: "zero" })]);
      return inked(inked(picture, behind, [0], shadow * opacity), covered, colour, opacity);
    };
    return { grid: (picture) => box.outlets[0].send(written(toLevels(checkPicture(picture), whiteOf(box)))) };
  },
});

export const CLASSES = [text];
