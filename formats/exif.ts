// The one field of EXIF data that bears on the pixels.

const ORIENTATION = 0x0112;
const ENTRY_BYTES = 12;

/** Where the byte that holds the orientation lies. */
function orientationOffset(exif: Buffer): number | undefined {
  if (exif.length < 8) return undefined;
  const isLittle = exif[0] === 0x49;
  const read = (offset: number, bytes: number): number =>
    isLittle ? exif.readUIntLE(offset, bytes) : exif.readUIntBE(offset, bytes);
  const directory = read(4, 4);
  const entries = directory + 2 <= exif.length ? read(directory, 2) : 0;
  for (let i = 0, at = directory + 2; i < entries && at + ENTRY_BYTES <= exif.length; i++, at += ENTRY_BYTES)
    if (read(at, 2) === ORIENTATION) return at + (isLittle ? 8 : 9);
  return undefined;
}

/** From 1, which is upright, to 8. */
export function orientationIn(exif: Buffer | undefined): number {
  const value = exif?.[orientationOffset(exif) ?? -1] ?? 1;
  return value >= 1 && value <= 8 ? value : 1;
}

/** A copy that says the picture is upright. */
export function withoutOrientation(exif: Buffer): Buffer {
  const [copy, offset] = [Buffer.from(exif), orientationOffset(exif)];
  if (offset !== undefined) copy[offset] = 1;
  return copy;
}
