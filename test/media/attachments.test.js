// What phones and cameras attach to a photograph is named in a warning, and never taken for a frame.
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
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
  ["Apple's gain map", withSecond(0, "HDRGainMap:HDRGainMapVersion"), "its HDR gain map is not kept"],
  ["Android's gain map", withSecond(0, 'hdrgm:Version="1.0"'), "its HDR gain map is not kept"],
  ["a portrait's depth", withSecond(0, "depthData:Accuracy"), "its depth map is not kept"],
  ["a stereo pair", withSecond(0x20002, ""), "only the first of its pictures is read"],
  ["a camera's preview", withSecond(0x10002, ""), undefined],
  ["a movie", withTrailer(movie), "the movie of this motion photo is not kept"],
  ["Samsung's trailer", withTrailer(() => "\0\0\x01\nImage_UTC_Data1600000000000SEFHSEFT"), undefined],
])("a JPEG with %s gives its first picture, from a file or a pipe", (_, make, warning) => {
  const tools = toolsIn();
  const { cwd, succeeds, pixels } = tools;
  make(tools);
  const expected = warning ? `gridpatch: warning: ${warning}\n` : "";
  expect(succeeds("apply", SAME, "a.jpg", "b.png")).toBe(expected);
  expect(succeeds("batch", SAME, "a.jpg", "-o", "out")).toMatch(warning ?? /^(?!.*warning)/s);
  const piped = gridpatch(["apply", ...SAME, "-", "c.png"], { cwd, input: readFileSync(join(cwd, "a.jpg")) });
  expect([piped.status, piped.stderr]).toEqual([0, expected]);
  for (const file of ["b.png", "c.png", "out/a.jpg"]) expect(furthest(pixels(file), pixels("a.jpg"))).toBeLessThan(3);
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
  expect(tools.tagsOfAll(["a.jpg", "b.jpg"], "MicroVideo").map((tags) => tags.MicroVideo)).toEqual([1, 0]);
});

test("a HEIC's tenth bit and its movie are named", () => {
  const tools = toolsIn();
  tools.convert("-size 64x64 gradient:red-blue PNG48:a.png");
  tools.run("heif-enc", "-b", "10", "a.png", "-o", "a.heic");
  const box = Buffer.concat([Buffer.from("\0\0\0\0mpvd"), movie(tools)]);
  box.writeUInt32BE(box.length);
  appendFileSync(join(tools.cwd, "a.heic"), box);
  expect(tools.succeeds("apply", SAME, "a.heic", "b.png", "--depth", "16")).toMatch(/10 bits.*\n.*motion photo/);
});

test("pixels that are not square are named where the output cannot say so", () => {
  const { ffmpeg, succeeds, quietly, probe } = toolsIn();
  ffmpeg("-f lavfi -i testsrc=s=64x48:d=0.2 -vf setsar=4/3 -pix_fmt yuv420p a.mp4");
  expect(succeeds("apply", SAME, "a.mp4", "b.gif")).toContain("gif has no place for its pixel aspect ratio");
  quietly("apply", SAME, "a.mp4", "b.mkv");
  expect(probe("b.mkv").streams[0].sample_aspect_ratio).toBe("4:3");
});
