// #in and #out, for gsf and flow.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  AudioGrain,
  dumpGsf,
  EventGrain,
  FlowReader,
  FlowWriter,
  loadGsf,
  VideoGrain,
} from "../../formats/grains/index.ts";
import { Grid, readGrid, showMessage, writeGrid } from "../../index.ts";
import { folderWith, gridpatch, jsonLines, startGridpatch } from "../support/command.js";
import { observed, runText } from "../support/patch.js";
import { FLOW_ID, PATIENTLY, SOURCE_ID, shell } from "./support.js";

const SHOWN = "in -> [print -n]\nin:1 -> [print -n]";

describe("gsf", () => {
  const pixel = (i) =>
    new VideoGrain({
      format: "S16_444_10BIT",
      width: 1,
      height: 1,
      originTimestamp: `${i}:5`,
      data: new Uint8Array(Uint16Array.of([64, 503, 940][i], 512, 512).buffer),
    });
  const sound = AudioGrain.fromGrid(Grid.of([1, 2], [0.5, -0.25], "float32"), {
    format: "FLOAT_PLANES",
    flowId: FLOW_ID,
  });
  const bytes = dumpGsf([
    pixel(0),
    sound,
    pixel(1),
    new EventGrain({ flowId: SOURCE_ID, data: Uint8Array.of(1, 2) }),
    pixel(2),
  ]);
  const reading = (messages, content = bytes) =>
    runText(`in = [#in "${join(folderWith({ "a.bin": content }), "a.bin")}"]\n${SHOWN}\nin <- ${messages}`);

  test("#in gives pictures with their timestamps, seeks and loops", async () => {
    expect(await reading("bang, 2, bang, colorspace yuv, bang, depth 16, colorspace rgb, 1")).toEqual({
      printed: [
        ...["timestamp 0:5", "0", "1 1 3 # 0 0 0", "timestamp 2:5", "2", "1 1 3 # 255 255 255"],
        ...["bang", "timestamp 0:5", "0", "1 1 3 # 0 0 0", "timestamp 1:5", "1", "1 1 3 # 503 512 512"],
        ...["timestamp 1:5", "1", "1 1 3 # 32842 32842 32842"],
      ],
      problems: [],
    });
  });

  test("#in gives sound and other grains in their own types", async () => {
    const { printed, problems } = await reading(
      "cast int16, segment 2, 0, segment 3, 0, segment first, 0, segment 4, 0",
    );
    expect(printed.filter((line) => line.includes("#"))).toEqual(["1 2 f # 0.5 -0.25", "2 b # 1 2", "1 1 3 s # 0 0 0"]);
    expect(problems).toEqual([expect.stringContaining("a.bin has no segment 4; it has 1, 2, 3")]);
  });

  test("#in keeps the whole grains of a cut file readable", async () => {
    const { printed, problems } = await reading("1, bang, 0", dumpGsf([0, 1, 2].map(pixel)).subarray(0, -9));
    expect(printed.filter((line) => line.includes("#"))).toEqual(["1 1 3 # 128 128 128", "1 1 3 # 0 0 0"]);
    expect(problems).toEqual([expect.stringContaining("cut short after 2 whole grains")]);
  });

  async function writing(messages, name = "a.gsf") {
    const folder = folderWith();
    const { problems } = await runText(`[#out "${join(folder, name)}"] <- ${messages}`);
    const files = readdirSync(folder).map((each) => loadGsf(join(folder, each)));
    const describeGrain = ({ format, originTimestamp, syncTimestamp, duration, data }) =>
      `${format} ${originTimestamp} ${syncTimestamp} ${duration} ${[...data]}`;
    return {
      problems,
      counts: files.map(({ segments }) => segments[0].count),
      grains: files.flatMap(({ grains }) => grains.map(describeGrain)),
    };
  }

  test("#out loses nothing by default, and takes format and framerate", async () => {
    expect(
      await writing(
        "1 1 3 # 9, rewind, framerate 29.97, 1 1 3 # 1 2 3, 5 # 0, 1 1 4 # 1 2 3 4, format U8_444, 1 1 # 255, colorspace yuv, 1 1 3 # 7",
      ),
    ).toEqual({
      problems: [expect.stringContaining("expected a picture")],
      counts: [4],
      grains: [
        "U8_444_RGB 0:0 0:0 1001/30000 1,2,3",
        "RGBA 0:33366666 0:33366666 1001/30000 1,2,3,4",
        "U8_444 0:66733333 0:66733333 1001/30000 235,128,128",
        "U8_444 0:100100000 0:100100000 1001/30000 7,7,7",
      ],
    });
  });

  test("#out writes sound, numbered files and gzip, and refuses a wrong format", async () => {
    expect(await writing("format H264, format S16_PLANES, samplerate 8, 2 1 # 1 -1, 1 1 # 3", "%d.gsf.gz")).toEqual({
      problems: [expect.stringContaining("expected a format such as")],
      counts: [-1, -1],
      grains: ["S16_PLANES 0:0 0:0 1/4 1,0,255,255", "S16_PLANES 0:250000000 0:250000000 1/8 3,0"],
    });
  });

  test("apply and the library read and write it, on pipes too", () => {
    const folder = folderWith();
    const picture = Grid.of([40, 30, 3], [1, 2, 3, 200, 100]);
    writeGrid(join(folder, "a.gsf"), picture);
    const { status, stderr } = shell("cat a.gsf a.gsf | gridpatch apply -e '[# + 1]' - - | cat > b.gsf", folder);
    expect([status, stderr, loadGsf(join(folder, "b.gsf")).grains.length]).toEqual([0, "", 2]);
    expect(readGrid(join(folder, "b.gsf")).equals(picture.op("+", 1))).toBe(true);
  });
});

describe("flow", () => {
  /** A patch that asks for one grain after another. */
  function listening(domain, settings = "") {
    const { patch, printed, problems } = observed(
      `in = [#in flow "${domain}" camera${settings}] -> [t b a] -> in\n${SHOWN}\nin <- bang`,
    );
    const controller = new AbortController();
    const finished = patch.run({ signal: controller.signal });
    onTestFinished(async () => {
      controller.abort();
      await finished;
      patch.close();
    });
    const shown = () => printed.filter((line) => !line.startsWith("timestamp"));
    const gives = async (...lines) => {
      await vi.waitFor(() => expect(shown()).toEqual(lines), PATIENTLY);
      printed.length = 0;
    };
    return { gives, problems };
  }

  test("any grid passes between processes as it is, from one writer after another", async () => {
    const domain = join(folderWith(), "studio");
    const cwd = folderWith({
      "in.gp": `in = [#in flow "${domain}" camera] -> t = [t b a] -> in\nt:1 -> [json grid]\nin:1 -> [route bang] -> [json end]\nin <- bang\n[loadbang] -> [json ready]`,
      "out.gp": `[#out flow "${domain}" camera, slices 4] <- 2 float64 # 0.5 -1, 0 3 #, 700 2 int16 # -7, 1 int64 # 9007199254740993\n[metro 1000] <- bang`,
    });
    const reader = startGridpatch(["run", "in.gp"], { cwd });
    const said = () => jsonLines(reader.output.stdout.replace(/[^\n]*$/, ""));
    await vi.waitFor(() => expect(said().length).toBe(1), PATIENTLY);
    const run = [
      { dims: [2], type: "float64", data: [0.5, -1] },
      { dims: [0, 3], type: "int32", data: [] },
      { dims: [700, 2], type: "int16", data: Array(1400).fill(-7) },
      { type: "int64", data: ["9007199254740993"] },
      { tag: "end" },
    ];
    for (const expected of [run, [...run, ...run]]) {
      const writer = startGridpatch(["run", "out.gp"], { cwd });
      await vi.waitFor(() => expect(said().length).toBe(expected.length), PATIENTLY);
      writer.kill("SIGINT");
      await writer.exited;
      await vi.waitFor(() => expect(said().slice(1)).toMatchObject(expected), PATIENTLY);
    }
    reader.kill("SIGINT");
    expect([await reader.exited, readdirSync(domain)]).toEqual([130, []]);
  });

  test("#in gives whole grains, or with partial 1 each new band of rows", async () => {
    const domain = folderWith();
    const [whole, partial] = [listening(domain), listening(domain, ", partial 1")];
    const writer = new FlowWriter(domain, { id: "camera", grain_rate: 25 }, { grainSize: 6 });
    onTestFinished(() => writer.close());
    const grain = writer.open(10, { note: '{"dims": [3, 2], "type": "uint8"}' });
    grain.data.set([1, 2, 3, 4, 5, 6]);
    grain.commit(3);
    await partial.gives("rows 0 1", "0", "1 2 b # 1 2");
    await whole.gives();
    grain.commit();
    await partial.gives("rows 1 3", "0", "2 2 b # 3 4 5 6");
    await whole.gives("0", "3 2 b # 1 2 3 4 5 6");
    writer.open().invalidate();
    writer.open(undefined, { grainSize: 2 }).commit();
    await whole.gives("2", "2 b # 0 0");
    expect([...whole.problems, ...partial.problems].filter((line) => !line.includes("warning"))).toEqual([]);
  });

  test("#out commits in slices, and writes v210 that #in reads as pictures", async () => {
    const domain = folderWith();
    const { gives } = listening(domain, ", cast uint8");
    const { patch, problems } = observed(
      `[inlet] -> [#out flow "${domain}" camera, format v210, slices 3, framerate 50]`,
    );
    onTestFinished(() => patch.close());
    const picture = Grid.of([7, 2, 3], [255, 0, 0, 255, 0, 0, 9, 9, 9, 9, 9, 9]);
    patch.send(0, picture);
    await gives("0", showMessage(picture.cast("uint8")));
    const reader = new FlowReader(domain, "camera");
    onTestFinished(() => reader.close());
    expect([reader.definition, reader.next().grainSize, problems]).toMatchObject([
      { media_type: "video/v210", frame_height: 7, grain_rate: { numerator: 50 } },
      7 * 128,
      [],
    ]);
    const commits = readFileSync(join(domain, `${reader.definition.id}.mxl-flow/data`)).readInt32LE(12);
    expect(commits).toBe(3);
  });

  test("says what it needs", () => {
    const cwd = folderWith({ "a.gp": "[#in flow domain]\n[#out flow domain camera] <- 1 # 1" });
    writeFileSync(join(cwd, "domain"), "");
    expect(gridpatch(["run", "a.gp"], { cwd }).stderr).toMatch(/expected flow DOMAIN ID.*the domain is not a folder/s);
    expect(gridpatch(["run", "a.gp"], { cwd, env: { GRIDPATCH_NATIVE: "0" } }).stderr).toContain(
      "flows need the native addon",
    );
  });
});
