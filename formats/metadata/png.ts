import { crc32, deflateSync, inflateSync } from "node:zlib";
import { attempt } from "../../runtime/index.ts";
import { readPng } from "../codecs/png.ts";
import { type Carrier, latin1, unprefixed } from "./carrier.ts";

const END_OF_HEADER = 33;
const LARGEST_PROFILE = 2 ** 24;

function chunk(name: string, ...parts: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), latin1(name), ...parts, Buffer.alloc(4)]);
  bytes.writeUInt32BE(bytes.length - 12);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** The profile follows a name and the number of its compression. */
const unpacked = (data: Buffer): Buffer =>
  attempt("its colour profile is corrupt", () =>
    inflateSync(data.subarray(data.indexOf(0) + 2), { maxOutputLength: LARGEST_PROFILE }),
  );

export const pngCarrier: Carrier = {
  read(input) {
    const { file, chunks } = readPng(input);
    const [profile, exif] = ["iCCP", "eXIf"].map((wanted) => {
      const found = chunks.find(({ name }) => name === wanted);
      return found && file.subarray(found.start, found.end);
    });
    return { profile: profile && unpacked(profile), exif: unprefixed(exif) };
  },
  isGrey: (file) => (file[25] & 2) === 0,
  embed: (file, { exif, profile }) => [
    file.subarray(0, END_OF_HEADER),
    ...(profile ? [chunk("iCCP", latin1("ICC profile\0\0"), deflateSync(profile))] : []),
    ...(exif ? [chunk("eXIf", exif)] : []),
    file.subarray(END_OF_HEADER),
  ],
};
