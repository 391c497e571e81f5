// Sets a text in lines. bidi-js orders the runs of each line, and fontkit shapes each run.

import type { Bidi } from "bidi-js";
import type { Font } from "fontkit";
import { host } from "../../../runtime/host.ts";
import { colourFaceWith, faceWith } from "./faces.ts";
import { isColoured, type Shape, shapesOf } from "./glyphs.ts";

/** A shape whose font units times `scale` are ems, with its origin on the baseline. y grows downward. */
export interface PlacedGlyph extends Shape {
  readonly scale: number;
  readonly y: number;
  readonly x: number;
}

/** Lengths are in ems, and x counts from the start of the line. */
export interface Line {
  readonly glyphs: readonly PlacedGlyph[];
  readonly width: number;
}

export interface Layout {
  readonly lines: readonly Line[];
  readonly height: number;
  readonly width: number;
  /** The characters that no font has. Each is drawn as an empty box. */
  readonly missing: readonly string[];
}

/** Characters of one font, script and direction, which are shaped together. */
interface Run {
  text: string;
  script: number;
  readonly face: Font;
  readonly level: number;
}

/** The scripts whose letters change with their neighbours. fontkit shapes a run by the rules of one script. */
const SHAPED_SCRIPTS = "Arab Hebr Syrc Deva Beng Guru Gujr Orya Taml Telu Knda Mlym Sinh Thai Khmr Mymr Tibt Hang"
  .split(" ")
  .map((script) => new RegExp(`\\p{Script=${script}}`, "u"));
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{Cc}]/u;
/** A character that is shown as an emoji, by default or by the selector after it. */
const EMOJI = /^(\p{Emoji_Presentation}(?!\uFE0E)|\p{Emoji}\uFE0F)/u;

let bidi: Bidi | undefined;

/** The runs of a line, from left to right. */
function runsOf(line: string, face: Font, missing: Set<string>): Run[] {
  bidi ??= host.load("bidi-js")();
  const embedding = bidi.getEmbeddingLevels(line);
  const mirrored = bidi.getMirroredCharactersMap(line, embedding.levels);
  const runAt: Run[] = [];
  for (const written of line) {
    const char = mirrored.get(runAt.length) ?? written;
    const codePoint = char.codePointAt(0) as number;
    const level = embedding.levels[runAt.length];
    const last = runAt.at(-1);
    const joinsLast = /\p{M}/u.test(char) && last?.face.hasGlyphForCodePoint(codePoint);
    let own = joinsLast || INVISIBLE.test(char) ? (last?.face ?? face) : undefined;
    const isEmoji = EMOJI.test(line.slice(runAt.length, runAt.length + 3));
    if (isEmoji && !isColoured(face)) own ??= colourFaceWith(codePoint);
    own ??= face.hasGlyphForCodePoint(codePoint) ? face : faceWith(codePoint);
    if (!own) missing.add(char);
    const script = /\p{L}/u.test(char) ? SHAPED_SCRIPTS.findIndex((each) => each.test(char)) : (last?.script ?? -1);
    const goesOn = last?.face === (own ?? face) && last.level === level && last.script === script;
    const run = goesOn ? last : { text: "", face: own ?? face, level, script };
    if (!INVISIBLE.test(char) || run.face.hasGlyphForCodePoint(codePoint)) run.text += char;
    runAt.push(...Array<Run>(written.length).fill(run));
  }
  return [...new Set(bidi.getReorderedIndices(line, embedding).map((index) => runAt[index]))];
}

function lineOf(runs: readonly Run[], baseline: number): Line {
  const glyphs: PlacedGlyph[] = [];
  let pen = 0;
  for (const { text, face, level } of runs) {
    const shaped = face.layout(text, { rtlm: false }, undefined, undefined, level % 2 === 1 ? "rtl" : "ltr");
    const scale = 1 / face.unitsPerEm;
    for (const [i, { xAdvance, xOffset, yOffset }] of shaped.positions.entries()) {
      for (const shape of shapesOf(face, shaped.glyphs[i]))
        glyphs.push({ ...shape, scale, y: baseline - yOffset * scale, x: pen + xOffset * scale });
      pen += xAdvance * scale;
    }
  }
  return { glyphs, width: pen };
}

export function layOut(text: string, face: Font): Layout {
  const [ascent, descent, gap] = [face.ascent, -face.descent, face.lineGap].map((units) => units / face.unitsPerEm);
  const pitch = ascent + descent + gap;
  const missing = new Set<string>();
  const lines = text
    .normalize()
    .replaceAll("\t", " ")
    .split(/\r\n?|\n/)
    .map((line, i) => lineOf(runsOf(line, face, missing), ascent + i * pitch));
  const width = lines.reduce((widest, line) => Math.max(widest, line.width), 0);
  return { lines, width, height: lines.length * pitch - gap, missing: [...missing] };
}
