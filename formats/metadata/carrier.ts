import { EXIF_PREFIX } from "../codecs/jpeg.ts";
import type { Metadata } from "../exif.ts";
import type { ByteReader } from "../files/byte-reader.ts";
import { call } from "../sharp/calls.ts";

/** How a format holds metadata. It is added to the encoded file, so that it cannot change a pixel. */
export interface Carrier {
  read(input: ByteReader): Metadata;
  /** Whether a file that was just encoded is grey. */
  isGrey(file: Buffer): boolean;
  /** The pieces of that file with the metadata in it. */
  embed(file: Buffer, metadata: Metadata, size: { rows: number; columns: number }): Uint8Array[];
}

export const latin1 = (text: string): Buffer => Buffer.from(text, "latin1");

/** Some programs carry JPEG's prefix over into other formats. */
export function unprefixed(exif: Uint8Array | undefined): Uint8Array | undefined {
  return exif && latin1(EXIF_PREFIX).equals(exif.subarray(0, EXIF_PREFIX.length))
    ? exif.subarray(EXIF_PREFIX.length)
    : exif;
}

export const wholeFile = (input: ByteReader): Buffer => input.rest(2 ** 31);

export function readWithSharp(input: ByteReader): Metadata {
  const { profile, exif } = call("describe", () => ({ file: wholeFile(input) }));
  return { profile, exif: unprefixed(exif) };
}
