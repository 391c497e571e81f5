import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { filesIn, succeeds } from "../batch/support.js";
import { folderWith, gridpatch, SAMPLE } from "../support/command.js";

const COPY = ["-e", "[# + 0]"];
const EXIF = {
  IFD0: { Make: "Pinhole", Copyright: "Nobody" },
  IFD2: { DateTimeOriginal: "2020:01:02 03:04:05", ExposureTime: "1/250" },
  IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 3230/100" },
};

const small = () => sharp(SAMPLE).resize(64, 32);

/** Lies on its side, in a wide gamut. */
let photo;
let profile;
beforeAll(async () => {
  photo = await small().withMetadata({ orientation: 6 }).withIccProfile("p3").withExifMerge(EXIF).jpeg().toBuffer();
  profile = (await sharp(photo).metadata()).icc;
});

async function expectKept(file) {
  const { icc, orientation = 1, width, height } = await sharp(file).metadata();
  expect([icc, orientation, width, height]).toEqual([profile, 1, 32, 64]);
  const fields = execFileSync("identify", ["-format", "%[EXIF:*]", file], { encoding: "utf8" });
  for (const field of [
    "Make=Pinhole",
    "DateTimeOriginal=2020:01:02",
    "ExposureTime=1/250",
    "GPSLatitude=51/1",
    "PixelXDimension=32",
  ])
    expect(fields).toContain(field);
}

test.each(["jpg", "png", "webp", "tiff", "avif"])(
  "the profile and EXIF data go into %s, and out again",
  async (format) => {
    const folder = folderWith({ "in/a.jpg": photo });
    succeeds(folder, ...COPY, "in", "-o", "kept", "--format", format, "--quality", "60");
    succeeds(folder, ...COPY, "in", "-o", "bare", "--format", format, "--quality", "60", "--strip");
    succeeds(folder, ...COPY, "kept", "-o", "back", "--format", "jpg");
    const [kept, bare] = ["kept", "bare"].map((each) => join(folder, each, `a.${format}`));
    expect((await sharp(kept).metadata()).icc).toEqual(profile);
    expect(await sharp(bare).metadata()).toMatchObject({ hasProfile: false });
    expect(readFileSync(bare).includes("Pinhole")).toBe(false);
    await expectKept(join(folder, "back/a.jpg"));
    if (format === "tiff")
      expect(execFileSync("identify", ["-regard-warnings", "-verbose", kept], { encoding: "utf8" })).toMatch(
        /DateTimeOriginal: 2020/,
      );
    else expect((await sharp(kept).metadata()).exif.includes("Pinhole")).toBe(true);
  },
);

test("they are kept without sharp too", async () => {
  const folder = folderWith({ "a.jpg": photo });
  gridpatch(["batch", ...COPY, "a.jpg", "-o", "out"], { cwd: folder, env: { GRIDPATCH_SHARP: "0" } });
  await expectKept(join(folder, "out/a.jpg"));
});

test.each(["80", "100"])("WebP of quality %s keeps its alpha beside a profile", async (quality) => {
  const folder = folderWith({ "a.png": await small().ensureAlpha(0.5).withIccProfile("p3").png().toBuffer() });
  succeeds(folder, ...COPY, "a.png", "-o", "out", "--format", "webp", "--quality", quality);
  expect(await sharp(join(folder, "out/a.webp")).metadata()).toMatchObject({ icc: profile, channels: 4 });
});

test("a profile for other channels is left out, and a long one is kept whole", async () => {
  const long = Buffer.concat([profile, Buffer.alloc(150_000, 7)]);
  long.writeUInt32BE(long.length);
  const cmyk = await small().toColourspace("cmyk").withIccProfile("cmyk").jpeg().toBuffer();
  const folder = folderWith({ "in/cmyk.jpg": cmyk, "a.jpg": photo, "long.icc": long });
  execFileSync("convert", [SAMPLE, "-profile", "long.icc", "in/long.jpg"], { cwd: folder });
  succeeds(folder, ...COPY, "in", "-o", "out");
  succeeds(folder, "-e", "[#rgb_to_greyscale]", "a.jpg", "-o", "out");
  const found = await Promise.all(Object.values(filesIn(folder, "out")).map((file) => sharp(file).metadata()));
  expect(found.map(({ icc }) => icc?.equals(long))).toEqual([undefined, undefined, true]);
  expect(found[0].exif.includes("Pinhole")).toBe(true);
});
