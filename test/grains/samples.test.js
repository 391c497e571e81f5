// The public sample files, against what mediagrains reads from them.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compareSequences, dumpGsf, GsfWriter, loadGsf, psnr, VideoGrain } from "../../formats/grains/index.ts";
import { gridpatch, sharedFolder } from "../support/command.js";

const folder = sharedFolder("gsf");
const names = folder ? readdirSync(folder).filter((name) => name.endsWith(".gsf")) : [];
const load = (name) => loadGsf(join(folder, name));
const jsonOf = (name) => JSON.parse(readFileSync(join(folder, name.replace(".gsf", ".json")), "utf8"));

function inSnakeCase(value) {
  if (value?.numerator !== undefined || value?.nanoseconds !== undefined) return String(value);
  if (Array.isArray(value)) return value.map(inSnakeCase);
  if (typeof value !== "object" || value === null) return value;
  const key = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [key(name), inSnakeCase(each)]));
}

const headJson = ({ version, minorVersion, id, created, tags, segments }) => ({
  version: `${version}.${minorVersion}`,
  id,
  created: created.toISOString().replace(".000", ""),
  tags,
  segments: segments.map(({ grains, ...segment }) => inSnakeCase(segment)),
});

function grainJson({ grain, localId }) {
  const { data, creationTimestamp, payloadType, ...fields } = grain;
  const { formatCode, layoutCode, event } = grain;
  return {
    ...inSnakeCase({ ...fields, formatCode, layoutCode }),
    ...(event && { event_type: event.type, topic: event.topic, event_data: event.data }),
    segment: localId,
    data_length: data.length,
    data_sha256: createHash("sha256").update(data).digest("hex"),
  };
}

function fileJson(file) {
  const later = file.entries.flatMap(({ head }, i) =>
    i > 0 && head !== file.entries[i - 1].head ? [{ first_grain: i, ...headJson(head) }] : [],
  );
  return { ...headJson(file), later_heads: later, grains: file.entries.map(grainJson) };
}

describe.skipIf(!folder)("the sample files", () => {
  test.each(names)("%s reads as its JSON says", (name) => {
    expect(fileJson(load(name))).toEqual(jsonOf(name));
  });

  test.each(names)("%s survives a round trip", (name) => {
    const file = load(name);
    const again = loadGsf(dumpGsf(file));
    const expected = jsonOf(name);
    expect(fileJson(again)).toEqual({
      ...expected,
      later_heads: [],
      segments: expected.segments.map((each, i) => ({ ...each, count: file.segments[i].grains.length })),
      grains: expected.grains.toSorted((a, b) => a.segment - b.segment),
    });
    expect(
      compareSequences(file.segments[0].grains, loadGsf(dumpGsf(file, { version: 9 })).segments[0].grains).matches,
    ).toBe(true);
  });

  test.each(names.filter((name) => /^(bars|tone)/.test(name)))("%s is written again byte for byte", (name) => {
    expect(dumpGsf(load(name)).equals(readFileSync(join(folder, name)))).toBe(true);
  });

  test("a progressive dump to a stream gives the bytes of streamed.gsf", () => {
    const [file, pieces] = [load("streamed.gsf"), []];
    const writer = new GsfWriter({ write: (piece) => pieces.push(piece) }, file);
    for (const grain of file.grains) writer.write(grain);
    writer.close();
    expect(Buffer.concat(pieces).equals(readFileSync(join(folder, "streamed.gsf")))).toBe(true);
  });

  test("PSNR has the values of psnr.json", () => {
    for (const { a, a_grain, b, b_grain, psnr: expected } of jsonOf("psnr.json"))
      expect(psnr(load(a).grains[a_grain], load(b).grains[b_grain])).toEqual(
        expected.map((value) => (value === "Infinity" ? Infinity : expect.closeTo(value, 9))),
      );
  });

  test("v210 holds the values of the planar bars, and packs to the same bytes", () => {
    const [packed, planar] = ["bars_v210.gsf", "bars_S16_422_10BIT.gsf"].map((name) => load(name).grains[1]);
    expect(psnr(packed, planar)).toEqual([Infinity, Infinity, Infinity]);
    const components = planar.toGrid({ colorspace: "yuv" });
    expect(VideoGrain.fromGrid(components, { format: "v210", colorspace: "yuv" }).data).toEqual(packed.data);
  });

  test.each(["U8_444", "U8_420", "S16_422_10BIT"])("the RGB bars convert to those in %s", (format) => {
    const made = VideoGrain.fromGrid(load("bars_U8_444_RGB.gsf").grains[1].toGrid(), { format });
    // The files were made from exact colours, and the RGB bars are rounded to 8 bits.
    for (const decibels of psnr(made, load(`bars_${format}.gsf`).grains[1])) expect(decibels).toBeGreaterThan(55);
  });

  test("the probe merges joined files, and ends audio at its last sample", () => {
    const probe = (name) => JSON.parse(gridpatch(["gsf", "probe", name, "--path", folder]).stdout).segments;
    expect(probe("concat_coded_video_9.gsf")[1]).toMatchObject({ count: 5, grains_found: 10 });
    expect(probe("two_segments.gsf")[2].timerange).toBe("[1700000000:0_1700000000:119979166]");
    expect(probe("event_8.gsf")[1].grain_data.event_payload.data).toEqual(jsonOf("event_8.gsf").grains[0].event_data);
    expect(probe("video_8.gsf")[1].flow).toEqual(jsonOf("video_8.gsf").segments[0].flow);
  });
});
