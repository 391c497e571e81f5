import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Grid, PatchError, readGrid, writeGrid } from "../../index.ts";
import { TYPE_NAMES } from "../../runtime/numbers/types.ts";
import { folderWith } from "../support/command.js";
import { mutationsOf } from "../support/mutations.js";

const side = fc.integer({ min: 1, max: 30 });
const gzip = fc.constantFrom("", ".gz");

test.each([
  ["ppm", [3], [8, 16]],
  ["pgm", [1], [8, 16]],
  ["pam", [1, 2, 3, 4], [8, 16]],
  ["tga", [1, 3, 4], [8]],
])("any picture survives %s", (suffix, channels, depths) => {
  const folder = folderWith();
  const values = fc.array(fc.nat(65535), { minLength: 1, maxLength: 50 });
  const survives = (dims, numbers, depth, zipped) => {
    const [file, picture] = [join(folder, `a.${suffix}${zipped}`), Grid.of(dims, numbers).op("&", 2 ** depth - 1)];
    writeGrid(file, picture, { depth });
    return readGrid(file, { depth }).equals(picture);
  };
  const dims = fc.tuple(side, side, fc.constantFrom(...channels));
  fc.assert(fc.property(dims, values, fc.constantFrom(...depths), gzip, survives));
});

test.each(["grid", "npy"])("any grid survives %s", (suffix) => {
  const folder = folderWith();
  const values = fc.array(fc.oneof(fc.double(), fc.integer(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)));
  const grids = fc.tuple(fc.array(fc.nat(5), { maxLength: 5 }), values, fc.constantFrom(...TYPE_NAMES));
  const survives = (parts, endian, isHeaderless, zipped) => {
    const [file, grid] = [join(folder, `a.${suffix}${zipped}`), Grid.of(...parts)];
    const settings = { endian, ...(isHeaderless && grid.size > 0 && { headerless: grid.dims, type: grid.type }) };
    writeGrid(file, grid, { settings });
    return readGrid(file, { settings, format: suffix }).equals(grid);
  };
  fc.assert(fc.property(grids, fc.constantFrom("big", "little"), fc.boolean(), gzip, survives), {
    numRuns: 300,
  });
});

const latin1 = (text) => Buffer.from(text, "latin1");

/** Kinds that gridpatch reads and does not write. */
const BY_HAND = {
  pam: ["P1\n# a\n3 2\n101 010", "P2 2 1 999 7 8 ", "P3 1 1 15 1 2 3 ", "P4 9 1\n\xaa\x80", "P5 1 2 300\n\0\x01\0\x02"],
  tga: [
    "\0\0\x0a\0\0\0\0\0\0\0\0\0\x03\0\x01\0\x10\0\x81ab\0cd",
    "\0\x01\x01\0\0\x02\0\x18\0\0\0\0\x02\0\x01\0\x08\x10abcdef\x01\0",
  ],
};

test.each(["pam", "tga", "grid", "npy", "png", "jpg"])("a mutated %s gives a grid or a clean error", (suffix) => {
  const file = join(folderWith(), `a.${suffix}`);
  writeGrid(file, Grid.of([3, 2, 3], [1, 200, 30, 4]));
  const samples = [readFileSync(file), gzipSync(readFileSync(file)), ...(BY_HAND[suffix] ?? []).map(latin1)];
  const read = (bytes) => {
    writeFileSync(file, bytes);
    return readGrid(file).computed();
  };
  for (const sample of samples) read(sample);
  const check = (bytes) => {
    try {
      read(bytes);
    } catch (error) {
      expect(error.message).toContain(file);
      // The reader words whatever it catches, so the fault must have been meant from the start.
      expect(error.cause ?? error).toBeInstanceOf(PatchError);
    }
  };
  fc.assert(fc.property(mutationsOf(samples), check), { numRuns: 1000 });
});
