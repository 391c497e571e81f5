/** Keeps text from patches and file names from moving the cursor or breaking a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (char) =>
    JSON.stringify(char)
      .slice(1, -1)
      .replace(/\p{Cc}/u, "?"),
  );
}
