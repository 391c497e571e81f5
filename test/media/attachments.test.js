// What phones and cameras attach to a photograph is named in a warning, and never taken for a frame.
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { gridpatch } from "../support/command.js";
import { furthest, SAME, toolsIn } from "./support.js";

/** Writes a teal a.jpg, whose Multi-Picture index lists a small grey picture of this type and comment. */
const TWO_PICTURES = `import struct, sys
from PIL import Image
Image.new("RGB", (64, 48), "teal").save("a.jpg", format="MPO", save_all=True, append_images=[Image.new("L", (32, 24), 99)])
data = bytearray(open("a.jpg", "rb").read())
entry = data.rindex(struct.pack("<L", 0x30000), 0, data.index(b"\\xff\\xdb")) + 16
second = data.rindex(b"\\xff\\xd8\\xff")
comment = b"\\xff\\xfe" + struct.pack(">H", 2 + len(sys.argv[2])) + sys.argv[2].encode()
data[second + 2 : second + 2] = comment
data[entry : entry + 8] = struct.pack("<LL", int(sys.argv[1]), len(data) - second)
open("a.jpg", "wb").write(data)`;

const withSecond = (type, comment) => (tools) => tools.python(TWO_PICTURES, String(type), comment);
const withTrailer = (trailer) => (tools) => {
  tools.convert("-size 64x48 xc:teal a.jpg");
  appendFileSync(join(tools.cwd, "a.jpg"), trailer(tools));
};
function movie({ cwd, ffmpeg }) {
  ffmpeg("-f lavfi -i testsrc=s=32x32:d=0.2 a.mp4");
  return readFileSync(join(cwd, "a.mp4"));
}

test.each([
  ["Apple's gain map", withSecond(0, "HDRGainMap:HDRGainMapVersion"), "HDR gain map"],
  ["a portrait's depth", withSecond(0, "depthData:Accuracy"), "its depth map is not kept"],
  ["a stereo pair", withSecond(0x20002, ""), "only the first of its pictures is read"],
  ["a camera's preview", withSecond(0x10002, ""), undefined],
  ["a movie", withTrailer(movie), "the movie of this motion photo is not kept"],
  ["Samsung's trailer", withTrailer(() => "\0\0\x01\nImage_UTC_Data1600000000000SEFHSEFT"), undefined],
])("a JPEG with %s gives its first picture, from a file or a pipe", (_, make, warning) => {
  const tools = toolsIn();
  const { cwd, succeeds, pixels } = tools;
  make(tools);
  const piped = gridpatch(["apply", ...SAME, "-", "c.png"], { cwd, input: readFileSync(join(cwd, "a.jpg")) });
  const expected = warning ? new RegExp(`^gridpatch: warning: .*${warning}.*\n$`) : /^$/;
  for (const warnings of [succeeds("apply", SAME, "a.jpg", "b.png"), piped.stderr]) expect(warnings).toMatch(expected);
  for (const file of ["b.png", "c.png"]) expect(furthest(pixels(file), pixels("a.jpg"))).toBeLessThan(3);
});

/** A JPEG as libultrahdr writes it, with a gain map that is bright on the left. */
async function ultraHdr({ ask, bytes, put }) {
  ask(`
Image.fromarray(np.uint8(np.tile(np.where(np.arange(64) < 32, 255, 0), (48, 1)))).save("map.jpg", quality=95)
Image.fromarray(np.uint8(np.add.outer(np.arange(192), np.arange(256)) // 2)).convert("RGB").save("plain.jpg", quality=95)`);
  const xmp = (fields) => {
    const text = `http://ns.adobe.com/xap/1.0/\0<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0" ${fields}/></rdf:RDF></x:xmpmeta>`;
    return Buffer.concat([
      Buffer.of(0xff, 0xd8, 0xff, 0xe1, (text.length + 2) >> 8, text.length + 2),
      Buffer.from(text),
    ]);
  };
  const gains = 'hdrgm:GainMapMin="0" hdrgm:GainMapMax="2" hdrgm:HDRCapacityMin="0" hdrgm:HDRCapacityMax="2"';
  const index = Buffer.from("ffe2000e4d5046004d4d002a00000008", "hex");
  const rough = Buffer.concat([
    xmp(""),
    index,
    bytes("plain.jpg").subarray(2),
    xmp(gains),
    bytes("map.jpg").subarray(2),
  ]);
  put("a.jpg", await sharp(rough).keepGainMap().jpeg({ quality: 95 }).toBuffer());
}

test("a gain map is kept when the picture is only scaled, and in place its loss is refused", async () => {
  const tools = toolsIn();
  const { quietly, succeeds, tries, bytes, tag, run, put, ask } = tools;
  await ultraHdr(tools);
  tag("a.jpg", "-n", "-Orientation=6");
  quietly("apply", SAME, "a.jpg", "same.jpg");
  quietly("apply", "copy", "a.jpg", "fitted.jpg", "--fit", "96");
  quietly("apply", "thumbnail", "a.jpg", "small.jpg", "width=48");
  for (const [file, size] of Object.entries({ "same.jpg": [64, 48], "fitted.jpg": [32, 24], "small.jpg": [16, 12] })) {
    expect((await sharp(bytes(file)).metadata()).gainMap, file).toBeDefined();
    put("kept.jpg", run("exiftool", "-b", "-MPImage2", file));
    const [shape, top, bottom] = ask(
      'map = np.array(Image.open("kept.jpg").convert("L")); say([map.shape, map[1, 1], map[-2, 1]])',
    );
    expect([shape, top > 240, bottom < 15], file).toEqual([size, true, true]);
  }
  expect(succeeds("apply", "-e", "[#pixelate 0.3]", "a.jpg", "hidden.jpg")).toContain("gain map is not kept");
  expect(bytes("hidden.jpg").toString("latin1")).not.toMatch(/hdrgm:|21496|MPF/);
  const before = bytes("a.jpg");
  expect(tries("apply", "sharpen", "a.jpg", "a.jpg").stderr).toMatch(/gain map.*--force/s);
  expect(bytes("a.jpg").equals(before)).toBe(true);
});

test("photographs with gain maps, end to end in a pipe, are a frame each", () => {
  const tools = toolsIn();
  withSecond(0, "hdrgm:Version")(tools);
  const photograph = readFileSync(join(tools.cwd, "a.jpg"));
  gridpatch(["apply", ...SAME, "-", "b.tif"], { cwd: tools.cwd, input: Buffer.concat([photograph, photograph]) });
  expect(String(tools.run("identify", "-format", "%wx%h;", "b.tif"))).toBe("64x48;64x48;");
});

test("an output no longer claims the movie of a motion photo", () => {
  const tools = toolsIn();
  withTrailer(movie)(tools);
  tools.tag("a.jpg", "-XMP-GCamera:MicroVideo=1");
  tools.succeeds("apply", SAME, "a.jpg", "b.jpg");
  expect(tools.tagsOfAll(["a.jpg", "b.jpg"], "MicroVideo").map((tags) => tags.MicroVideo)).toEqual([1, undefined]);
});

test("a HEIC's movie is named", () => {
  const tools = toolsIn();
  tools.convert("-size 64x64 gradient:red-blue PNG48:a.png");
  tools.run("heif-enc", "a.png", "-o", "a.heic");
  const box = Buffer.concat([Buffer.from("\0\0\0\0mpvd"), movie(tools)]);
  box.writeUInt32BE(box.length);
  appendFileSync(join(tools.cwd, "a.heic"), box);
  expect(tools.succeeds("apply", SAME, "a.heic", "b.png")).toContain("motion photo");
});

test("pixels that are not square are named where the output cannot say so", () => {
  const { ffmpeg, succeeds, quietly, probe } = toolsIn();
  ffmpeg("-f lavfi -i testsrc=s=64x48:d=0.2 -vf setsar=4/3 -pix_fmt yuv420p a.mp4");
  expect(succeeds("apply", SAME, "a.mp4", "b.gif")).toContain("gif has no place for its pixel aspect ratio");
  quietly("apply", SAME, "a.mp4", "b.mkv");
  expect(probe("b.mkv").streams[0].sample_aspect_ratio).toBe("4:3");
});
