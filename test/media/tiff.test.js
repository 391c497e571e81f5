// What apply and batch keep of a TIFF, judged by tifffile, Pillow and ImageMagick.
import { expect, test } from "vitest";
import { ANEW, furthest, said, toolsIn } from "./support.js";

test("a TIFF keeps its compression, its type of sample and every value", () => {
  const { ask, batch } = toolsIn();
  ask(`
for kind in "uint8 int8 uint16 int16 uint32 int32 float32 float64".split():
    low, high = (-3, 5) if "float" in kind else (np.iinfo(kind).min, np.iinfo(kind).max)
    for name, shape, options in [("grey", (9, 7), {}), ("rgb", (9, 7, 3), dict(photometric="rgb", compression="zlib", byteorder=">"))]:
        tifffile.imwrite(f"in/{kind}-{name}.tif", noise.uniform(low, high, shape).astype(kind), **options)
tifffile.imwrite("in/big.tif", noise.integers(0, 65535, (40, 40), "uint16"), bigtiff=True, tile=(16, 16))
tifffile.imwrite("in/alpha.tif", noise.integers(0, 255, (9, 7, 2), "uint8"), photometric="minisblack", extrasamples=[2])
tifffile.imwrite("in/layers.tif", noise.integers(0, 255, (9, 7, 5), "uint8"), photometric="rgb", extrasamples=[2, 0], compression="zlib")
tifffile.imwrite("in/infrared.tif", noise.integers(0, 65535, (9, 7, 4), "uint16"), photometric="rgb", extrasamples=[0])
tifffile.imwrite("in/bands.tif", noise.random((9, 7, 6), "float32"), photometric="minisblack", planarconfig="contig", compression="zlib")
for order, name in ("<", "little"), (">", "big"):
    pairs = noise.integers(-2**31, 2**31, (20, 37, 2), "int32")
    tifffile.imwrite(f"in/pairs-{name}.tif", pairs, photometric="minisblack", extrasamples=[0], compression="zlib", predictor=2, byteorder=order, tile=(16, 16))
signed = noise.integers(-999, 999, (3, 9, 7), "int16")
tifffile.imwrite("in/signed.tif", signed[0], compression="zlib", predictor=2)
tifffile.imwrite("in/planes.tif", signed, photometric="minisblack", planarconfig="separate", compression="zlib", rowsperstrip=4)
for name in "tiff_lzw", "packbits":
    Image.fromarray(noise.integers(0, 255, (9, 7, 3), "uint8")).save(f"in/{name}.tif", compression=name)
for name in "group4", "raw":
    Image.fromarray(noise.random((9, 21)) > 0.5).save(f"in/{name}.tif", compression=name)`);
  expect(said(batch(ANEW, "in", "-o", "out"))).toEqual({});
  const [before, after] = ["in", "out"].map((folder) =>
    ask(
      `
def facts(path):
    page = tifffile.TiffFile(path).pages[0]
    values = np.array(Image.open(path)) if page.compression in (4, 5) or page.bitspersample == 1 else page.asarray()
    if page.planarconfig == 2: values = np.moveaxis(values, 0, -1)
    return [page.compression.name.replace("ADOBE_", ""), page.bitspersample, str(values.dtype), page.extrasamples, zlib.crc32(values.tobytes())]
say({name: facts(f"{sys.argv[1]}/{name}") for name in os.listdir("in")})`,
      folder,
    ),
  );
  expect([Object.keys(after).length, after]).toEqual([29, before]);
});

test("10, 12 and 14 bits are read from strips and tiles, and written as they were", () => {
  const { ask, convert, batch, run } = toolsIn();
  ask("");
  convert("-size 37x21 -seed 1 plasma: -depth 16 a.png");
  const kinds = {
    "12.tif": "-depth 12 -compress none",
    "10.tif": "-depth 10 -colorspace gray -compress lzw -define tiff:predictor=1",
    "14.tif":
      "-depth 14 -compress zip -define tiff:predictor=1 -define tiff:tile-geometry=32x16 -define tiff:endian=msb",
  };
  for (const [name, options] of Object.entries(kinds)) convert(`a.png ${options} in/${name}`);
  expect(said(batch(ANEW, "in", "-o", "out"))).toEqual({});
  const facts = (file) => String(run("identify", "-format", "%z %C %#", file));
  for (const name of Object.keys(kinds)) expect(facts(`out/${name}`)).toBe(facts(`in/${name}`));
});

test("doubles are read through the predictor for floats", () => {
  const { ask, convert, quietly } = toolsIn();
  ask('tifffile.imwrite("a.tif", noise.integers(0, 2, (20, 37)).astype(float))');
  convert("a.tif -define quantum:format=floating-point -depth 64 -compress zip -define tiff:predictor=3 b.tif");
  expect(ask('say(tifffile.TiffFile("b.tif").pages[0].predictor)')).toBe(3);
  quietly("apply", ANEW, "b.tif", "c.tif");
  expect(ask('say(np.array_equal(tifffile.imread("a.tif"), tifffile.imread("c.tif")))')).toBe(true);
});

test("alpha that a file does not declare is alpha, as OpenCV writes it", () => {
  const { ask, quietly } = toolsIn();
  ask('import cv2; cv2.imwrite("a.tif", np.full((4, 4, 4), (10, 20, 30, 40), "uint8"))');
  quietly("apply", "copy", "a.tif", "b.png");
  expect(ask('say(Image.open("b.png").getpixel((0, 0)))')).toEqual([30, 20, 10, 40]);
});

test("a scan leaves 1 bit when it is no longer black and white, and JPEG compression stays", () => {
  const { ask, batch } = toolsIn();
  ask(`
Image.fromarray(noise.random((32, 32)) > 0.5).save("in/fax.tif", compression="group4")
Image.new("RGB", (32, 32), "teal").save("in/photo.tif", compression="jpeg", quality=95)`);
  expect(said(batch("-e", "[#gaussian 2]", "in", "-o", "out"))).toEqual({});
  const facts = ask(`
fax, photo = Image.open("out/fax.tif"), Image.open("out/photo.tif")
say([fax.mode, photo.info["compression"], photo.convert("RGB").getpixel((9, 9))])`);
  expect([facts[0], facts[1], furthest(facts[2], [0, 128, 128]) < 4]).toEqual(["L", "jpeg", true]);
});

const MAP = `
keys = (1, 1, 0, 2, 1025, 0, 1, 1, 3072, 0, 1, 32633)
tags = [(33550, "d", 3, (10, 10, 0)), (33922, "d", 6, (0, 0, 0, 500000, 4000000, 0)), (34735, "H", 12, keys), (42113, "s", 0, "-9999"), (65000, "s", 0, "stage 4")]
tifffile.imwrite("in/map.tif", np.add.outer(np.arange(40), np.arange(80)).astype("int16") - 50, extratags=tags)`;
const MAP_TAGS =
  "say([tag and tag.value for tag in map(tifffile.TiffFile(sys.argv[1]).pages[0].tags.get, (33550, 33922, 34735, 42113, 65000))])";

test("geographic and other tags are kept, and follow a change of scale", () => {
  const { ask, quietly, succeeds } = toolsIn();
  ask(MAP);
  const tags = ask(MAP_TAGS, "in/map.tif");
  quietly("apply", "-e", "[#gaussian 1]", "in/map.tif", "same.tif");
  quietly("apply", "copy", "in/map.tif", "half.tif", "--fit", "40", "--metadata", "all");
  quietly("apply", "copy", "in/map.tif", "public.tif", "--metadata", "public");
  expect(succeeds("apply", "-e", "[#flip down]", "in/map.tif", "moved.tif")).toContain("geographic tags are not kept");
  expect(["same", "half", "public", "moved"].map((name) => ask(MAP_TAGS, `${name}.tif`))).toEqual([
    tags,
    tags.with(0, [20, 20, 0]),
    Array(5).fill(null),
    [null, null, null, "-9999", "stage 4"],
  ]);
});

test("a map keeps its place through --fit and through scaling with other boxes, but not through a warp", () => {
  const { ask, quietly, succeeds } = toolsIn();
  ask(MAP);
  const [, ...rest] = ask(MAP_TAGS, "in/map.tif");
  quietly("apply", "-e", "[#levels auto]", "in/map.tif", "fit.tif", "--fit", "40");
  quietly("apply", "-e", "[#fit (20 0)] -> [#threshold]", "in/map.tif", "scaled.tif");
  expect(succeeds("apply", "-e", "[#transform 5deg]", "in/map.tif", "warped.tif")).toContain("tags are not kept");
  expect(["fit", "scaled", "warped"].map((name) => ask(MAP_TAGS, `${name}.tif`))).toEqual([
    [[20, 20, 0], ...rest.with(3, null)],
    [[20, 20, 0], ...rest],
    [null, null, null, "-9999", "stage 4"],
  ]);
});

test("the stacks of tifffile, ImageJ and OME still open after a change of size", () => {
  const { ask, batch } = toolsIn();
  ask(`
stack = np.uint8([np.full((10, 18), level) for level in (10, 20, 30, 40, 50)])
tifffile.imwrite("in/shaped.tif", stack)
tifffile.imwrite("in/imagej.tif", stack, imagej=True, metadata={"axes": "ZYX"})
tifffile.imwrite("in/ome.tif", stack, ome=True, metadata={"axes": "ZYX", "PhysicalSizeX": 0.25})`);
  expect(said(batch("-e", "[#fit (5 9)]", "in", "-o", "out"))).toEqual({});
  const seen = ask(`
stacks = [tifffile.imread(f"out/{name}.tif") for name in ("shaped", "imagej", "ome")]
starts = [page.dataoffsets[0] for page in tifffile.TiffFile("out/imagej.tif").pages]
size = tifffile.xml2dict(tifffile.TiffFile("out/ome.tif").ome_metadata)["OME"]["Image"]["Pixels"]["PhysicalSizeX"]
say([[[each.shape, each[:, 2, 2]] for each in stacks], np.diff(starts), size])`);
  const stack = [
    [5, 5, 9],
    [10, 20, 30, 40, 50],
  ];
  expect(seen).toEqual([[stack, stack, stack], [45, 45, 45, 45], 0.5]);
});

test("previews and pyramids are no frames, extra channels are no alpha, and a raw file fails by its kind", () => {
  const { ask, batch, tries, run, put } = toolsIn();
  ask(`
full, small = np.tile(np.uint8([200, 100, 50]), (48, 64, 1)), np.zeros((6, 8, 3), "uint8")
def write(name, *pages, **options):
    with tifffile.TiffWriter(f"in/{name}", **options) as file:
        for values, more in pages: file.write(values, **more)
reduced = dict(subfiletype=1)
write("after.tif", (full, {}), (small, reduced))
write("before.tif", (small, reduced), (full, {}))
write("below.tif", (small, dict(subifds=1, **reduced)), (full, dict(subfiletype=0)))
write("pyramid.tif", (full, dict(tile=(16, 16))), (full[::2, ::2], dict(tile=(16, 16), **reduced)), (small, reduced), bigtiff=True)
write("selection.tif", (np.dstack([full, np.zeros((48, 64), "uint8")]), dict(photometric="rgb", extrasamples=[0])))
write("dng.tif", (small, dict(extratags=[(50706, "B", 4, (1, 4, 0, 0))])))
write("sensor.tif", (small, dict(subifds=1, **reduced)), (np.zeros((48, 64), "uint16"), dict(photometric="cfa")))
write("nikon.nef", (small, {}))`);
  put("in/canon.cr3", "\0\0\0\x18ftypcrx \0\0\0\x01crx isom", Buffer.alloc(64));
  put("in/fuji.raf", "FUJIFILMCCD-RAW 0201", Buffer.alloc(64));
  const raw = expect.stringContaining("camera's raw file");
  expect(said(batch("copy", "in", "-o", "out", "--format", "png"))).toEqual({
    ...Object.fromEntries(["dng.tif", "sensor.tif", "nikon.nef", "canon.cr3", "fuji.raf"].map((name) => [name, raw])),
    "selection.tif": "png has no place for its extra channels",
  });
  expect(String(run("identify", "-format", "%wx%h %[pixel:p{0,0}];", "out/*.png"))).toBe(
    "64x48 srgb(200,100,50);".repeat(5),
  );
  for (const name of ["nikon.nef", "canon.cr3"])
    expect(tries("apply", "copy", `in/${name}`, "a.jpg").stderr).toMatch(new RegExp(`${name}.*raw file`));
});

test("pages may differ in size and channels, and a file that lacks some is refused", () => {
  const { ask, quietly, run, tries, put, bytes } = toolsIn();
  ask("Image.new('RGB', (40, 30), 'teal').save('a.tif', save_all=True, append_images=[Image.new('L', (20, 50), 100)])");
  quietly("apply", "negative", "a.tif", "b.tif");
  expect(String(run("identify", "-format", "%wx%h %[pixel:p{0,0}];", "b.tif"))).toBe(
    "40x30 srgb(255,127,127);20x50 gray(155);",
  );
  put("cut.tif", bytes("a.tif").subarray(0, -500));
  expect(tries("apply", "negative", "cut.tif", "c.tif").stderr).toContain("cut short");
});

test("floats are clipped with a warning only where they must be, and #in gives them after cast f", () => {
  const { ask, succeeds, printed } = toolsIn();
  ask("Image.fromarray(np.float32([[0, 0.25, 1, 2]])).save('a.tif')");
  expect(succeeds("apply", "copy", "a.tif", "a.png")).toContain("outside 0…1 are clipped");
  expect(ask('say(np.array(Image.open("a.png"))[0])')).toEqual([0, 16384, 65535, 65535]);
  expect(printed("in = [#in, cast f] -> [print -n]\nin <- load a.tif")).toMatch(/# 0 (0 0 )?0.25 .*1 .*2\n/);
});
