// The output is encoded as the input was, and shows the same colours. Other tools make the files and judge them.
import { expect, test } from "vitest";
import { SAMPLE } from "../support/command.js";
import { ANEW, furthest, PROFILES, said, toolsIn } from "./support.js";

test("a JPEG keeps at least its quality and its chroma, unless it is resized or told otherwise", () => {
  const { ask, convert, batch, run } = toolsIn();
  ask(`Image.open("${SAMPLE}").resize((96, 64)).save("in/d.jpg", qtables="web_very_high", subsampling=0)`);
  for (const [name, quality, chroma] of [
    ["a", 97, "1x1"],
    ["b", 92, "2x2"],
    ["c", 60, "2x1"],
  ])
    convert(`${SAMPLE} -resize 96x -quality ${quality} -sampling-factor ${chroma} in/${name}.jpg`);
  const facts = (folder) =>
    String(run("identify", "-format", "%Q %[jpeg:sampling-factor];", `${folder}/*.jpg`)).match(/\d+ \dx\d/g);
  batch("sharpen", "in", "-o", "same");
  batch("copy", "in", "-o", "small", "--fit", "48");
  batch("sharpen", "in", "-o", "told", "--quality", "70");
  expect(facts("same").slice(0, 3)).toEqual(["97 1x1", "92 2x2", "85 1x1"]);
  expect(Number.parseInt(facts("same")[3], 10)).toBeGreaterThanOrEqual(Number.parseInt(facts("in")[3], 10));
  expect(facts("small")).toEqual(Array(4).fill("85 2x2"));
  expect(facts("told")[0]).toBe("70 1x1");
});

test("lossless WebP and AVIF stay lossless, at their depth, and lossy ones stay lossy", () => {
  const { ask, batch, run, convert, tagsOf, bytes } = toolsIn();
  ask(`
frames = [Image.fromarray(noise.integers(0, 255, (32, 32, 3), "uint8")) for _ in range(2)]
frames[0].save("art.png")
frames[0].save("in/still.webp", lossless=True)
frames[0].save("in/moving.webp", lossless=True, save_all=True, append_images=frames[1:], duration=100)
frames[0].save("in/lossy.webp")`);
  convert("-size 32x32 -seed 1 plasma: PNG48:deep.png");
  run("avifenc", "-s", "10", "-l", "art.png", "in/art.avif");
  run("avifenc", "-s", "10", "-l", "-d", "10", "deep.png", "in/deep.avif");
  run("avifenc", "-s", "10", "-y", "420", "art.png", "in/photo.avif");
  expect(said(batch(ANEW, "in", "-o", "out"))).toEqual({});
  const valuesOf = (file) => {
    if (file.endsWith(".avif")) run("avifdec", "-d", "16", file, "decoded.png");
    return String(run("identify", "-format", "%#;", file.endsWith(".avif") ? "decoded.png" : file));
  };
  for (const name of ["still.webp", "moving.webp", "art.avif", "deep.avif"])
    expect(valuesOf(`out/${name}`), name).toBe(valuesOf(`in/${name}`));
  expect(bytes("out/lossy.webp").includes("VP8 ")).toBe(true);
  expect(tagsOf("out/photo.avif", "ChromaFormat").ChromaFormat).toBe(
    tagsOf("in/photo.avif", "ChromaFormat").ChromaFormat,
  );
});

const COLOURS = `
def png(name, mode, colour, kind, data):
    file = io.BytesIO()
    Image.new(mode, (32, 32), colour).save(file, "png")
    chunk = struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
    open(f"in/{name}.png", "wb").write(file.getvalue()[:33] + chunk + file.getvalue()[33:])
png("linear", "RGB", (128, 64, 32), b"gAMA", struct.pack(">I", 100000))
png("grey", "L", 64, b"gAMA", struct.pack(">I", 100000))
png("points", "RGB", (100, 180, 70), b"cICP", bytes([12, 13, 0, 1]))
png("primaries", "RGB", (100, 180, 70), b"cHRM", struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000))
Image.new("RGB", (32, 32), (100, 180, 70)).save("flat.png")`;
/** Display P3's (100, 180, 70) in sRGB, by the matrix of the CSS colour standard. */
const P3_GREEN = [69, 183, 48];

test("colours that are stated as numbers are kept as numbers, as a profile, or by converting the pixels", () => {
  const { ask, run, batch, shown, tagsOf, convert, bytes, put } = toolsIn();
  ask(COLOURS);
  run("avifenc", "-s", "10", "--min", "0", "--max", "0", "--cicp", "12/13/6", "flat.png", "in/wide.avif");
  // This encoder writes no code points, so they take the place of a profile.
  convert(`flat.png -profile ${PROFILES}/a98.icc -quality 100 flat.jpg`);
  run("heif-enc", "-q", "100", "flat.jpg", "-o", "a.heic");
  const heic = bytes("a.heic");
  heic.write("nclx\0\x0c\0\x0d\0\x06\x80", heic.indexOf("colrprof") + 4, "latin1");
  put("in/phone.heic", heic);
  const looks = {
    linear: [188, 137, 99],
    grey: [137, 137, 137],
    points: P3_GREEN,
    primaries: P3_GREEN,
    wide: P3_GREEN,
    phone: P3_GREEN,
  };
  for (const format of ["jpg", "bmp"]) {
    expect(said(batch("copy", "in", "-o", format, "--format", format, "--quality", "100"))).toEqual({});
    const seen = shown(Object.keys(looks).map((name) => `${format}/${name}.${format}`));
    for (const [i, [name, look]] of Object.entries(looks).entries())
      expect.soft(furthest(seen[i], look), `${name} as ${format} is ${seen[i]}`).toBeLessThan(6);
  }
  batch(ANEW, "in", "-o", "png", "--format", "png");
  batch(ANEW, "in/wide.avif", "-o", "avif");
  expect(tagsOf("png/linear.png", "Gamma", "ProfileDescription")).toEqual({ SourceFile: "png/linear.png", Gamma: 1 });
  for (const file of ["png/points.png", "png/wide.png", "avif/wide.avif"])
    expect(tagsOf(file, "ColorPrimaries").ColorPrimaries, file).toBe(12);
});

test("an HDR still keeps its signal where the output can name it, and is tone-mapped otherwise", () => {
  const { convert, run, quietly, tagsOf, shown } = toolsIn();
  // 58% is the white of a page in PQ.
  convert("-size 32x32 xc:gray(58%) PNG48:a.png");
  run("avifenc", "-s", "10", "-d", "10", "--cicp", "9/16/9", "a.png", "a.avif");
  for (const output of ["b.avif", "b.jpg"]) quietly("apply", ANEW, "a.avif", output);
  expect(tagsOf("b.avif", "ColorPrimaries", "TransferCharacteristics", "ImagePixelDepth")).toMatchObject({
    ColorPrimaries: 9,
    TransferCharacteristics: 16,
    ImagePixelDepth: "10 10 10",
  });
  expect(Math.min(...shown("b.jpg")[0])).toBeGreaterThan(225);
});

test("HEIC keeps its 10 bits", () => {
  const { convert, run, quietly, ask } = toolsIn();
  convert("-size 64x1024 gradient: PNG48:a.png");
  run("heif-enc", "-b", "10", "-q", "100", "a.png", "-o", "a.heic");
  quietly("apply", "copy", "a.heic", "b.tif");
  const [levels, error] = ask(`
column = tifffile.imread("b.tif")[:, 9, 1].astype(int)
say([len(set(column)), abs(column - np.linspace(65535, 0, 1024)).max()])`);
  expect([levels > 800, error < 200], `${levels} levels, ${error} off`).toEqual([true, true]);
});

test("each orientation is applied, wherever the file holds it", () => {
  const { ask, batch } = toolsIn();
  ask(`
picture = Image.fromarray(noise.integers(0, 255, (3, 5, 3), "uint8"))
for number in range(1, 9):
    exif = Image.Exif()
    exif[274] = number
    picture.save(f"in/{number}-png.png", exif=exif)
    picture.save(f"in/{number}-webp.webp", exif=exif, lossless=True)
    tifffile.imwrite(f"in/{number}-tif.tif", np.array(picture), extratags=[(274, "H", 1, number)])
    picture.save("plain.png")
    data = open("plain.png", "rb").read()
    xmp = b'iTXtXML:com.adobe.xmp\\0\\0\\0\\0\\0<x:xmpmeta><rdf:RDF><rdf:Description tiff:Orientation="%d"/></rdf:RDF></x:xmpmeta>' % number
    for name, chunk in ("late", b"eXIf" + exif.tobytes()[6:]), ("xmp", xmp):
        whole = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        open(f"in/{number}-{name}.png", "wb").write(data[:-12] + whole + data[-12:])`);
  expect(said(batch(ANEW, "in", "-o", "out", "--format", "png"))).toEqual({});
  const isRight = ask(`
def is_right(name):
    result, wanted = Image.open(f"out/{name}"), ImageOps.exif_transpose(Image.open(f"in/{name[0]}-png.png"))
    return np.array_equal(result, wanted) and result.getexif().get(274, 1) == 1
say({name: is_right(name) for name in os.listdir("out") if name.endswith(".png")})`);
  expect(Object.keys(isRight).filter((name) => !isRight[name])).toEqual([]);
  expect(Object.keys(isRight)).toHaveLength(40);
});

test("an SVG is drawn at the size to which it is enlarged", () => {
  const { put, quietly, ask } = toolsIn();
  put(
    "a.svg",
    '<svg xmlns="http://www.w3.org/2000/svg" width="10" height="5"><rect width="10" height="5" fill="#fff"/><rect width="4.5" height="5"/></svg>',
  );
  quietly("apply", "copy", "a.svg", "flag.png", "--fit", "200");
  quietly("apply", "thumbnail", "a.svg", "filter.png", "width=200");
  const rows = ask('say([np.array(Image.open(f"{name}.png").convert("L"))[50] for name in ("flag", "filter")])');
  expect(rows).toEqual(Array(2).fill([...Array(90).fill(0), ...Array(110).fill(255)]));
});
