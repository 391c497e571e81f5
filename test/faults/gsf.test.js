import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CodedVideoGrain, dumpGsf, loadGsf } from "../../formats/grains/index.ts";
import { timestampOfIso } from "../../formats/grains/utc.ts";
import { folderWith, pathWithCommands } from "../support/command.js";

function toolsIn(cwd) {
  const env = { ...process.env, PATH: pathWithCommands() };
  return (name, ...args) => execFileSync(name, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
}

function codedFile() {
  const frame = { format: "H264", originWidth: 2, originHeight: 2, data: Buffer.from("seven!!") };
  const grain = new CodedVideoGrain({ ...frame, originTimestamp: "10:5", syncTimestamp: "11:0" });
  return folderWith({ "a.gsf": dumpGsf([grain], { created: new Date("2023-06-15T17:42:44Z") }) });
}

const TIMESTAMP = expect.stringMatching(/^\d+:\d+$/);

test("gsf_probe words its JSON as the original does, and gsf probe as it did", () => {
  const run = toolsIn(codedFile());
  const grain_data = { creation_timestamp: TIMESTAMP, cog_coded_frame: { length: 7 } };
  const stamps = { origin_timestamp: "10:5", sync_timestamp: "11:0", creation_timestamp: TIMESTAMP };
  expect(JSON.parse(run("gsf_probe", "-a", "a.gsf"))).toMatchObject({
    created: "2023-06-15 17:42:44+00:00",
    segments: { 1: { grain_data, grain_timestamps: [stamps] } },
  });
  expect(JSON.parse(run("gridpatch", "gsf", "probe", "-a", "a.gsf"))).toMatchObject({
    created: "2023-06-15T17:42:44Z",
    segments: { 1: { grain_data, grain_timestamps: ["10:5"] } },
  });
});

test("extract_from_gsf extracts, and --start-ts takes an ISO time", () => {
  const cwd = codedFile();
  const run = toolsIn(cwd);
  run("extract_from_gsf", "a.gsf", "raw");
  expect(readFileSync(join(cwd, "raw"), "utf8")).toBe("seven!!");
  run("wrap_audio_in_gsf", "raw", "b.gsf", "--start-ts", "2023-06-15T17:42:44Z");
  expect(String(loadGsf(join(cwd, "b.gsf")).grains[0].originTimestamp)).toBe("1686851001:0");
});

test.each([
  ["1970-01-01T00:00:00Z", "0:0"],
  ["1972-01-01T00:00:00Z", "63072010:0"],
  ["2015-01-01T09:00:00.25Z", "1420102835:250000000"],
  ["2016-12-31T23:59:60Z", "1483228836:0"],
  ["2017-01-01 01:00:00+01:00", "1483228837:0"],
])("%s is %s in TAI", (text, expected) => expect(String(timestampOfIso(text))).toBe(expected));

test.each(["2023-02-30T00:00:00Z", "2023-06-15T23:59:60Z", "2023-06-15", "2023-13-01T00:00:00Z"])(
  "%s is no time",
  (text) => expect(() => timestampOfIso(text)).toThrow("expected a time such as"),
);
