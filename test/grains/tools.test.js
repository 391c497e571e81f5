// The gsf commands, on what FFmpeg makes.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { dumpGsf, loadGsf } from "../../formats/grains/index.ts";
import { folderWith, gridpatch, ROOT, startGridpatch } from "../support/command.js";
import { counting, everyKind, FLOW_ID, ffmpeg, PATIENTLY, SOURCE_ID, shell, smallVideo } from "./support.js";

/** Wraps bytes from a pipe, and gives the grains, which must hold those very bytes. */
function wrapped(tool, input, flags) {
  const { status, stdout, stderr } = gridpatch(["gsf", tool, "-", "-", "-q", ...flags.split(" ")], {
    input,
    encoding: "buffer",
  });
  expect(status, String(stderr)).toBe(0);
  const { grains } = loadGsf(stdout);
  expect(Buffer.concat(grains.map(({ data }) => data)).equals(input)).toBe(true);
  return { grains, warnings: String(stderr) };
}

const times = (grains) => grains.map(({ originTimestamp }) => String(originTimestamp));

describe("raw media", () => {
  test.each([
    ["video", "testsrc2=size=1920x1080 -frames:v 3 -pix_fmt yuv422p10le -f rawvideo", "", 3, "[0:0_0:80000000]"],
    [
      "audio",
      "sine=duration=0.5:sample_rate=48000 -ac 2 -f s16le",
      "--format S16_INTERLEAVED",
      13,
      "[0:0_0:499979166]",
    ],
  ])("FFmpeg's %s comes out of wrap, probe and extract byte for byte", (kind, source, flags, count, timerange) => {
    const { status, stdout, stderr } = shell(
      `mkfifo branch; gridpatch gsf probe - < branch &
      ffmpeg -v error -f lavfi -i ${source} - | tee raw | gridpatch gsf wrap-${kind} - - ${flags} |
        tee branch | gridpatch gsf extract - - | cat > again && wait $! && cmp raw again`,
      folderWith(),
    );
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout).segments[1]).toMatchObject({ count: -1, grains_found: count, timerange });
    expect(stderr.match(/^grain \d+ at \d+:\d+: \d+ bytes$/gm).length).toBe(2 * count);
  });

  test("the original names work on files, with the original flags", () => {
    const folder = folderWith({ "in.raw": Buffer.from([0x1f, 0x8b, 8, ...counting(33)]) });
    const tool = (name) => `"$NODE" "${join(ROOT, "dist", name)}.cjs"`;
    const ids = `--flow-id ${FLOW_ID.toUpperCase()} --source-id ${SOURCE_ID}`;
    const { status, stdout } = shell(
      `${tool("wrap_video_in_gsf")} in.raw v.gsf --size 4x2 --format U8_420 --rate 50 --start-ts 10:1 ${ids} &&
      ${tool("wrap_audio_in_gsf")} in.raw - --channels 3 --samples-per-grain 2 --sample-rate 8000 > a.gsf &&
      ${tool("extract_gsf_essence")} v.gsf out.raw --only-id 1 && cmp in.raw out.raw &&
      ${tool("extract_from_gsf")} v.gsf same.raw && cmp in.raw same.raw && ${tool("gsf_probe")} -a v.gsf`,
      folder,
    );
    expect(status).toBe(0);
    expect(JSON.parse(stdout).segments[1]).toMatchObject({
      id: FLOW_ID,
      count: 3,
      grain_timestamps: ["10:20000000", "10:40000000", "10:60000000"].map((time) => ({
        origin_timestamp: time,
        sync_timestamp: time,
      })),
      grain_data: { source_id: SOURCE_ID, rate: { numerator: 50 }, cog_frame: { format: 0x2003, layout: 0xfffffffe } },
    });
    const [sound] = loadGsf(join(folder, "a.gsf")).segments;
    expect([sound.count, sound.grains[2]]).toMatchObject([3, { format: "S16_PLANES", rate: { numerator: 4000 } }]);
    expect([sound.grains[2].originTimestamp, sound.grains[2].syncTimestamp].map(String)).toEqual([
      "0:500000",
      "0:500000",
    ]);
  });

  test("a short last chunk is kept, with a warning if it is no whole frame or sample", () => {
    const video = wrapped("wrap-video", Buffer.from(counting(30)), "--size 4x2 --format u8_420 --rate 29.97");
    expect(times(video.grains)).toEqual(["0:0", "0:33366666", "0:66733333"]);
    expect(video.warnings).toContain("the last frame has only 6 of 12 bytes");
    const audio = wrapped("wrap-audio", Buffer.from(counting(21)), "--samples-per-grain 4");
    expect(audio.grains.map(({ samples, duration }) => `${samples} ${duration}`)).toEqual(["4 1/12000", "1 1/48000"]);
    expect(audio.warnings).toContain("the last sample is incomplete, at 1 byte");
  });

  test("Ctrl-C finishes the file", async () => {
    const folder = folderWith();
    const child = startGridpatch(["gsf", "wrap-audio", "/dev/zero", "a.gsf", "--samples-per-grain", "1"], {
      cwd: folder,
    });
    await vi.waitFor(() => expect(child.output.stderr).toContain("grain 2 at"), PATIENTLY);
    child.kill("SIGINT");
    expect([await child.exited, readdirSync(folder)]).toEqual([130, ["a.gsf"]]);
    expect(loadGsf(join(folder, "a.gsf")).grains.length).toBeGreaterThan(2);
  });
});

describe("coded media", () => {
  const h264 = (flags) =>
    ffmpeg(`-f lavfi -i testsrc2=size=180x100:rate=30000/1001 -frames:v 12 -c:v libx264 ${flags} -f h264 -`);

  function packetsOf(bytes) {
    const { stdout } = shell(
      "ffprobe -v error -show_entries packet=size,flags -of csv=p=0 in",
      folderWith({ in: bytes }),
    );
    return stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => [Number.parseInt(line, 10), line.includes("K")]);
  }

  test.each([
    "-g 5 -profile:v baseline -x264-params slices=3:aud=1",
    "-g 5 -bf 2 -x264-params open-gop=1:cqm=jvt -aspect 7:3 -color_primaries bt709",
    "-pix_fmt yuv422p10le -flags +ildct -g 1",
    "-pix_fmt yuv444p -qp 0",
  ])("H.264 with %s splits where FFmpeg splits it", (flags) => {
    const stream = h264(flags);
    const { grains } = wrapped("wrap-video", stream, "--format H264");
    expect(grains.map(({ data, isKeyFrame }) => [data.length, isKeyFrame])).toEqual(packetsOf(stream));
    expect(times(grains).at(-1)).toBe("0:367033333");
    for (const { data, unitOffsets, ...grain } of grains) {
      expect(grain).toMatchObject({ originWidth: 180, originHeight: 100, codedWidth: 192, temporalOffset: null });
      const starts = [
        ...Buffer.from(data)
          .toString("latin1")
          .matchAll(/\0?\0\0./gs),
      ].filter(([code]) => code.endsWith("\x01"));
      expect(unitOffsets).toEqual(starts.map(({ index }) => index));
    }
  });

  test("two fields of H.264 make one grain, and --rate stands in for a stream without timing", () => {
    const unit = (header, bits) => [
      0,
      0,
      0,
      1,
      header,
      ...`${bits.replaceAll(" ", "")}1`.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2)),
    ];
    // Main profile, one macroblock a field, and 4 bits for the number of a frame.
    const parameters = [...unit(0x67, "01001101 00000000 00011110 1 1 011 010 0 1 1 0 0 1 0 0"), ...unit(0x68, "1 1")];
    const field = (header, number, isBottom) => unit(header, `1 011 1 ${number} 1 ${isBottom}`);
    const stream = Buffer.from([
      ...parameters,
      ...field(0x65, "0000", 0),
      ...field(0x41, "0000", 1),
      ...field(0x41, "0001", 0),
      ...field(0x41, "0010", 0),
      ...field(0x41, "0010", 1),
    ]);
    const { grains } = wrapped("wrap-video", stream, "--format AVCI --rate 50");
    expect(grains.map(({ unitOffsets, isKeyFrame }) => [unitOffsets.length, isKeyFrame])).toEqual([
      [4, true],
      [1, false],
      [2, false],
    ]);
    expect([grains[0].originWidth, grains[0].originHeight, times(grains)[1]]).toEqual([16, 32, "0:20000000"]);
    const cwd = folderWith({ cut: Buffer.concat([stream, Buffer.from([0, 0, 1, 0x41])]) });
    const { stderr } = gridpatch("gsf wrap-video cut out -q --format H264".split(" "), { cwd });
    expect([stderr, loadGsf(join(cwd, "out")).grains.length]).toEqual([
      expect.stringContaining("after 3 whole frames"),
      3,
    ]);
  });

  test("AAC gives a grain for each ADTS frame, and a cut keeps the whole ones", () => {
    const stream = ffmpeg("-f lavfi -i sine=duration=0.2:sample_rate=44100 -ac 6 -c:a aac -f adts -");
    const { grains } = wrapped("wrap-audio", stream, "--format AAC");
    expect(grains.map(({ data }) => data.length)).toEqual(packetsOf(stream).map(([size]) => size));
    expect([grains[1], times(grains)[1]]).toMatchObject([
      { channels: 6, samples: 1024, sampleRate: 44100 },
      "0:23219954",
    ]);
    const tag = Buffer.from("ID3\x04\0\0\0\0\0\x02ab");
    const cwd = folderWith({ "cut.aac": Buffer.concat([tag, stream.subarray(0, -1)]) });
    const { status, stderr } = gridpatch(
      "gsf wrap-audio cut.aac a.gsf -q --format aac --samples-per-grain 2048".split(" "),
      { cwd },
    );
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining(`after ${grains.length - 1} whole frames, it is cut short`),
    ]);
    expect(loadGsf(join(cwd, "a.gsf")).grains.map(({ samples }) => samples)).toEqual(
      Array(grains.length - 1).fill(2048),
    );
  });
});

describe("probe, extract and compare", () => {
  const [first, second] = [0, 1].map((i) => smallVideo({ data: counting(12, i), originTimestamp: `${i}:0` }));
  const files = () => {
    const a = dumpGsf([first, second]);
    const later = [first, second].map(({ data }, i) =>
      smallVideo({ data: data.with(0, 9), originTimestamp: `${i + 2}:0` }),
    );
    const mixed = dumpGsf([first, smallVideo({ flowId: SOURCE_ID, data: counting(2) })]);
    return folderWith({
      a,
      later: dumpGsf(later),
      cut: a.subarray(0, -10),
      mixed,
      kinds: dumpGsf(everyKind()),
      text: "plain words",
    });
  };
  const run = (line, cwd = files()) => gridpatch(["gsf", ...line.split(" ")], { cwd });

  test("the probe lists every kind of grain", () => {
    const { grain_data } = JSON.parse(run("probe -g kinds").stdout).segments[1];
    expect(grain_data).toMatchObject([
      { grain_type: "video", timelabels: [{ timecode: { frames_since_midnight: 7, drop_frame: true } }] },
      { cog_coded_frame: { format: 0x204, is_key_frame: true, temporal_offset: -2, unit_offsets: [0, 3] } },
      { cog_audio: { format: 5, channels: 3, samples: 2, sample_rate: 48000 } },
      { cog_coded_audio: { priming: 2, remainder: 1 } },
      { event_payload: { topic: "/é" } },
      { grain_type: "empty" },
    ]);
  });

  test("a cut file gives its whole grains, and then the error", () => {
    const cwd = files();
    const [probed, extracted] = [run("probe cut", cwd), run("extract -q cut out", cwd)];
    for (const { status, stderr } of [probed, extracted])
      expect([status, stderr]).toEqual([1, "gridpatch: cannot read cut: it is cut short after 1 whole grain\n"]);
    expect([JSON.parse(probed.stdout).segments[1].grains_found, [...readFileSync(join(cwd, "out"))]]).toEqual([
      1,
      [...first.data],
    ]);
    expect(run("extract mixed - --only-id 2", cwd).stdout).toBe("\0\x07");
  });

  test("compare says where files differ, and takes the library's options", () => {
    const cwd = files();
    expect(run("compare a a", cwd)).toMatchObject({ status: 0, stdout: "✅ a and a: 2 grains in each\n" });
    expect(run("compare a later", cwd)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("    ❌ origin_timestamp: 0:0 ≠ 2:0\n"),
    });
    const allowing = "compare a later --expect origin_timestamp==-2:0 --exclude sync_timestamp,flow_id";
    expect(
      ["--psnr 38", "--psnr 39,,0", "--only-metadata"].map((flags) => run(`${allowing} ${flags}`, cwd).status),
    ).toEqual([0, 1, 0]);
  });

  test.each([
    ["probe text", 1, "cannot read text: it is not GSF"],
    ["extract none out", 1, "cannot read none: no such file"],
    ["extract a out --only-id 3", 1, "a has no segment 3; it has 1"],
    ["extract a nowhere/out", 1, "there is no folder nowhere"],
    ["wrap-video . out", 1, "cannot read .: it is a folder"],
    ["wrap-video text out --format H264", 1, "does not start as an H.264 byte stream"],
    ["wrap-audio text out --format AAC", 1, "there is no ADTS frame at byte 0"],
    ["wrap-video a out --format U8_42", 2, "did you mean"],
    ["wrap-video a out --format VP8", 2, "cannot wrap VP8"],
    ["wrap-video a out --size 1920", 2, "Expected WIDTHxHEIGHT"],
    ["wrap-video a out --size 99999x99999", 2, "limit of 4 GiB"],
    ["wrap-video a out --rate 0", 2, "expected a rate"],
    ["wrap-audio a out --flow-id 1", 2, "expected a UUID for --flow-id"],
    ["wrap-audio a out --start-ts soon", 2, "expected a timestamp"],
    ["compare a a --psnr high", 2, "expected decibels"],
    ["compare a a --exclude with", 2, "did you mean width?"],
  ])("%s is refused, and writes nothing", (line, status, message) => {
    const cwd = files();
    expect(run(line, cwd)).toMatchObject({ status, stderr: expect.stringContaining(message) });
    expect(existsSync(join(cwd, "out"))).toBe(false);
  });
});
