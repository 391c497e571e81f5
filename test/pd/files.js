// Writes .pd files as Pure Data saves them.

/** A box's text as typed, with the escapes that saving adds. */
const saved = (text) =>
  text.replace(/\\.|[,;]|\$(?=\d)/g, (piece) => {
    if (piece === "\\ ") return piece;
    return piece === "$" ? "\\$" : piece[0] === "\\" ? `\\\\\\${piece[1]}` : ` \\${piece} `;
  });

/**
 * The records of a canvas. A box is its text, or `{ text, x }`, or `{ name, boxes, cords }` for a subpatch. The first word
 * of a text may be msg, text, floatatom, symbolatom or listbox. A cord is `[box, outlet, box, inlet]`.
 */
function records({ boxes, cords = [] }) {
  const lines = boxes.flatMap((box, i) => {
    const { text, name, x = 10 } = typeof box === "string" ? { text: box } : box;
    const position = `${x} ${30 * i}`;
    if (name) return [`#N canvas 0 0 450 300 ${name} 0;`, ...records(box), `#X restore ${position} pd ${name};`];
    const [, kind = "obj", rest] = /^(?:(msg|text|floatatom|symbolatom|listbox)\b ?)?(.*)$/s.exec(text);
    return `#X ${kind} ${position} ${saved(rest)};`;
  });
  return [...lines, ...cords.map((cord) => `#X connect ${cord.join(" ")};`)];
}

export const pdFile = (canvas) => ["#N canvas 0 0 450 300 12;", ...records(canvas), ""].join("\n");

/** A canvas of rows of boxes, in each of which a box feeds the next. More cords count boxes across the rows. */
export function chains(rows, ...cords) {
  const canvas = { boxes: [], cords: [] };
  for (const row of rows)
    row.forEach((box, i) => {
      const number = canvas.boxes.push(box) - 1;
      if (i > 0) canvas.cords.push([number - 1, 0, number, 0]);
    });
  canvas.cords.push(...cords);
  return canvas;
}
