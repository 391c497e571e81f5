import {
  type Atom,
  defineObject,
  fail,
  Grid,
  lookup,
  setting,
  showDims,
  textOf,
  transpose,
} from "../../runtime/index.ts";
import { toLatin1 } from "../../runtime/text.ts";
import { builtInFont } from "./bitmap-font.ts";

/** A row of Latin-1 codes for each line, padded with spaces. Other characters become question marks. */
function codesOf(text: string): Grid {
  const lines = text
    .normalize()
    .split(/\r?\n/)
    .map((line) => [...line].map((char) => (char > "\xff" ? "?" : char)).join(""));
  const width = lines.reduce((most, line) => Math.max(most, line.length), 0);
  return Grid.of([lines.length, width], toLatin1(lines.map((line) => line.padEnd(width)).join("")));
}

const textToImage = defineObject({
  name: "#text_to_image",
  summary: "Draws character codes, or a symbol, as a picture.",
  details:
    "Glyphs go side by side, and the rows of a two-dimensional input one under another. The built-in font has Latin-1 " +
    "in cells of 11 by 6. A bang repeats the last text.",
  example: { beside: "x -> [#dim] -> [print]", send: "symbol Café", gives: /^> print: 3 # 11 24 3\n11 24 3 # 0 0 0/ },
  settings: {
    colours: setting.operand("[2, channels]: the background, then the ink.", [2, 3, "#", 0, 0, 0, 255, 255, 255]).at(1),
    font: setting.operand("[codes, h, w, 1] of 0 and 1.").at(2),
  },
  messages: { "text …": "Draws these words." },
  create(box) {
    let last: Grid | undefined;
    const draw = (codes: Grid): void => {
      const [colours] = box.typed(box.settings.colours);
      const [font] = box.typed(box.settings.font ?? builtInFont());
      if (codes.dims.length > 2) fail(`expected codes of dims [n] or [lines, n], got ${showDims(codes.dims)}`);
      if (font.dims.length !== 4 || font.dims[3] !== 1)
        fail(`expected a font of dims [codes, h, w, 1], got ${showDims(font.dims)}`);
      if (colours.dims.length !== 2 || colours.dims[0] !== 2)
        fail(`expected colours of dims [2, channels], got ${showDims(colours.dims)}`);
      const [lines, length] = codes.dims.length === 2 ? codes.dims : [1, codes.size];
      const glyphs = lookup(font, codes.cast("int32").redim([lines, length, 1]));
      const ink = transpose(glyphs, 1, 2).redim([lines * font.dims[1], length * font.dims[2], 1]);
      const picture = lookup(colours, ink.cast("int32"));
      last = codes;
      box.outlets[0].send(picture);
    };
    return {
      grid: draw,
      symbol: (text) => draw(codesOf(text)),
      bang: () => draw(last ?? fail("expected a text before a bang")),
      messages: { text: (atoms: readonly Atom[]) => draw(codesOf(atoms.map(textOf).join(" "))) },
    };
  },
});

export const CLASSES = [textToImage];
