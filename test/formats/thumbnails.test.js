// The addon's decoder for an eighth of the size, judged by sharp's libjpeg.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { ByteReader } from "../../formats/io/byte-reader.ts";
import { sequentialScanOf } from "../../formats/pictures/codecs/jpeg-scan.ts";
import { readJpeg, tidied } from "../../formats/pictures/codecs/jpeg-segments.ts";
import { SharpCodec } from "../../formats/pictures/sharp/codec.ts";
import { decodeEighth } from "../../formats/pictures/sharp/eighth.ts";
import { folderWith, gridpatch, SAMPLE, sharedFolder } from "../support/command.js";
import { mutationsOf } from "../support/mutations.js";

const RUNS = Number(process.env.RUNS ?? 600);
const PUBLIC = sharedFolder("pictures/jpeg");

/** The sample with coloured grain, which at a high quality fills blocks to their last coefficient. */
function grainy(size, grain = 1) {
  const steps = ["-resize", `${size}!`, "-seed", "1", "-attenuate", `${grain}`, "+noise", "Gaussian"];
  return execFileSync("convert", [SAMPLE, ...steps, "-depth", "8", "ppm:-"]);
}

const PICTURE = grainy("331x205");
const cjpeg = (flags, input = PICTURE) => execFileSync("cjpeg", flags.split(" "), { input, stdio: "pipe" });

function scanOf(file) {
  try {
    return sequentialScanOf(readJpeg(ByteReader.of(file)));
  } catch {
    return undefined;
  }
}

function isTaken(file) {
  const scan = scanOf(file);
  return scan !== undefined && decodeEighth(file, scan, [1, 1]) !== undefined;
}

async function decoded(request) {
  try {
    const [{ bytes, rows, columns, channels, model }] = await new SharpCodec().decode(request);
    return { rows, columns, channels, model, pixels: Buffer.from(bytes).toString("hex") };
  } catch {
    return "refused";
  }
}

async function expectAsSharp(file, fit) {
  expect(await decoded({ file, fit, scan: scanOf(file) })).toEqual(await decoded({ file, fit }));
}

test.each([
  "-sample 2x2",
  "-sample 2x1",
  "-sample 1x2",
  "-sample 1x1",
  "-sample 4x1",
  "-sample 4x2",
  "-sample 3x1",
  "-sample 2x2,2x1,1x2",
  "-sample 1x1,2x2,2x2",
  "-grayscale",
  "-grayscale -sample 2x2",
  "-quality 100",
  "-quality 100 -optimize -sample 1x1",
  "-quality 5 -baseline",
  "-quality 30 -optimize",
  "-restart 1",
  "-restart 1B",
  "-restart 7B -sample 2x1 -quality 98",
])("a file of cjpeg %s gives sharp's pixels", async (flags) => {
  const file = cjpeg(flags);
  expect(isTaken(file)).toBe(true);
  for (const columns of [1, 20, 33, 36, 37, 41, 42, 100]) await expectAsSharp(file, { columns });
  await expectAsSharp(file, undefined);
});

test("so does a picture of any size", async () => {
  const side = fc.integer({ min: 9, max: 70 });
  await fc.assert(
    fc.asyncProperty(side, side, fc.constantFrom("2x2", "2x1", "1x1"), async (columns, rows, sampling) => {
      const header = Buffer.from(`P6 ${columns} ${rows} 255\n`);
      const file = cjpeg(`-sample ${sampling}`, Buffer.concat([header, PICTURE.subarray(-3 * rows * columns)]));
      expect(isTaken(file)).toBe(true);
      await expectAsSharp(file, { rows: Math.floor(rows / 9) });
    }),
    { numRuns: 60 },
  );
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])("so does one with a profile and orientation %i", async (orientation) => {
  const file = await sharp(cjpeg("-quality 90")).withMetadata({ orientation }).withIccProfile("p3").jpeg().toBuffer();
  expect(isTaken(file)).toBe(true);
  for (const fit of [{ columns: 21 }, { rows: 21 }, { rows: 15, columns: 15 }, undefined])
    await expectAsSharp(file, fit);
});

test.each(["-progressive", "-arithmetic", "-rgb", "-quality 5"])(
  "a file of cjpeg %s is left to sharp",
  async (flags) => {
    const file = cjpeg(flags);
    expect(isTaken(file)).toBe(false);
    expect(await decoded({ file, fit: { columns: 20 }, scan: scanOf(file) })).toMatchObject({ rows: 12, columns: 20 });
  },
);

test.skipIf(!PUBLIC)("other people's files give sharp's pixels", async () => {
  const names = readdirSync(PUBLIC).filter((name) => name.endsWith(".jpg"));
  const files = names.map((name) => readFileSync(join(PUBLIC, name)));
  expect(files.filter(isTaken).length).toBeGreaterThan(names.length / 2);
  for (const file of files) for (const columns of [3, 130]) await expectAsSharp(file, { columns });
});

test("a damaged file is taken only if sharp would give the same pixels", async () => {
  const small = grainy("72x56", 0.4);
  const samples = ["-sample 2x2", "-restart 2B -optimize", "-grayscale -quality 99"].map((flags) =>
    cjpeg(flags, small),
  );
  const flips = fc.tuple(fc.constantFrom(...samples), fc.nat(), fc.nat(7)).map(([sample, place, bit]) => {
    const file = Buffer.from(sample);
    file[place % file.length] ^= 1 << bit;
    return file;
  });
  let taken = 0;
  await fc.assert(
    fc.asyncProperty(fc.oneof(mutationsOf(samples), flips), async (file) => {
      if (!isTaken(file)) return;
      taken++;
      const fit = { columns: 7 };
      const got = await decoded({ file, fit, scan: scanOf(file) });
      // The reader gives sharp a second try, without the quirks of the header.
      if (got !== "refused") expect(got).toEqual(await decoded({ file: tidied(readJpeg(ByteReader.of(file))), fit }));
    }),
    { numRuns: RUNS },
  );
  expect(taken).toBeGreaterThan(RUNS / 10);
});

test("apply and batch write the same thumbnails with the addon and without", () => {
  const cwd = folderWith({ "in/a.jpg": cjpeg("-quality 90") });
  const run = (env, ...args) => expect(gridpatch([...args, "--fit", "30"], { cwd, env }).status).toBe(0);
  run({}, "apply", "copy", "in/a.jpg", "a.jpg");
  run({}, "batch", "copy", "in", "-o", "native");
  run({ GRIDPATCH_NATIVE: "0" }, "batch", "copy", "in", "-o", "plain");
  const [wanted, ...others] = ["plain/a.jpg", "native/a.jpg", "a.jpg"].map((name) => readFileSync(join(cwd, name)));
  expect(others).toEqual([wanted, wanted]);
});
