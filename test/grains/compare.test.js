import { expect, test } from "vitest";
import {
  AudioGrain,
  compareGrains,
  compareSequences,
  EventGrain,
  psnr,
  VideoGrain,
} from "../../formats/grains/index.ts";
import { Grid } from "../../index.ts";
import { counting, everyKind, SOURCE_ID, smallVideo } from "./support.js";

const differing = (...args) =>
  compareGrains(...args)
    .mismatches()
    .map(({ name }) => name);

test("prints a tree, which can be queried", () => {
  const result = compareGrains(smallVideo(), smallVideo({ rate: 50, duration: "1/25", data: counting(12).with(5, 1) }));
  expect(String(result)).toBe(`❌ grains
  ✅ grain_type: video
  ✅ source_id: 00000000-0000-0000-0000-000000000000
  ✅ flow_id: 5fbec3b1-1b0f-417d-9059-8b94a47197ed
  ❌ rate: 25/1 ≠ 50/1
  ✅ duration: 1/25
  ✅ length: 12
  ✅ origin_timestamp: 0:0
  ✅ sync_timestamp: 0:0
  ◯ creation_timestamp
  ✅ timelabels: []
  ✅ format: U8_420
  ✅ width: 4
  ✅ height: 2
  ✅ layout: FULL_FRAME
  ❌ data: first differs at byte 5: 35 ≠ 1`);
  expect(result.get("data")).toMatchObject({ status: "mismatch", index: 5, a: 35, b: 1 });
  expect([result.matches, result.get("width").matches, result.get("nothing")]).toEqual([false, true, undefined]);
  expect(result.toString({ onlyMismatches: true }).split("\n").length).toBe(3);
});

test("notices each attribute of each kind, and no others", () => {
  const [video, coded, audio, codedAudio] = everyKind();
  const changed = (grain, changes) => differing(grain, new grain.constructor({ ...grain, ...changes }));
  const numbers = (...names) => Object.fromEntries(names.map((name) => [name, 99]));
  expect(everyKind().flatMap((grain) => changed(grain, {}))).toEqual([]);
  expect(changed(video, { extension: 1, pixelAspectRatio: 2, components: [], creationTimestamp: 0n })).toEqual([]);
  expect(
    changed(video, { ...numbers("width", "height", "layout", "duration"), flowId: SOURCE_ID, timelabels: [] }).join(),
  ).toBe("flow_id,duration,timelabels,width,height,layout");
  const sizes = numbers("codedWidth", "codedHeight", "originWidth", "originHeight");
  expect(changed(coded, { ...sizes, isKeyFrame: null, temporalOffset: 0, unitOffsets: [0] }).join()).toBe(
    "coded_width,coded_height,origin_width,origin_height,is_key_frame,temporal_offset,unit_offsets",
  );
  expect(changed(audio, numbers("samples", "channels", "sampleRate")).join()).toBe("samples,channels,sample_rate");
  expect(changed(codedAudio, { ...numbers("priming", "remainder"), data: counting(4) }).join()).toBe(
    "length,priming,remainder,data",
  );
});

test("leaves data out when kinds or formats differ", () => {
  const [video, , audio] = everyKind();
  for (const other of [audio, new VideoGrain({ ...video, format: "RGB" })])
    expect(compareGrains(video, other)).toSatisfy(
      (result) => !result.matches && result.get("data").status === "excluded",
    );
});

test("includes and excludes", () => {
  const [a, b] = [smallVideo({ creationTimestamp: 1n }), smallVideo({ creationTimestamp: 2n, data: counting(12, 1) })];
  const include = ["creation_timestamp"];
  expect(differing(a, b, { include })).toEqual(["creation_timestamp", "data"]);
  expect(differing(a, b, { include, exclude: include, onlyMetadata: true })).toEqual([]);
  expect(() => differing(a, b, { exclude: ["flowId"] })).toThrow("unknown attribute flowId; did you mean flow_id?");
});

test("compares events by what they say, or failing that by their bytes", () => {
  const event = (topic, post) => new EventGrain({ event: { type: "t", topic, data: [{ path: "p", post }] } });
  expect(differing(event("a", 1), event("long", 2))).toEqual(["length", "topic", "event_data"]);
  expect(differing(event("a", 1), event("long", 1), { exclude: ["topic"] })).toEqual([]);
  expect(differing(new EventGrain({ data: counting(2) }), new EventGrain({ data: counting(2, 1) }))).toEqual(["data"]);
});

test("tests an expected difference, on timestamps alone", () => {
  const [a, b] = ["1:0", "1:40000000"].map((originTimestamp) => smallVideo({ originTimestamp, syncTimestamp: 0n }));
  const passes = (conditions) => compareGrains(a, b, { expectedDifference: { origin_timestamp: conditions } }).matches;
  const relations = ["==", "!=", "<", "<=", ">", ">="];
  expect(relations.filter((relation) => passes({ [relation]: "-0:40000000" }))).toEqual(["==", "<=", ">="]);
  expect(relations.filter((relation) => passes({ [relation]: "0:0" }))).toEqual(["!=", "<", "<="]);
  expect(passes({ "<": "0:0", ">": "-0:1" })).toBe(false);
  expect(differing(a, smallVideo({ ...a, width: 3 }), { expectedDifference: { width: { "==": 1n } } })).toEqual([
    "width",
  ]);
});

test("judges data by PSNR", () => {
  const [a, b] = [smallVideo(), smallVideo({ data: counting(12).with(0, 8).with(11, 76) })];
  const expected = [8, 0, 0.5].map((error) => 10 * Math.log10(255 ** 2 / error));
  expect(psnr(a, b)).toEqual(expected);
  expect(differing(a, b, { psnr: { ">=": 39 } })).toEqual([]);
  expect(differing(a, b, { psnr: { ">=": 52 } })).toEqual(["Y", "V"]);
  expect(differing(a, b, { psnr: { ">": [null, 99], "<": [39] } })).toEqual(["Y"]);
  expect(compareGrains(a, b, { psnr: { ">=": 40 } }).get("data").psnr).toEqual(expected);
  const [, coded] = everyKind();
  expect(differing(coded, new coded.constructor({ ...coded, data: counting(9, 1) }), { psnr: { ">": 0 } })).toEqual([
    "data",
  ]);
});

test("PSNR measures v210, BGRA and every type of sample, and refuses what does not fit", () => {
  const pixel = (format, ...values) => VideoGrain.fromGrid(Grid.of([1, 2, 4], values), { format, colorspace: "yuv" });
  expect(psnr(pixel("v210", 0), pixel("v210", 0, 1023, 0, 0))).toEqual([Infinity, 0, Infinity]);
  expect(psnr(pixel("BGRA", 0), pixel("BGRA", 255, 0, 0, 9))).toEqual([Infinity, Infinity, 0]);
  const sound = (format, ...values) => AudioGrain.fromGrid(Grid.of([values.length], values), { format });
  for (const [type, peak] of Object.entries({ S16: 2 ** 15, S24: 2 ** 23, S32: 2 ** 31, FLOAT: 1, DOUBLE: 1 }))
    expect(psnr(sound(`${type}_PAIRS`, 0), sound(`${type}_PLANES`, -peak))).toEqual([0]);
  expect(() => psnr(sound("S16_PAIRS", 0), sound("S16_PAIRS", 0, 0))).toThrow("same number of samples");
  expect(() => psnr(smallVideo(), smallVideo({ width: 2 }))).toThrow("same size in both grains, got 4x2 and 2x2");
  expect(() => psnr(smallVideo(), sound("S16_PAIRS", 0))).toThrow("got video and audio");
});

test("compares sequences in step, up to the first mismatch", () => {
  let [taken, isClosed] = [0, false];
  function* endless() {
    try {
      for (;;) yield smallVideo({ layout: taken++ === 2 ? 1 : 0 });
    } finally {
      isClosed = true;
    }
  }
  const same = Array(5).fill(smallVideo());
  const result = compareSequences(endless(), same);
  expect([result.children.map(({ matches }) => matches), taken, isClosed]).toEqual([[true, true, false], 3, true]);
  expect(result.get(2, "layout")).toMatchObject({ a: "SEPARATE_FIELDS", b: "FULL_FRAME" });
  expect(String(compareSequences(same, same.slice(1), { lastOnly: true }))).toBe(
    "❌ sequences: they differ after 4 grains\n  ❌ grain 4: only the first sequence has it",
  );
  expect([compareSequences(same, same).matches, compareSequences([], []).matches]).toEqual([true, true]);
});
