/** For each of SDL's system cursors, in its order, the `setcursor` numbers whose X11 glyphs are most like it. */
const GLYPHS: readonly (readonly number[])[] = [
  [], // arrow
  [], // text
  [13], // wait
  [15, 16, 17, 45], // crosshair
  [], // arrow and wait
  [7], // north-west to south-east
  [6], // north-east to south-west
  [35, 48, 54], // west to east
  [8, 21, 58], // north to south
  [26, 60], // all ways
  [0, 44], // no
  [29, 30], // hand
];

/** SDL has no cursor font, so a glyph becomes the nearest of its dozen cursors, or the arrow. */
export function systemCursorFor(number: number): number {
  return Math.max(
    0,
    GLYPHS.findIndex((numbers) => numbers.includes(number)),
  );
}
