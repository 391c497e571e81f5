import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { collectFlowGarbage, FlowReader, FlowWriter, flowIndexAt, flowTimeOf } from "../../formats/grains/index.ts";
import { folderWith } from "../support/command.js";
import { FLOW_ID, linesOf, PATIENTLY, SOURCE_ID, startScript } from "./support.js";

const FLOW = { id: FLOW_ID, grain_rate: 25 };
const NOW = { timeout: 0 };
const HISTORY = "urn:x-mxl:option:history_duration/v1.0";

function closing(resource) {
  onTestFinished(() => resource.close());
  return resource;
}

const writerIn = (domain, changes, options) => closing(new FlowWriter(domain, { ...FLOW, ...changes }, options));
const readerIn = (domain, options) => closing(new FlowReader(domain, FLOW_ID, options));

function pair() {
  const domain = folderWith();
  return { domain, writer: writerIn(domain), reader: readerIn(domain) };
}

function put(writer, index, value = index, size = undefined) {
  const grain = writer.open(index);
  grain.data.fill(value);
  grain.commit(size);
  return grain;
}

const brief = ({ status, index, data }) => (status === "OK" ? `${index}: ${data.length} of ${data[0]}` : status);
const withCode = (code) => expect.objectContaining({ name: "FlowError", code });

describe("a flow", () => {
  test("has indices that are nearest to their times", () => {
    const rate = "30000/1001";
    expect([1, 2, 53_000_000_002].map((index) => String(flowTimeOf(rate, index)))).toEqual([
      "0:33366667",
      "0:66733333",
      "1768433333:400066667",
    ]);
    expect(["0:16683333", "0:16683334", "1768433333:400066667"].map((time) => flowIndexAt(rate, time))).toEqual([
      0, 1, 53_000_000_002,
    ]);
  });

  test("has its files and sizes from its definition and its domain", () => {
    const domain = folderWith();
    const video = { media_type: "video/v210", frame_width: 1920, frame_height: 1080 };
    const writer = writerIn(domain, video);
    const folder = join(domain, `${FLOW_ID}.mxl-flow`);
    expect([readdirSync(folder), readdirSync(join(folder, "grains")).at(-1)]).toEqual([
      ["access", "data", "flow_def.json", "grains"],
      "data.4",
    ]);
    expect(JSON.parse(readFileSync(join(folder, "flow_def.json")))).toMatchObject({
      format: "urn:x-nmos:format:video",
      grain_rate: { numerator: 25, denominator: 1 },
    });
    const fields = writerIn(domain, {
      ...video,
      id: "fields",
      media_type: "video/v210a",
      frame_height: 4,
      interlace_mode: "interlaced_tff",
    });
    writeFileSync(join(domain, "options.json"), `\ufeff{"${HISTORY}": 1000000000}`);
    const others = [
      writerIn(domain, { id: "../ntsc", grain_rate: "30000/1001" }),
      writerIn(domain, { id: "slow", grain_rate: 1 }),
    ];
    expect([writer, fields, ...others].map(({ grainSize, grainCount }) => [grainSize, grainCount])).toEqual([
      [5120 * 1080, 5],
      [2 * (5120 + 2560), 10],
      [4096, 29],
      [4096, 2],
    ]);
    expect(readdirSync(domain).length).toBe(5);
    writeFileSync(join(domain, "options.json"), `{"${HISTORY}": "long"}`);
    expect(() => writerIn(domain, { id: "other" })).toThrow("expected a whole number of nanoseconds");
  });

  test("gives a partial grain at once, and then waits for more", () => {
    const { writer, reader } = pair();
    const grain = writer.open(7, { note: "é" });
    expect([reader.read(7, NOW), writer.lastReadTime]).toEqual([{ status: "TOO_EARLY", headIndex: -1 }, undefined]);
    grain.data.fill(3);
    grain.commit(100);
    expect(reader.read(7)).toMatchObject({
      committedSize: 100,
      grainSize: 4096,
      headIndex: 7,
      isComplete: false,
      note: "é",
    });
    expect(
      [reader.read(7, { timeout: 5 }), reader.read(7, { size: 100 }), reader.read(7, { size: 101, ...NOW })].map(brief),
    ).toEqual(["TOO_EARLY", "7: 100 of 3", "TOO_EARLY"]);
    grain.commit();
    expect([reader.read(7, { size: Infinity }), reader.read(7)].map(brief)).toEqual(["7: 4096 of 3", "7: 4096 of 3"]);
    expect(String(reader.read(7).timestamp)).toBe("0:280000000");
    expect([writer.lastReadTime, reader.lastWriteTime].map(String)).toEqual(
      Array(2).fill(expect.stringMatching(/^\d{10}:/)),
    );
  });

  test("takes one grain at a time, which can be cancelled or marked invalid", () => {
    const { writer, reader } = pair();
    const grain = put(writer, 0, 1, 10);
    for (const wrong of [() => writer.open(1), () => grain.commit(9), () => grain.commit(5000), () => reader.read(-1)])
      expect(wrong).toThrow(withCode("INVALID_ARG"));
    grain.cancel();
    expect(() => grain.commit()).toThrow(withCode("INVALID_ARG"));
    expect(brief(reader.read(0))).toBe("0: 10 of 1");
    writer.open().invalidate();
    expect(reader.read(1, { size: Infinity })).toMatchObject({ status: "OK", isInvalid: true, committedSize: 0 });
    expect(reader.read(0, { size: Infinity }).status).toBe("TOO_LATE");
  });

  test("never gives an old grain for a new index, or one that is being overwritten", () => {
    const { writer, reader } = pair();
    for (const index of [0, 1, 2, 3, 4]) put(writer, index);
    const [copied, uncopied] = [reader.read(0), reader.read(0, { copy: false })];
    expect(uncopied.isIntact()).toBe(true);
    const grain = writer.open(5);
    grain.data.fill(5);
    expect([brief(copied), copied.isIntact(), brief(uncopied), uncopied.isIntact()]).toEqual([
      "0: 4096 of 0",
      true,
      "0: 4096 of 5",
      false,
    ]);
    expect([0, 5].map((index) => reader.read(index, NOW).status)).toEqual(["TOO_LATE", "TOO_EARLY"]);
    grain.commit(0);
    expect(reader.read(5, NOW).status).toBe("TOO_EARLY");
    grain.commit();
    put(writer, 8);
    expect([2, 3, 4, 6, 7, 8].map((index) => brief(reader.read(index))).join()).toBe(
      "TOO_LATE,TOO_LATE,4: 4096 of 4,TOO_LATE,TOO_LATE,8: 4096 of 8",
    );
    expect([0, 0, 0, 0].map(() => reader.next(NOW).index)).toEqual([4, 5, 8, undefined]);
  });

  test("forgets the run before when its writer goes back, and grows for a larger grain", () => {
    const { writer, reader } = pair();
    for (const index of [100, 101]) put(writer, index);
    expect([reader.next().index, reader.next().index]).toEqual([100, 101]);
    const grain = writer.open(97, { grainSize: 50_000 });
    grain.data.fill(1);
    grain.commit();
    expect(brief(reader.next(NOW))).toBe("97: 50000 of 1");
    put(writer, 99);
    put(writer, 103);
    expect(reader.read(101).status).toBe("TOO_LATE");
  });

  test("goes with its last writer, and its reader goes over to the next", async () => {
    const { domain, writer, reader } = pair();
    const second = writerIn(domain);
    expect(() => writerIn(domain, { grain_rate: 50 })).toThrow("another writer has it open");
    put(writer, 0, 1);
    writer.close();
    put(second, 1, 2);
    expect([collectFlowGarbage(domain), readdirSync(domain).length]).toEqual([[], 1]);
    second.close();
    expect(readdirSync(domain)).toEqual([]);
    expect(() => readerIn(domain)).toThrow(withCode("FLOW_NOT_FOUND"));
    expect([0, 0, 0].map(() => brief(reader.next(NOW)))).toEqual(["0: 4096 of 1", "1: 4096 of 2", "FLOW_INVALID"]);
    const waiting = [reader.nextAsync(), readerIn(domain, { wait: true }).readAsync(0)];
    const third = writerIn(domain, { grain_rate: 50 });
    put(third, 0, 3);
    expect([(await Promise.all(waiting)).map(brief), reader.grainCount]).toEqual([
      ["0: 4096 of 3", "0: 4096 of 3"],
      10,
    ]);
    rmSync(join(domain, `${FLOW_ID}.mxl-flow`), { recursive: true });
    put(writerIn(domain), 0, 4);
    expect(brief(reader.read(0))).toBe("0: 4096 of 4");
    const last = reader.readAsync(1);
    reader.close();
    expect((await last).status).toBe("FLOW_INVALID");
  });

  test("of another program is neither read nor deleted", () => {
    const domain = folderWith({ [`${FLOW_ID}.mxl-flow/data`]: Buffer.alloc(2048) });
    mkdirSync(join(domain, `${SOURCE_ID}.mxl-flow/grains`), { recursive: true });
    for (const open of [readerIn, writerIn])
      expect(() => open(domain)).toThrow("those of the MXL SDK have another layout");
    expect(() => writerIn(domain, { id: SOURCE_ID })).toThrow("is in the way");
    expect([collectFlowGarbage(domain), readdirSync(domain).length]).toEqual([[], 2]);
  });
});

describe("between processes", () => {
  /** Commits a slice of an eighth for each byte of its standard input. */
  const startWriter = (domain, first) =>
    startScript(
      { domain, flow: FLOW, first },
      `const writer = new grains.FlowWriter(domain, flow);
      let [grain, slice] = [undefined, 0];
      say("ready");
      for await (const piece of process.stdin)
        for (const _ of piece) {
          if (slice % 8 === 0) grain = writer.open(first + slice / 8);
          const end = 512 * ((slice++ % 8) + 1);
          grain.data.fill(slice, end - 512, end);
          grain.commit(end);
        }`,
    );
  const startReader = (domain) =>
    startScript(
      { domain, id: FLOW_ID },
      `const reader = new grains.FlowReader(domain, id, { wait: true });
      for (say("ready"); ; ) {
        const { index, headIndex, committedSize, grainSize, data } = reader.next();
        say(index, headIndex, committedSize + "/" + grainSize, data.at(-1));
      }`,
    );
  const hasSaid = (child, line) => vi.waitFor(() => expect(linesOf(child).at(-1)).toBe(line), PATIENTLY);

  async function killed(child) {
    child.kill("SIGKILL");
    await child.exited;
  }

  test("a reader sees each of 8 slices in turn, and killing either leaves the other working", async () => {
    const domain = folderWith();
    let [writer, reader] = [startWriter(domain, 50), startReader(domain)];
    await Promise.all([hasSaid(writer, "ready"), hasSaid(reader, "ready")]);
    for (let slice = 1; slice <= 8; slice++) {
      writer.stdin.write(".");
      await hasSaid(reader, `50 50 ${512 * slice}/4096 ${slice}`);
    }
    expect(linesOf(reader).length).toBe(9);

    await killed(reader);
    writer.stdin.write("...");
    reader = startReader(domain);
    await hasSaid(reader, "51 51 1536/4096 11");

    // It dies halfway through a grain. One successor goes on, and another starts again.
    for (const first of [52, 0]) {
      await killed(writer);
      writer = startWriter(domain, first);
      writer.stdin.write(".");
      await hasSaid(reader, `${first} ${first} 512/4096 1`);
    }

    await killed(writer);
    expect(readerIn(domain).next(NOW).status).toBe("TOO_EARLY");
    expect([collectFlowGarbage(domain), readdirSync(domain)]).toEqual([[FLOW_ID], []]);
    writer = startWriter(domain, 9);
    writer.stdin.write(".");
    await hasSaid(reader, "9 9 512/4096 1");
    writer.stdin.end();
    expect([await writer.exited, readdirSync(domain)]).toEqual([0, []]);
  });

  test("a crashed writer's flow gives way to one of other media", async () => {
    const domain = folderWith();
    const crashed = startWriter(domain, 0);
    await hasSaid(crashed, "ready");
    await killed(crashed);
    expect(writerIn(domain, { grain_rate: 50 }).grainCount).toBe(10);
  });

  test("a reader that a writer keeps lapping gets no torn grain", async () => {
    const domain = folderWith();
    startScript(
      { domain, flow: { ...FLOW, grain_rate: 1 } },
      `const writer = new grains.FlowWriter(domain, flow, { grainSize: 1 << 20 });
      for (let index = 0, end = Date.now() + 60_000; Date.now() < end; index++) {
        const grain = writer.open(index);
        grain.data.fill(index);
        grain.commit();
      }`,
    );
    const reader = readerIn(domain, { wait: true });
    await reader.nextAsync();
    for (let good = 0, late = 0; good < 300 || late === 0; ) {
      const { status, index, data } = reader.read(Math.max(0, reader.headIndex - ((good + late) % 2)));
      if (status === "TOO_LATE") late++;
      else {
        expect(Buffer.alloc(1 << 20, index).equals(data)).toBe(true);
        good++;
      }
    }
  });
});
