// Damage to a header or to metadata gives a picture that can be written again, or an error in gridpatch's own words.
import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { FormatOptions, formats } from "../../formats/index.ts";
import { FileReader } from "../../formats/io/file-reader.ts";
import { Pending } from "../../formats/io/pending.ts";
import { Scratch } from "../../formats/io/scratch.ts";
import { PatchError } from "../../runtime/index.ts";
import { SAMPLE } from "../support/command.js";

const XMP =
  '<x:xmpmeta><rdf:RDF><rdf:Description tiff:Orientation="6"><a:b>c</a:b></rdf:Description></rdf:RDF></x:xmpmeta>';
const EXIF = { IFD0: { Make: "Pinhole" }, IFD3: { GPSLatitude: "51/1 30/1 3230/100" } };
/** The headers and the metadata of these small files lie within so many bytes of either end. */
const NEAR_AN_END = 500;

const isOwn = (error) => error instanceof PatchError && (error.cause === undefined || isOwn(error.cause));

async function rewrite(file) {
  const options = new FormatOptions({ metadata: "public", warn() {} });
  options.depth = "auto";
  const reader = new FileReader("a", undefined, options, file);
  await reader.decodeAhead();
  const grid = reader.read();
  const format = formats.byName(reader.format.name === "tiff" ? "tiff" : "png");
  const settings = { ...options.of(format), depth: 8, scratch: new Scratch(), descriptions: [reader.description] };
  return Pending.of(format.encode([grid], settings)).start();
}

test.each([
  ["tiff", { compression: "none" }],
  ["tiff", { compression: "lzw", tile: true, tileWidth: 16, tileHeight: 16, bigtiff: true }],
  ["jpeg", {}],
  ["webp", {}],
  ["avif", { effort: 0 }],
])("a damaged %s %j", async (format, settings) => {
  const whole = await sharp(SAMPLE).resize(20, 12).withExif(EXIF).withXmp(XMP).toFormat(format, settings).toBuffer();
  expect((await rewrite(whole)).length).toBeGreaterThan(0);
  const change = fc.tuple(fc.integer({ min: -NEAR_AN_END, max: NEAR_AN_END }), fc.nat(255));
  await fc.assert(
    fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
      const file = Buffer.from(whole);
      for (const [at, byte] of changes) file[(at + 2 * file.length) % file.length] = byte;
      await rewrite(file).catch((error) => {
        if (!isOwn(error)) throw error.cause ?? error;
      });
    }),
  );
});
