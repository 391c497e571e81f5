import { closeSync, openSync, readdirSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  CodedVideoGrain,
  compareSequences,
  dumpGsf,
  EmptyGrain,
  EventGrain,
  GsfError,
  GsfReader,
  GsfWriter,
  loadGsf,
  readGsfStream,
  saveGsf,
} from "../../formats/grains/index.ts";
import { PatchError } from "../../index.ts";
import { folderWith } from "../support/command.js";
import { block, counting, everyKind, FLOW_ID, SOURCE_ID, smallVideo, startScript } from "./support.js";

const stored = (grains) => grains.map((grain) => ({ ...grain, creationTimestamp: 0, data: [...grain.data] }));
const three = () => [0, 1, 2].map((i) => smallVideo({ data: counting(12, i) }));

function faultIn(source) {
  try {
    loadGsf(source);
  } catch (error) {
    return error;
  }
}

async function streamed(bytes, size, options) {
  const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
    bytes.subarray(i * size, (i + 1) * size),
  );
  const grains = [];
  for await (const { grain } of readGsfStream(Readable.from(pieces), options)) grains.push(grain);
  return grains;
}

const START = Buffer.from("SSBBgrsg\x09\0\0\0");
const HEAD = block("head", Buffer.alloc(23));
const HEADER_FIELDS = Buffer.alloc(70);
const handMade = (...blocks) => Buffer.concat([START, HEAD, ...blocks]);

describe("a round trip", () => {
  test.each([7, 8, 9])("keeps every kind of grain in version %i", (version) => {
    const file = loadGsf(dumpGsf(everyKind(), { version }));
    expect(stored(file.grains)).toEqual(stored(everyKind()));
    expect([file.version, file.segments[0].localId, file.segments[0].count]).toEqual([version, 1, 6]);
  });

  test("keeps the head, with its tags in order", () => {
    const flow = { sourceId: SOURCE_ID, flowId: FLOW_ID, format: "urn:x-nmos:format:video", data: '{"é": 1}' };
    const tags = Object.entries({ b: "1", a: "" }).concat([["b", "✓"]]);
    const segments = [{ localId: 1, id: SOURCE_ID, tags, flow, grains: [] }];
    const head = { id: FLOW_ID, created: new Date("0099-02-28T01:02:03Z"), tags, segments };
    expect(loadGsf(dumpGsf(head))).toMatchObject(head);
    expect(loadGsf(dumpGsf([], { created: null })).created).toBe(null);
  });

  test("keeps what is unknown, negative or not JSON, where the version can", () => {
    const coded = new CodedVideoGrain({ format: 0x299, layout: 77, originTimestamp: "-0:40000000" });
    const grains = [coded, new EventGrain({ data: counting(3) }), new EventGrain({ data: Buffer.from("{ }") })];
    expect(stored(loadGsf(dumpGsf(grains)).grains)).toEqual(stored(grains));
    expect(coded).toMatchObject({ format: "0x299", isKeyFrame: null, temporalOffset: null });
    expect(loadGsf(dumpGsf(grains, { version: 8 })).grains[0]).toMatchObject({ isKeyFrame: false, temporalOffset: 0 });
    expect(() => dumpGsf(grains, { version: 7 })).toThrow("GSF 7 cannot hold the negative timestamp -0:40000000");
  });

  test("gives each flow a segment", () => {
    const [a, b] = [smallVideo(), smallVideo({ flowId: SOURCE_ID })];
    expect(loadGsf(dumpGsf([a, b, a])).entries.map(({ localId }) => localId)).toEqual([1, 1, 2]);
  });
});

describe("reading", () => {
  test("skips unknown blocks at every level, and surplus bytes", () => {
    const [unknown, tiny] = [block("what", "ever"), Buffer.from("fill\x03\0\0\0")];
    const header = block("gbhd", HEADER_FIELDS, unknown, block("aghd", [2, 0, 0, 0, 1], Buffer.alloc(20)), tiny);
    const grain = block("grai", [5, 0], unknown, block("grdt", [1, 2]), tiny, header);
    const head = block("head", Buffer.alloc(23), unknown, block("tag ", [1, 0, 97, 0, 0, 9, 9]));
    const file = loadGsf(Buffer.concat([Buffer.from("SSBBgrsg\x09\0\x07\0"), unknown, head, tiny, grain, unknown]));
    expect(file).toMatchObject({ minorVersion: 7, created: null, tags: [["a", ""]], segments: [{ localId: 5 }] });
    expect(file.grains).toMatchObject([{ format: "S16_INTERLEAVED", channels: 1, data: Uint8Array.of(1, 2) }]);
  });

  test("goes on after a terminator, and into a joined file of another version", () => {
    const bare = block("grai", [1, 0], block("gbhd", HEADER_FIELDS));
    const file = loadGsf(Buffer.concat([dumpGsf(three()), bare, dumpGsf(three(), { version: 7 })]));
    expect(file.entries.map(({ head }) => head.version)).toEqual([9, 9, 9, 9, 7, 7, 7]);
    expect(file.segments[0].grains.map(({ data }) => data.length)).toEqual([12, 12, 12, 0, 12, 12, 12]);
  });

  test.each([
    ["it is empty", Buffer.alloc(0)],
    ["it is not GSF", Buffer.from("P6 1 1 255 abc")],
    ["expected GSF version 7, 8 or 9, got 10", Buffer.from("SSBBgrsg\x0a\0\0\0")],
    ["it has no head before its grains", Buffer.concat([START, block("grai", [1, 0])])],
    ['a grain has no "gbhd" block', handMade(block("grai", [1, 0]))],
    ['a "grai" block is too short', handMade(block("grai"))],
    ['a "gbhd" block is too short', handMade(block("grai", [1, 0], block("gbhd", [1])))],
    ['a "gbhd" block ends in 3 bytes', handMade(block("grai", [1, 0], block("gbhd", HEADER_FIELDS, "abc")))],
    ['a "grai" block ends in 7 bytes', handMade(block("grai", [1, 0], block("gbhd", HEADER_FIELDS), "1234567"))],
    ['a "grdt" block claims 9 bytes', handMade(block("grai", [1, 0], "grdt\x09\0\0\0"))],
  ])("refuses with: %s", (message, bytes) => {
    expect(() => loadGsf(bytes)).toThrow(message);
  });

  test("a cut at any byte says how many grains were whole, and keeps them", async () => {
    const bytes = dumpGsf(three());
    const [first, size] = [bytes.indexOf("grai"), (bytes.length - 8 - bytes.indexOf("grai")) / 3];
    for (let length = 1; length < bytes.length; length++) {
      const [cut, whole] = [bytes.subarray(0, length), Math.max(0, Math.floor((length - first) / size))];
      const error = faultIn(cut);
      // The terminator is optional.
      if (length === bytes.length - 8) expect(error).toBe(undefined);
      else {
        expect(error).toMatchObject({ name: "GsfError", isTruncated: true, wholeGrains: whole });
        expect(error.message).toMatch(new RegExp(`cut short.* after ${whole} whole grain`));
        expect(stored(error.partial?.grains ?? [])).toEqual(stored(three().slice(0, whole)));
        await expect(streamed(cut, 50)).rejects.toMatchObject({ isTruncated: true, wholeGrains: whole });
      }
    }
  });

  test("streams from a file or gzip, with data that is its own, reused or skipped", () => {
    const grains = [0, 1, 2].map((i) => smallVideo({ data: counting(100_000, i), originTimestamp: `${i}:0` }));
    const folder = folderWith({ "a.gsf": dumpGsf(grains), "a.gsf.gz": gzipSync(dumpGsf(grains)) });
    for (const path of ["a.gsf", "a.gsf.gz"].map((name) => join(folder, name))) {
      expect(compareSequences([...new GsfReader(path)], grains).matches).toBe(true);
      expect(compareSequences(new GsfReader(path, { data: "reuse" }), grains).matches).toBe(true);
      const skipped = [...new GsfReader(path, { data: "skip" })];
      expect(skipped.map(({ grain }) => `${grain.originTimestamp} ${grain.data.length}`)).toEqual([
        "0:0 0",
        "1:0 0",
        "2:0 0",
      ]);
      expect([...new GsfReader(path, { localIds: [2] })]).toEqual([]);
    }
    expect(() => new GsfReader(join(folder, "b.gsf"))).toThrow(/cannot read .*b\.gsf: no such file/);
  });

  test.each([1, 7, 10_000])("reads a stream that comes in pieces of %i", async (size) => {
    const bytes = Buffer.concat([dumpGsf(everyKind()), dumpGsf([smallVideo(), new EmptyGrain()], { version: 7 })]);
    expect(stored(await streamed(bytes, size))).toEqual(stored(loadGsf(bytes).grains));
    expect(await streamed(bytes, size, { localIds: [2] })).toMatchObject([{ type: "empty" }]);
    await expect(streamed(Buffer.from("something else"), size)).rejects.toThrow("it is not GSF");
  });
});

describe("the progressive writer", () => {
  function writeTo(target) {
    const writer = new GsfWriter(target, { segments: [{}, { localId: 1 }] });
    for (const localId of [2, 1, 2]) writer.write(smallVideo(), localId);
    writer.close();
  }
  const countsIn = (source) =>
    loadGsf(source).segments.map(({ localId, count, grains }) => [localId, count, grains.length]);
  const [patched, unknown] = [
    [2, 1],
    [-1, -1],
  ].map(([a, b]) => [
    [2, a, 2],
    [1, b, 1],
  ]);

  test("patches counts where it can seek, and leaves −1 where it cannot", () => {
    const folder = folderWith({ appended: dumpGsf([]) });
    const at = (name) => join(folder, name);
    writeTo(at("plain.gsf"));
    writeTo(at("packed.gsf.gz"));
    const pieces = [];
    writeTo({ write: (piece) => pieces.push(piece) });
    const [after, appended] = [openSync(at("after"), "w"), openSync(at("appended"), "a")];
    writeSync(after, "abc");
    [after, appended].forEach(writeTo);
    [after, appended].forEach(closeSync);
    expect([at("plain.gsf"), readFileSync(at("after")).subarray(3)].map(countsIn)).toEqual([patched, patched]);
    expect([at("packed.gsf.gz"), Buffer.concat(pieces), at("appended")].map(countsIn)).toEqual([
      unknown,
      unknown,
      unknown,
    ]);
    expect(readFileSync(at("appended")).length).toBe(dumpGsf([]).length + Buffer.concat(pieces).length);
  });

  test("refuses what GSF cannot hold, and loses nothing", () => {
    const folder = folderWith({ "a.gsf": "before" });
    const path = join(folder, "a.gsf");
    const labelled = smallVideo({ timelabels: [{ tag: "é".repeat(9), count: 0, rate: 25 }] });
    expect(() => saveGsf(path, [smallVideo(), labelled])).toThrow("GSF has room for 16 bytes");
    expect([readdirSync(folder), readFileSync(path, "utf8")]).toEqual([["a.gsf"], "before"]);
    const writer = new GsfWriter(path);
    expect(() => writer.write(smallVideo(), 3)).toThrow("there is no segment 3; the head declares 1");
    expect(() => writer.write(labelled)).toThrow(PatchError);
    writer.write(smallVideo());
    writer.close();
    expect(countsIn(path)).toEqual([[1, 1, 1]]);
    expect(() => writer.write(smallVideo())).toThrow("it is closed");
    expect(() => new GsfWriter(path, { segments: [{ localId: 4 }, { localId: 4 }] })).toThrow("one local id");
  });
});

describe("damaged bytes", () => {
  const files = [7, 8, 9].map((version) => dumpGsf(everyKind(), { version, id: FLOW_ID, tags: [["a", "b"]] }));
  const word = fc.oneof(fc.constantFrom(0, 1, 7, 8, 9, 2 ** 31 - 1, 2 ** 32 - 1), fc.nat(300), fc.nat(2 ** 32 - 1));
  const edit = fc.tuple(fc.constantFrom("byte", "word", "drop"), fc.nat(), word);

  function mutated(original, edits) {
    let bytes = Buffer.from(original);
    for (const [kind, place, value] of edits) {
      const at = place % (bytes.length - 3);
      if (kind === "byte") bytes[at] = value;
      else if (kind === "word") bytes.writeUInt32LE(value, at);
      else bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + (value % 20))]);
    }
    return bytes;
  }

  function cleanly(action) {
    try {
      action();
    } catch (error) {
      if (!(error instanceof PatchError)) throw error;
      if (error instanceof GsfError && !(error.cause instanceof PatchError)) throw error.cause;
    }
  }

  test("give a clean error or a result, which can be used and written", () => {
    const outcomes = { results: 0, errors: 0 };
    const property = fc.property(
      fc.constantFrom(...files),
      fc.array(edit, { minLength: 1, maxLength: 4 }),
      (file, edits) => {
        const bytes = mutated(file, edits);
        outcomes[faultIn(bytes) ? "errors" : "results"]++;
        cleanly(() => {
          const loaded = loadGsf(bytes);
          expect(loaded.grains.reduce((total, { data }) => total + data.length, 0)).toBeLessThan(bytes.length);
          for (const grain of loaded.grains) cleanly(() => expect(grain.toGrid?.().size ?? 0).toBeLessThan(1000));
          expect(compareSequences(loaded.grains, loaded.grains, { psnr: { ">": 0 } }).name).toBe("sequences");
          expect(loadGsf(dumpGsf(loaded)).grains.length).toBe(loaded.grains.length);
        });
      },
    );
    fc.assert(property, { seed: 9, numRuns: 4000 });
    expect(Math.min(outcomes.results, outcomes.errors)).toBeGreaterThan(1000);
  });

  test.each(["memory", "file", "gzip", "pipe"])("a false size allocates nothing, in %s", async (kind) => {
    const bytes = dumpGsf([smallVideo({ data: new Uint8Array(2 ** 21).map(() => Math.random() * 256) })]);
    for (const tag of ["grai", "grdt"])
      bytes.writeUInt32LE(bytes.readUInt32LE(bytes.indexOf(tag) + 4) + 2e9, bytes.indexOf(tag) + 4);
    const path = join(folderWith(), "false.gsf");
    writeFileSync(path, kind === "gzip" ? gzipSync(bytes) : bytes);
    const child = startScript(
      { kind, path },
      `const source = kind === "pipe" ? "-" : kind === "memory" ? (await import("node:fs")).readFileSync(path) : path;
      try { grains.loadGsf(source); } catch (error) { say(error.isTruncated); }
      const { arrayBuffers, external } = process.memoryUsage();
      say(Math.max(arrayBuffers, external));`,
    );
    child.stdin.end(kind === "pipe" ? bytes : "");
    await child.exited;
    const [isTruncated, allocated] = child.output.stdout.split("\n");
    expect([isTruncated, Number(allocated) < 50e6]).toEqual(["true", true]);
  });
});
