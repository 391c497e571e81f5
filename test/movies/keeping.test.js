// What apply keeps of a movie, judged by ffprobe.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { furthest } from "../media/support.js";
import { cases, FFMPEGS, movieTools, SAME } from "../support/ffmpeg.js";

const PICTURE = "-f lavfi -i testsrc=s=64x48:r=10:d=2";
const SOUND = "-f lavfi -i sine=d=2:r=48000";
const COLOUR = ["color_space", "color_primaries", "color_transfer", "color_range"];

const pick = (object, keys) => Object.fromEntries(keys.map((key) => [key, object[key]]));

describe.each(FFMPEGS.versions)("with $name FFmpeg", ({ name, env }) => {
  test.each(cases(["mp4"], ["mkv", "webm"]))("every frame of a variable rate keeps its time in %s", (suffix) => {
    const { ffmpeg, quietly, frameTimes, probe } = movieTools(env);
    ffmpeg(
      `-f lavfi -i testsrc=s=64x48:r=30:d=2 ${SOUND} -vf select=lt(t\\,1)+not(mod(n\\,6)) -vsync vfr -pix_fmt yuv420p a.mp4`,
    );
    quietly("apply", SAME, "a.mp4", `b.${suffix}`);
    const times = frameTimes(`b.${suffix}`);
    expect(
      furthest(
        times.map((time) => time - times[0]),
        frameTimes("a.mp4"),
      ),
    ).toBeLessThanOrEqual(1);
    expect(times[0]).toBeLessThan(30);
    expect(Math.abs(probe(`b.${suffix}`).format.duration - 2)).toBeLessThan(0.1);
  });

  test("interlacing, the matrix, the primaries, the transfer and the range are kept", () => {
    const { ffmpeg, quietly, probe } = movieTools(env);
    const tags = "-colorspace bt470bg -color_primaries bt470bg -color_trc smpte170m -color_range tv";
    ffmpeg(`${PICTURE} -vf setfield=tff -flags +ildct+ilme -pix_fmt yuv420p ${tags} a.mp4`);
    quietly("apply", SAME, "a.mp4", "b.mp4");
    const [before, after] = ["a.mp4", "b.mp4"].map((file) => pick(probe(file).streams[0], [...COLOUR, "field_order"]));
    expect([before.field_order, after]).toEqual(["tt", before]);
  });

  test.each(cases(["bt709"], ["smpte170m"]))("each plane of %s video comes back as it was", (matrix) => {
    const { ffmpeg, quietly } = movieTools(env);
    const bars = `smptebars=s=112x48:d=0.2,format=rgb24,scale=out_color_matrix=${matrix},format=yuv420p`;
    ffmpeg(`-f lavfi -i ${bars} -colorspace ${matrix} -qp 1 a.mp4`);
    quietly("apply", SAME, "a.mp4", "b.mp4", "--quality", "100");
    const [before, after] = ["a.mp4", "b.mp4"].map((file) => ffmpeg(`-i ${file} -f rawvideo -`));
    const total = before.reduce((sum, value, i) => sum + Math.abs(value - after[i]), 0);
    expect([after.length, total / before.length < 1.5]).toEqual([before.length, true]);
  });

  test("untagged HD is taken as BT.709", () => {
    const { ffmpeg, quietly, pixels } = movieTools(env);
    ffmpeg(
      "-f lavfi -i color=0x20c040:s=1280x720:d=0.04,format=rgb24 -vf scale=out_color_matrix=bt709,format=yuv420p a.mp4",
    );
    quietly("apply", SAME, "a.mp4", "a.png");
    expect(furthest([...pixels("a.png").subarray(0, 3)], [32, 192, 64])).toBeLessThan(6);
  });

  test("HDR keeps its tags and 10 bits, or is tone-mapped where they have no place", () => {
    const { ffmpeg, quietly, succeeds, probe, pixels } = movieTools(env);
    const hlg = "zscale=pin=709:tin=709:min=709:rin=tv:p=2020:t=arib-std-b67:m=2020_ncl:r=tv,format=yuv420p10le";
    const source = "color=0xc83c32:s=128x72:d=0.2,format=rgb24,scale=out_color_matrix=bt709,format=yuv420p";
    ffmpeg(
      `-f lavfi -i ${source} -vf ${hlg} -c:v libx265 -color_primaries bt2020 -color_trc arib-std-b67 -colorspace bt2020nc a.mov`,
    );
    quietly("apply", SAME, "a.mov", "b.mov");
    const [before, after] = ["a.mov", "b.mov"].map((file) => pick(probe(file).streams[0], [...COLOUR, "pix_fmt"]));
    expect(after).toEqual(before);
    const signal = (file) => [...ffmpeg(`-i ${file} -frames 1 -s 1x1 -pix_fmt rgb24 -f rawvideo -`)];
    expect(furthest(signal("b.mov"), signal("a.mov"))).toBeLessThan(4);
    succeeds("apply", SAME, "a.mov", "c%d.png");
    expect(furthest([...pixels("c0.png").subarray(0, 3)], [200, 60, 50])).toBeLessThan(35);
  });

  test.each(
    cases(
      [["VP9", "-c:v libvpx-vp9 -pix_fmt yuva420p a.webm", "a.webm"]],
      [["ProRes", "-c:v prores_ks -pix_fmt yuva444p10le a.mov", "a.mov"]],
    ),
  )("the alpha of %s reaches the filter, #in, and an output that can hold it", (_, encoding, file) => {
    const { ffmpeg, convert, succeeds, printed } = movieTools(env);
    convert("-size 64x48 xc:none -fill blue -draw", "rectangle 20,20 40,40", "PNG32:a.png");
    ffmpeg(`-i a.png ${encoding}`);
    succeeds("apply", SAME, file, "b.mov", "--codec", "png");
    const alpha = ffmpeg("-i b.mov -vf alphaextract -pix_fmt gray -f rawvideo -");
    expect(furthest([alpha[0], alpha[30 * 64 + 30]], [0, 255])).toBeLessThan(3);
    expect(printed(`in = [#in ${file}, colorspace rgba] -> [#slice (0 0 3) (1 1 4)] -> [print -n]\nin <- bang`)).toBe(
      "1 1 1 # 0\n",
    );
  });

  test.each(cases(["mp4"], ["mkv"]))("sound, subtitles, chapters, the title and the date are kept in %s", (suffix) => {
    const { cwd, ffmpeg, quietly, probe } = movieTools(env);
    writeFileSync(join(cwd, "a.srt"), "1\n00:00:00,500 --> 00:00:01,500\nHello\n");
    writeFileSync(
      join(cwd, "a.txt"),
      ";FFMETADATA1\ntitle=Lake\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=1000\ntitle=Dawn\n",
    );
    ffmpeg(
      `${PICTURE} ${SOUND} -i a.srt -i a.txt -map_metadata 3 -metadata creation_time=2020-05-01T10:00:00Z -c:a aac a.mkv`,
    );
    quietly("apply", SAME, "a.mkv", `b.${suffix}`);
    const { format, chapters } = probe(`b.${suffix}`);
    expect([format.tags.title, format.tags.creation_time, chapters[0].tags.title]).toEqual([
      "Lake",
      "2020-05-01T10:00:00.000000Z",
      "Dawn",
    ]);
    expect(String(ffmpeg(`-i b.${suffix} -f srt -`))).toContain("Hello");
    const sound = (file) => String(ffmpeg(`-i ${file} -map a -c copy -f md5 -`));
    expect(sound(`b.${suffix}`)).toBe(sound("a.mkv"));
    quietly("apply", SAME, "a.mkv", `mute.${suffix}`, "--mute");
    expect(probe(`mute.${suffix}`).streams.map(({ codec_type }) => codec_type)).not.toContain("audio");
  });

  test.each(cases([["-ac 6 -c:a ac3 a.mp4", "b.webm", 6]], [["-ac 2 -c:a pcm_dvd a.vob", "b.mkv", 2]]))(
    "sound made with %s is encoded for %s",
    (encoding, output, channels) => {
      const { ffmpeg, succeeds, probe } = movieTools(env);
      ffmpeg(`${PICTURE} ${SOUND} ${encoding}`);
      const warnings = succeeds("apply", SAME, encoding.split(" ").at(-1), output);
      // The old build of conda-forge has only FFmpeg's own encoder for Opus, which stops at stereo.
      const isMixedDown = name.startsWith("4.") && channels > 2;
      expect([probe(output).streams[1].channels, warnings.includes("mixed down")]).toEqual([
        isMixedDown ? 2 : channels,
        isMixedDown,
      ]);
    },
  );

  test("a track that cannot be decoded is dropped with a warning", () => {
    const { cwd, ffmpeg, succeeds, probe } = movieTools(env);
    ffmpeg(`${PICTURE} ${SOUND} -map 0 -map 1 -map 1 -c:a:0 aac -c:a:1 pcm_s16le a.mov`);
    writeFileSync(join(cwd, "a.mov"), readFileSync(join(cwd, "a.mov"), "latin1").replace("sowt", "zzzz"), "latin1");
    expect(succeeds("apply", SAME, "a.mov", "b.mp4")).toMatch(/warning: .*(track|sound)/);
    expect(probe("b.mp4").streams.map(({ codec_name }) => codec_name)).toEqual(["h264", "aac"]);
  });

  test.each(cases(["mp4", "ts"], ["mkv", "avi", "webm"]))(
    "a %s that is cut short is an error, unless --keep-going",
    (suffix) => {
      const { cwd, ffmpeg, tries, succeeds, frameTimes } = movieTools(env);
      ffmpeg(
        `-f lavfi -i testsrc=s=128x96:r=25:d=2,noise=alls=40:allf=t -pix_fmt yuv420p -movflags faststart a.${suffix}`,
      );
      const whole = readFileSync(join(cwd, `a.${suffix}`));
      writeFileSync(join(cwd, `a.${suffix}`), whole.subarray(0, Math.floor(whole.length * 0.7)));
      expect([tries("apply", SAME, `a.${suffix}`, "b.mkv").status, existsSync(join(cwd, "b.mkv"))]).toEqual([1, false]);
      expect(succeeds("apply", SAME, `a.${suffix}`, "b.mkv", "--keep-going")).toContain("warning");
      expect(frameTimes("b.mkv").length).toBeGreaterThan(3);
    },
  );
});
