/** Packs words into lines of at most `width` columns. A longer word gets a line to itself. */
export function fillLines([first = "", ...rest]: readonly string[], width: number, continuation = ""): string[] {
  const lines = [first];
  for (const word of rest)
    if (lines[lines.length - 1].length + 1 + word.length > width) lines.push(continuation + word);
    else lines[lines.length - 1] += ` ${word}`;
  return lines;
}
