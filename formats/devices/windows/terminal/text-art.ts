// Characters for grey pictures, and their attributes as a terminal takes them.
import { axis, convolve, Grid, inner, join, lookup, select } from "../../../../runtime/index.ts";

/** aalib's attributes, by number: normal, dim, bold, bold font, reverse and special. */
const RENDITIONS = ["0", "0;2", "0;1", "0;1", "0;7", "0;1;7"];
export const LAST_ATTRIBUTE = RENDITIONS.length - 1;

/** Each character, and how much of its top left, top right, bottom left and bottom right it lights, out of 9. */
const GLYPHS = [
  ...[
    " 0000",
    ".0011",
    ":1111",
    "-2211",
    ";2233",
    "=3333",
    "+4444",
    "*5555",
    "o4466",
    "%6666",
    "#7777",
    "88888",
    "@9999",
  ],
  ...["`6000", "'0600", ",0060", '"8800', "_0088", "[8181", "]1818", "/1881", "\\8118", "P9982", "T8833", "78928"],
  ...["b8299", "d2899", "L8077", ".0005"],
];

const LEVELS = 16;
const PLACES = [LEVELS ** 3, LEVELS ** 2, LEVELS, 1];

let table: Grid | undefined;

/** The nearest character for each four levels. Brightness counts for more than shape. */
function characterTable(): Grid {
  const glyphs = GLYPHS.map((glyph) => [...glyph.slice(1)].map((digit) => (Number(digit) * (LEVELS - 1)) / 9));
  const codes = new Uint8Array(LEVELS ** 4);
  for (let index = 0; index < codes.length; index++) {
    const levels = PLACES.map((place) => Math.floor(index / place) % LEVELS);
    let least = Infinity;
    for (let i = 0; i < glyphs.length; i++) {
      let sum = 0;
      let squares = 0;
      for (let quarter = 0; quarter < 4; quarter++) {
        const error = glyphs[i][quarter] - levels[quarter];
        sum += error;
        squares += error * error;
      }
      const distance = squares + (sum * sum) / 4;
      if (distance < least) [least, codes[index]] = [distance, GLYPHS[i].charCodeAt(0)];
    }
  }
  return Grid.from([codes.length], codes, "int32");
}

/** A character and an attribute for each 2 by 2 pixels of an RGB picture. */
export function textArtOf(picture: Grid): Grid {
  const grey = inner(picture, Grid.of([3, 1], [77, 151, 28]), { seed: 128 }).op(">>", 8);
  const even = select(
    grey,
    grey.dims.slice(0, 2).map((length) => axis(length + (length % 2), { edge: "clamp" })),
  );
  const indices = convolve(even.op(">>", 4), Grid.of([2, 2], PLACES), { edge: "none", step: [2, 2] });
  table ??= characterTable();
  return join([lookup(table, indices).redim(indices.dims), Grid.of(indices.dims, [0])], 2);
}

/** A code that would move the cursor, or is no character at all, shows as a space. */
function characterOf(code: number): string {
  const character = code >= 0 && code <= 0x10ffff ? String.fromCodePoint(code) : " ";
  return /[\p{C}\p{Zl}\p{Zp}]/u.test(character) ? " " : character;
}

/** The lines of [rows, columns, 2], cut to a size. */
export function linesOf(cells: Grid, [mostRows, mostColumns]: readonly number[]): string[] {
  const [rows, columns] = cells.dims;
  const values = cells.numbers();
  return Array.from({ length: Math.min(rows, mostRows) }, (_, row) => {
    let line = "";
    let current = RENDITIONS[0];
    for (let column = 0; column < Math.min(columns, mostColumns); column++) {
      const at = 2 * (row * columns + column);
      const rendition = RENDITIONS[values[at + 1]] ?? RENDITIONS[0];
      line += (rendition === current ? "" : `\x1b[${rendition}m`) + characterOf(values[at]);
      current = rendition;
    }
    return current === RENDITIONS[0] ? line : `${line}\x1b[0m`;
  });
}
