// What metadata gives away, judged by ExifTool and by searching the bytes.
import fc from "fast-check";
import { expect, test } from "vitest";
import { exifFor, publicExif } from "../../formats/pictures/metadata/exif.ts";
import { dateTaken } from "../../formats/pictures/metadata/index.ts";
import { xmpFor } from "../../formats/pictures/metadata/xmp.ts";
import { ANEW, said, toolsIn } from "./support.js";

const FORMATS = ["jpg", "png", "webp", "tif", "avif"];
const PRIVATE = [
  ...["-EXIF:GPSLatitude=12.5", "-XMP:GPSLongitude=34.5", "-EXIF:SerialNumber=77001", "-XMP-aux:SerialNumber=77002"],
  ...[
    "-EXIF:LensSerialNumber=77003",
    "-EXIF:OwnerName=Secret",
    "-XMP-aux:OwnerName=Secret",
    "-IPTC:Sub-location=Secret",
  ],
  "-XMP-iptcExt:LocationCreatedCity=Secret",
];
const KEPT = { DateTimeOriginal: "2020:05:01 10:00:00", Artist: "Ada", Copyright: "A shop", Rights: "mine" };

test("public metadata keeps the date, the author and the copyright, and no position, serial number or owner", () => {
  const { convert, tag, quietly, succeeds, tagsOfAll, bytes } = toolsIn();
  convert("-size 64x48 xc:teal a.jpg");
  tag("a.jpg", ...PRIVATE, ...Object.entries(KEPT).map(([name, value]) => `-${name}=${value}`));
  for (const format of FORMATS) succeeds("apply", "copy", "a.jpg", `public.${format}`, "--metadata", "public");
  quietly("apply", "copy", "a.jpg", "fitted.jpg", "--fit", "32");
  quietly("apply", "sharpen", "a.jpg", "all.jpg");
  quietly("apply", "copy", "a.jpg", "none.jpg", "--metadata", "none");
  const names = [
    "GPSLatitude",
    "GPSLongitude",
    "SerialNumber",
    "LensSerialNumber",
    "OwnerName",
    "Sub-location",
    "LocationCreatedCity",
  ];
  const files = [...FORMATS.map((format) => `public.${format}`), "fitted.jpg"];
  const [before, all, none, ...published] = tagsOfAll(
    ["a.jpg", "all.jpg", "none.jpg", ...files],
    names,
    Object.keys(KEPT),
  );
  expect([Object.keys(before).length, all, none]).toEqual([
    12,
    { ...before, SourceFile: "all.jpg" },
    { SourceFile: "none.jpg" },
  ]);
  expect(published).toEqual(files.map((file) => ({ SourceFile: file, ...KEPT })));
  for (const file of files) expect(bytes(file).toString("latin1"), file).not.toMatch(/Secret|7700\d/);
});

/** EXIF data with a Canon's maker note, whose offsets count from the EXIF header, and with two previews. */
const CAMERA = `
def preview(seed):
    file = io.BytesIO()
    Image.fromarray(np.random.default_rng(seed).integers(0, 255, (16, 16, 3), "uint8")).save(file, "jpeg")
    return file.getvalue()
def directory(*entries, then=0):
    return struct.pack("<H", len(entries)) + b"".join(struct.pack("<HHII", *entry) for entry in entries) + struct.pack("<I", then)
inner, thumbnail = preview(1), preview(2)
note = directory((6, 2, 16, 92), (0x9999, 7, len(inner), 108)) + b"IMG:Test camera\\0" + inner
end = 62 + len(note)
exif = b"II*\\0" + struct.pack("<I", 8) + directory((271, 2, 6, 38), (34665, 4, 1, 44), then=end) + b"Canon\\0"
exif += directory((37500, 7, len(note), 62)) + note
exif += directory((513, 4, 1, end + 30), (514, 4, 1, len(thumbnail))) + thumbnail
Image.new("RGB", (64, 64), "teal").save("in/a.jpg", exif=b"Exif\\0\\0" + exif)
for name, data in ("inner", inner), ("thumbnail", thumbnail), ("xmp", preview(3)), ("photoshop", preview(4)), ("iptc", preview(5)):
    open(f"{name}.jpg", "wb").write(data)`;

test("no preview survives, and a maker note is intact or left out", () => {
  const { ask, tag, succeeds, tagsOf, bytes, put, run } = toolsIn();
  ask(CAMERA);
  tag(
    "in/a.jpg",
    "-m",
    "-XMP-xmp:ThumbnailImage<=xmp.jpg",
    "-XMP:Rights=mine",
    "-IPTC:ObjectPreviewData<=iptc.jpg",
    "-IPTC:Keywords=lake",
  );
  tag("in/a.jpg", "-m", "-XMP-GImage:ImageData<=photoshop.jpg");
  put("in/a.jpg", bytes("in/a.jpg"), bytes("photoshop.jpg"));
  const scans = ["inner", "thumbnail", "xmp", "photoshop", "iptc"].map((name) =>
    bytes(`${name}.jpg`).subarray(-60, -20),
  );
  const previewsIn = (file) => {
    const all = Buffer.concat([bytes(file), run("exiftool", "-a", "-b", "-u", "-all", file)]);
    return scans.filter((scan) => all.includes(scan) || all.includes(scan.toString("hex").slice(0, 20))).length;
  };
  expect([previewsIn("in/a.jpg"), tagsOf("in/a.jpg", "CanonImageType").CanonImageType]).toEqual([5, "IMG:Test camera"]);
  for (const format of FORMATS) {
    const file = `b.${format}`;
    const moves = format === "tif" || format === "avif";
    const warnings = succeeds("apply", "-e", "[#pixelate 0.3]", "in/a.jpg", file);
    const { CanonImageType, Make, Rights, Warning } = tagsOf(file, "CanonImageType", "Make", "Rights", "Warning");
    expect([previewsIn(file), Make, Rights, CanonImageType, Warning, warnings.includes("maker note")], file).toEqual([
      ...[0, "Canon", "mine"],
      ...[moves ? undefined : "IMG:Test camera", undefined, moves],
    ]);
  }
});

test("the EXIF data of an Android's HEIC is found after its prefix, and loses its thumbnail", () => {
  const { ask, tag, run, batch, tagsOf, bytes, put } = toolsIn();
  ask(CAMERA);
  tag("in/a.jpg", "-m", "-DateTimeOriginal=2020:05:01 10:00:00");
  // The encoder copies the block as it is, so it gets one with room for the prefix.
  const jpeg = bytes("in/a.jpg");
  const start = jpeg.indexOf("Exif\0\0") + 6;
  const longer = Buffer.concat([jpeg.subarray(0, start), Buffer.from("II*\0\x08\0\0\0\0\0"), jpeg.subarray(start)]);
  longer.writeUInt16BE(jpeg.readUInt16BE(start - 8) + 10, start - 8);
  put("a.jpg", longer);
  run("heif-enc", "a.jpg", "-o", "a.heic");
  const heic = bytes("a.heic");
  heic.write("\0\0\0\x0a\xff\xe1\x10\0Exif\0\0", heic.indexOf("II*\0") - 4, "latin1");
  put("a.heic", heic);
  expect(tagsOf("a.heic", "DateTimeOriginal", "ThumbnailLength")).toMatchObject({
    DateTimeOriginal: "2020:05:01 10:00:00",
  });
  expect(said(batch("copy", "a.heic", "-o", "out", "--format", "jpg"))).toEqual({});
  expect(tagsOf("out/a.jpg", "DateTimeOriginal", "ThumbnailLength")).toEqual({
    SourceFile: "out/a.jpg",
    DateTimeOriginal: "2020:05:01 10:00:00",
  });
  expect(bytes("out/a.jpg").includes(bytes("thumbnail.jpg").subarray(-60, -20))).toBe(false);
});

test("the strips that EXIF data kept from a TIFF are not taken for a thumbnail", () => {
  const { ask, quietly, tagsOf } = toolsIn();
  ask(`
def entry(tag, kind, count, value): return struct.pack("<HHII", tag, kind, count, value)
fields = entry(273, 4, 1, 50) + entry(279, 4, 1, 8) + entry(315, 2, 8, 50)
Image.new("RGB", (8, 8)).save("a.jpg", exif=b"Exif\\0\\0II*\\0" + struct.pack("<IH", 8, 3) + fields + bytes(4) + b"Ada Lov\\0")`);
  quietly("apply", ANEW, "a.jpg", "b.jpg");
  expect(tagsOf("b.jpg", "Artist").Artist).toBe("Ada Lov");
});

test("XMP data longer than a JPEG's segment is kept whole", () => {
  const { convert, tag, quietly, tagsOf, put } = toolsIn();
  const story = "a long story, ".repeat(6000).trim();
  convert("-size 8x8 xc:teal a.jpg");
  put("story.txt", story);
  tag("a.jpg", "-XMP:Description<=story.txt", "-XMP:Rights=mine");
  quietly("apply", ANEW, "a.jpg", "b.jpg");
  expect(tagsOf("b.jpg", "Description", "Rights", "Warning")).toEqual({
    SourceFile: "b.jpg",
    Description: story,
    Rights: "mine",
  });
});

test("XMP properties go as attributes or as elements, under any prefix, and the rest stays as it was", () => {
  const packet = (attributes, elements) =>
    `<?xpacket?><rdf:Description xmlns:gps="a" dc:a='1 > 0'${attributes}>${elements}<dc:b>é</dc:b></rdf:Description>`;
  const given = packet(
    ` e:GPSLatitude='1' drone-dji:AbsoluteAltitude="2"`,
    "<x:SerialNumber><rdf:Seq><rdf:li/><!-- 3 --></rdf:Seq></x:SerialNumber><e:GPSSpeed/>",
  );
  expect(String(xmpFor(Buffer.from(given), 1, 1, true))).toBe(packet("", ""));
  expect(String(xmpFor(Buffer.from(given), 1, 1, false))).toBe(given);
  expect(dateTaken({ xmp: Buffer.from(packet(' photoshop:DateCreated="2024-05-01T10:00"', "")) })).toBe("2024-05-01");
});

test("damaged EXIF data is no error, and never grows far", () => {
  const { ask, run } = toolsIn();
  ask(CAMERA);
  const exif = run("exiftool", "-b", "-exif", "in/a.jpg");
  const damage = fc.array(fc.tuple(fc.nat(120), fc.nat(255)), { maxLength: 8 });
  fc.assert(
    fc.property(damage, fc.nat(exif.length), (changes, length) => {
      const damaged = Buffer.from(exif);
      for (const [at, byte] of changes) damaged[at] = byte;
      const updated = exifFor(damaged.subarray(0, length), 1, 1);
      expect(publicExif(updated)?.length ?? 0).toBeLessThanOrEqual(8 * exif.length);
    }),
  );
});
