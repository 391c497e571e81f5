// Colour fonts and variable ones, against FreeType as Pillow calls it.
import { join } from "node:path";
import { expect, test } from "vitest";
import { readGrid } from "../../index.ts";
import { toolsIn } from "../media/support.js";
import { distance, drawn, meanOf, through } from "./support.js";

const white = drawn([160, 400, 3], () => 255);
const inkOf = (picture) => 255 - meanOf(picture);

/** What FreeType draws in black on white. */
function byFreeType(words, file, size, prepare = "") {
  const { cwd, python } = toolsIn();
  python(`
from PIL import Image, ImageDraw, ImageFont
font = ImageFont.truetype("${file}", ${size})
${prepare}
picture = Image.new("RGB", (400, 160), "white")
ImageDraw.Draw(picture).text((9, 9), "${words}", "black", font, embedded_color=True)
picture.save("theirs.png")`);
  return readGrid(join(cwd, "theirs.png"));
}

test("an emoji is the colour bitmap of the machine's font, whatever the font and the colour of the text", () => {
  const theirs = byFreeType("😀", "/usr/share/fonts/truetype/noto/NotoColorEmoji.ttf", 109);
  const ours = through("#text 😀, size 109px, colour blue", white);
  const [a, b] = [ours, theirs].map((picture) => through("#trim 60", picture));
  expect(meanOf(a.op("abs-", b))).toBeLessThan(2);
  expect(a.dims).toEqual(b.dims);
});

test.each(["Thin", "Semi Bold", "Black"])("Inter %s is that style of the variable font", (style) => {
  const file = "/usr/share/fonts/truetype/inter-vf/Inter.var.ttf";
  const theirs = byFreeType("Hamburg", file, 80, `font.set_variation_by_name("${style}")`);
  const ours = through(`#text Hamburg, font "Inter ${style}", size 80px, colour black`, white);
  expect(Math.abs(inkOf(ours) / inkOf(theirs) - 1)).toBeLessThan(0.04);
});

const LAYERED_FONT = `
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
def square(side):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for point in (0, side), (side, side), (side, 0):
        pen.lineTo(point)
    pen.closePath()
    return pen.glyph()
glyphs = {".notdef": square(0), "A": square(1000), "large": square(1000), "small": square(500), "tiny": square(250)}
font = FontBuilder(1000)
font.setupGlyphOrder(list(glyphs))
font.setupCharacterMap({65: "A"})
font.setupGlyf(glyphs)
font.setupHorizontalMetrics({name: (1000, 0) for name in glyphs})
font.setupHorizontalHeader(ascent=1000, descent=0)
font.setupNameTable({"familyName": "Layers", "styleName": "Regular"})
font.setupPost()
font.setupCPAL([[(1, 0, 0, 1), (0, 0, 1, 0.2)]])
font.setupCOLR({"A": [("large", 0), ("small", 1), ("tiny", 0xFFFF)]})
font.save("layers.ttf")`;

test("the layers of a COLR glyph have their own colours, or that of the text", () => {
  const { cwd, python } = toolsIn();
  python(LAYERED_FONT);
  const ours = through(
    `#text A, font "${join(cwd, "layers.ttf")}", size 4px, colour lime`,
    drawn([4, 4, 1], () => 9),
  );
  const colourAt = (y, x) => (y === 3 && x === 0 ? [0, 255, 0] : y > 1 && x < 2 ? [204, 0, 51] : [255, 0, 0]);
  expect(
    distance(
      ours,
      drawn([4, 4, 3], (y, x, c) => colourAt(y, x)[c]),
    ),
  ).toBe(0);
});

test("a watermark shows on any background, and keeps inside a narrow picture", () => {
  for (const level of [0, 128, 255]) {
    const plain = drawn([300, 90, 3], () => level);
    const marked = through('watermark "a rather long line"', plain);
    expect(distance(marked, plain)).toBeGreaterThan(40);
    expect(through("#trim", marked).dims[1]).toBeLessThan(88);
  }
});
