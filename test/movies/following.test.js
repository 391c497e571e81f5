// A movie that stays in its format is coded as it was, and keeps its time, shape and other streams.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { furthest } from "../media/support.js";
import { cases, FFMPEGS, movieTools, SAME } from "../support/ffmpeg.js";

const PICTURE = "-f lavfi -i testsrc2=s=64x64:r=10:d=0.4";
const kindOf = ({ codec_name, pix_fmt, profile, width, height }) => ({ codec_name, pix_fmt, profile, width, height });
const coded = (name) => name.replace("a.", "b.");

/** Puts a box at the end of the picture's sample description, in an MP4 whose index comes last. */
function withBox(file, name, words) {
  const box = Buffer.alloc(8 + 4 * words.length).fill(name, 4, 8);
  box.writeUInt32BE(box.length);
  for (const [i, word] of words.entries()) box.writeInt32BE(word, 8 + 4 * i);
  let [at, end] = [file.lastIndexOf("moov") - 4, 0];
  for (const parent of ["moov", "trak", "mdia", "minf", "stbl", "stsd", "avc1"]) {
    at = file.indexOf(parent, at + 4) - 4;
    end = at + file.readUInt32BE(at);
    file.writeUInt32BE(end - at + box.length, at);
  }
  return Buffer.concat([file.subarray(0, end), box, file.subarray(end)]);
}

describe.each(FFMPEGS.versions)("with $name FFmpeg", ({ env }) => {
  test.each(
    cases(
      [
        ["a.mkv", "-c:v ffv1 -pix_fmt yuv422p10le"],
        ["a.mp4", "-c:v libx264 -qp 0 -pix_fmt yuv420p"],
        ["a.mov", "-c:v png -pix_fmt rgba"],
      ],
      [
        ["a.mkv", "-c:v ffv1 -pix_fmt yuv420p"],
        ["a.mkv", "-c:v ffv1 -pix_fmt bgr0"],
        ["a.mkv", "-c:v ffv1 -pix_fmt gbrp10le"],
        ["a.mkv", "-c:v ffv1 -pix_fmt gray16le"],
        ["a.mkv", "-c:v ffv1 -pix_fmt gray"],
        ["a.mov", "-c:v png -pix_fmt rgb48be"],
        ["a.mkv", "-c:v ffv1 -pix_fmt yuva420p"],
        ["a.mkv", "-c:v ffv1 -pix_fmt yuv420p -color_range pc"],
        ["a.mkv", "-c:v ffv1 -pix_fmt yuv420p -s 51x35"],
        ["a.mkv", "-c:v libx264rgb -qp 0"],
        ["a.mp4", "-c:v libx265 -x265-params lossless=1:log-level=error"],
        ["a.webm", "-c:v libvpx-vp9 -lossless 1"],
        ["a.avi", "-c:v huffyuv -pix_fmt yuv422p"],
        ["a.avi", "-c:v utvideo -pix_fmt gbrp"],
        ["a.avi", "-c:v rawvideo -pix_fmt uyvy422"],
        ["a.mov", "-c:v qtrle -pix_fmt argb"],
        ["a.mov", "-c:v v210"],
      ],
    ),
  )("the lossless %s made with %s comes back with every sample as it was", (name, encoding) => {
    const { ffmpeg, quietly, probe } = movieTools(env);
    ffmpeg(`${PICTURE} ${encoding} ${name}`);
    quietly("apply", SAME, name, coded(name));
    const [before, after] = [name, coded(name)].map((file) => [
      kindOf(probe(file).streams[0]),
      String(ffmpeg(`-i ${file} -f md5 -`)),
    ]);
    expect(after).toEqual(before);
  });

  test("what a filter does change in a lossless YUV movie is converted", () => {
    const { ffmpeg, quietly } = movieTools(env);
    ffmpeg("-f lavfi -i color=0x3080c0:s=32x32:d=0.1 -c:v ffv1 -pix_fmt yuv420p a.mkv");
    quietly("apply", "negative", "a.mkv", "b.mkv");
    expect(
      furthest([...ffmpeg("-i b.mkv -frames 1 -s 1x1 -pix_fmt rgb24 -f rawvideo -")], [0xcf, 0x7f, 0x3f]),
    ).toBeLessThan(4);
  });

  test.each(
    cases(
      [
        ["a.mov", "-c:v prores_ks -profile:v 1"],
        ["a.mp4", "-c:v libx265 -x265-params log-level=error -pix_fmt yuv420p10le"],
      ],
      [
        ["a.mov", "-c:v prores_ks -profile:v 4 -pix_fmt yuva444p10le"],
        ["a.mov", "-c:v dnxhd -profile:v dnxhr_sq -s 320x240 -pix_fmt yuv422p"],
        ["a.mp4", "-c:v libx264 -pix_fmt yuv422p10le"],
        ["a.mp4", "-c:v libx264 -pix_fmt yuv444p -s 51x35"],
        ["a.mp4", "-c:v mpeg4"],
        ["a.mkv", "-c:v libaom-av1 -cpu-used 8"],
        ["a.webm", "-c:v libvpx"],
        ["a.avi", "-c:v mjpeg -pix_fmt yuvj422p"],
        ["a.avi", "-c:v dvvideo -s 720x576 -r 25 -pix_fmt yuv420p"],
        ["a.ts", "-c:v mpeg2video -r 25"],
      ],
    ),
  )("the %s made with %s keeps its codec, depth, chroma and alpha", (name, encoding) => {
    const { ffmpeg, quietly, probe } = movieTools(env);
    ffmpeg(`${PICTURE} ${encoding} ${name}`);
    quietly("apply", SAME, name, coded(name));
    expect(kindOf(probe(coded(name)).streams[0])).toEqual(kindOf(probe(name).streams[0]));
    const [before, after] = [name, coded(name)].map((file) =>
      ffmpeg(`-i ${file} -frames 1 -vf scale=4:4:flags=area -pix_fmt rgb24 -f rawvideo -`),
    );
    expect(furthest(before, after)).toBeLessThan(16);
  });

  test("what becomes H.264 is 4:2:0 at an odd size, with its index first", () => {
    const { cwd, ffmpeg, quietly, probe } = movieTools(env);
    ffmpeg(`${PICTURE} -s 51x35 -c:v ffv1 -pix_fmt bgr0 a.mkv`);
    quietly("apply", SAME, "a.mkv", "b.mp4");
    const file = readFileSync(join(cwd, "b.mp4"));
    expect(kindOf(probe("b.mp4").streams[0])).toMatchObject({
      codec_name: "h264",
      pix_fmt: "yuv420p",
      width: 52,
      height: 36,
    });
    expect(file.indexOf("moov")).toBeLessThan(file.indexOf("mdat"));
  });

  test.each(
    cases(
      [
        ["mp4", 0],
        ["mkv", 0],
      ],
      [
        ["mp4", 90],
        ["mp4", 270],
      ],
    ),
  )("the crop of an %s turned by %i is applied", (suffix, angle) => {
    const { cwd, run, ffmpeg, tag, quietly, probe } = movieTools(env);
    // Red, of 40 by 30 at 8 from the left and 4 from the top, with a white corner.
    const boxes = "drawbox=8:4:40:30:red:fill,drawbox=8:4:10:10:white:fill";
    ffmpeg(`-f lavfi -i color=blue:s=80x48:d=0.1,${boxes} -pix_fmt yuv420p -crf 1 a.${suffix}`);
    const margins = Object.entries({ left: 8, top: 4, right: 32, bottom: 14 }).map(
      ([side, count]) => `pixel-crop-${side}=${count}`,
    );
    if (suffix === "mkv")
      run(
        "mkvpropedit",
        "a.mkv",
        "-e",
        "track:1",
        [...margins, "display-width=40", "display-height=30"].map((each) => ["-s", each]),
      );
    else
      writeFileSync(
        join(cwd, "a.mp4"),
        withBox(readFileSync(join(cwd, "a.mp4")), "clap", [40, 1, 30, 1, -12, 1, -5, 1]),
      );
    if (angle) tag("a.mp4", `-Rotation=${angle}`);
    quietly("apply", SAME, `a.${suffix}`, "b.mov");
    const { width, height, sample_aspect_ratio } = probe("b.mov").streams[0];
    expect([width, height, sample_aspect_ratio]).toEqual(angle ? [30, 40, "1:1"] : [40, 30, "1:1"]);
    const pixels = ffmpeg("-i b.mov -frames 1 -pix_fmt rgb24 -f rawvideo -");
    const corners = [
      [1, 1],
      [1, width - 2],
      [height - 2, width - 2],
      [height - 2, 1],
    ].map(([y, x]) => 3 * (y * width + x));
    const colours = corners.map((at) => [0, 1, 2].map((i) => Number(pixels[at + i] > 128)).join(""));
    expect(colours).toEqual([0, 1, 2, 3].map((corner) => (corner === angle / 90 ? "111" : "100")));
  });

  test.each(cases([["libvpx", "yuv420p"]], [["libvpx-vp9", "yuv420p10le"]]))(
    "a frame of another size in %s is fitted, not stretched",
    (codec, format) => {
      const { cwd, ffmpeg, quietly } = movieTools(env);
      for (const [name, size] of [
        ["wide", "96x48"],
        ["tall", "48x96"],
      ])
        ffmpeg(`-f lavfi -i color=white:s=${size}:r=10:d=0.2 -c:v ${codec} -pix_fmt ${format} ${name}.webm`);
      writeFileSync(join(cwd, "list.txt"), "file wide.webm\nfile tall.webm\nfile wide.webm\n");
      ffmpeg("-f concat -i list.txt -c copy a.webm");
      quietly("apply", SAME, "a.webm", "b.mkv");
      const rows = ffmpeg("-i b.mkv -vf format=gray,crop=96:1:0:24 -f rawvideo -");
      const widths = Array.from(
        { length: rows.length / 96 },
        (_, i) => rows.subarray(96 * i, 96 * i + 96).filter((value) => value > 128).length,
      );
      expect(widths).toEqual([96, 96, 24, 24, 96, 96]);
    },
  );

  describe.each(
    cases(
      [
        ["mp4", "pictures"],
        ["ts", "sound"],
      ],
      [
        ["mkv", "pictures"],
        ["ts", "pictures"],
        ["mp4", "sound"],
        ["mkv", "sound"],
      ],
    ),
  )("in an %s whose %s start a second late", (suffix, late) => {
    /** A flash and a tone begin together, a second and a half into the file. */
    function made() {
      const tools = movieTools(env);
      const [pictures, sound] = late === "sound" ? [0, 1] : [1, 0];
      const flash = `color=black:32x32:r=10:d=${2 - pictures},drawbox=t=fill:c=white:enable='gte(t,${1.5 - pictures})'`;
      const tone = `aevalsrc='0.5*gte(t,${1.5 - sound})*sin(3000*t)':d=${2 - sound}`;
      tools.ffmpeg(
        `-itsoffset ${pictures} -f lavfi -i ${flash} -itsoffset ${sound} -f lavfi -i ${tone} -vsync vfr -c:a aac a.${suffix}`,
      );
      return tools;
    }

    test("apply keeps both whole and in step", () => {
      const { ffmpeg, quietly, frameTimes } = made();
      quietly("apply", SAME, `a.${suffix}`, "b.mp4");
      const frames = [...ffmpeg("-i b.mp4 -vsync passthrough -s 1x1 -pix_fmt gray -f rawvideo -")];
      const samples = ffmpeg("-copyts -i b.mp4 -af aresample=1000:async=1:first_pts=0:cutoff=1 -ar 1000 -f u8 -");
      const times = [
        frameTimes("b.mp4")[frames.findIndex((value) => value > 128)],
        samples.findIndex((value) => value > 150),
        samples.length,
      ];
      expect(furthest(times, [1500, 1500, 2000]), String(times)).toBeLessThan(60);
    });

    test("#movie and #sound are in step", () => {
      const { cwd, succeeds, ffmpeg } = made();
      writeFileSync(join(cwd, "a.gp"), `[metro 20, 1] -> [#movie a.${suffix}] -> [#out window]\n[#sound a.${suffix}]`);
      succeeds("run", "a.gp", "--fast", "--duration", "1900", "--record", "b.mkv");
      const flash = 20 * ffmpeg("-i b.mkv -s 1x1 -pix_fmt gray -f rawvideo -").findIndex((value) => value > 128);
      const tone = ffmpeg("-i b.mkv -ac 1 -ar 8000 -f u8 -").findIndex((value) => value > 150) / 8;
      expect(furthest([flash, tone], [1500, 1500]), `${flash} ${tone}`).toBeLessThan(60);
    });
  });

  test.each(cases(["mkv"], ["mp4"]))("what an edit list hides stays hidden in %s", (suffix) => {
    const { ffmpeg, quietly, frameTimes } = movieTools(env);
    const flash = "color=black:32x32:r=10:d=2,drawbox=t=fill:c=white:enable='lt(t,0.8)'";
    ffmpeg(`-f lavfi -i ${flash} -f lavfi -i aevalsrc='0.5*lt(t,0.8)*sin(3000*t)':d=2 -g 99 -sc_threshold 0 whole.mp4`);
    ffmpeg("-ss 1 -i whole.mp4 -c copy a.mp4");
    quietly("apply", SAME, "a.mp4", `b.${suffix}`);
    const [frames, samples] = ["-s 1x1 -pix_fmt gray -f rawvideo", "-ar 8000 -f u8"].map((how) =>
      ffmpeg(`-i b.${suffix} ${how} -`),
    );
    expect([Math.max(...frames) < 30, Math.max(...samples) < 135, Math.round(samples.length / 800)]).toEqual([
      true,
      true,
      10,
    ]);
    expect(frameTimes(`b.${suffix}`).map((time) => Math.round(time / 100))).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  test.each(cases(["mkv"], ["mp4"]))("a cover, a sphere and stereo are kept from an MKV to an %s", (suffix) => {
    const { run, ffmpeg, quietly, probe } = movieTools(env);
    ffmpeg("-f lavfi -i color=green:s=16x16 -frames 1 cover.jpg");
    ffmpeg(`${PICTURE} -f lavfi -i sine=d=0.4 -c:a aac -attach cover.jpg -metadata:s:t mimetype=image/jpeg a.mkv`);
    run(
      "mkvpropedit",
      "a.mkv",
      "-e",
      "track:1",
      ["stereo-mode=3", "projection-type=1", "projection-pose-yaw=90"].map((each) => ["-s", each]),
    );
    quietly("apply", SAME, "a.mkv", `b.${suffix}`);
    const { streams } = probe(`b.${suffix}`);
    expect(streams.map(({ codec_name, disposition }) => `${codec_name} ${disposition.attached_pic}`)).toEqual([
      "h264 0",
      "aac 0",
      "mjpeg 1",
    ]);
    expect(streams[0].side_data_list).toEqual(
      expect.arrayContaining(
        [{ type: "top and bottom" }, { projection: "equirectangular", yaw: 90 }].map((each) =>
          expect.objectContaining(each),
        ),
      ),
    );
  });

  test.each(cases(["mov"], ["mp4", "mkv"]))("public metadata of an %s has no position or serial number", (suffix) => {
    const { cwd, ffmpeg, quietly } = movieTools(env);
    const secrets = {
      location: "+48.8577+002.2950/",
      "com.apple.quicktime.location.ISO6709": "+48.8577+002.2950/",
      camera_serial_number: "SN4711",
      camera_owner: "Someone",
    };
    const tags = Object.entries({ ...secrets, copyright: "Shop", creation_time: "2020-05-01T10:00:00Z" });
    ffmpeg(
      `${PICTURE} -movflags use_metadata_tags ${tags.map((pair) => `-metadata ${pair.join("=")}`).join(" ")} a.${suffix}`,
    );
    const found = (...args) => {
      quietly("apply", ...args, `a.${suffix}`, `b.${suffix}`);
      const text = readFileSync(join(cwd, `b.${suffix}`), "latin1") + ffmpeg(`-i b.${suffix} -f ffmetadata -`);
      return ["48.857", "SN4711", "Someone", "Shop"].filter((each) => text.includes(each));
    };
    expect(found(SAME)).toEqual(["48.857", "SN4711", "Someone", "Shop"]);
    expect(found("thumbnail")).toEqual(["Shop"]);
    expect(found(SAME, "--strip")).toEqual([]);
  });
});
