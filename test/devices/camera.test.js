import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { decodeMjpeg } from "../../formats/devices/camera/mjpeg.ts";
import { folderWith, gridpatch, SAMPLE } from "../support/command.js";
import { box, distance, parsePpm } from "./support.js";

test("a patch keeps running without its camera", () => {
  const cwd = folderWith({ "a.gp": "tick = [metro 10, 1] -> [#camera none, size 1 1]\ntick -> [print]" });
  const { status, stdout, stderr } = gridpatch(["run", "a.gp", "--fast", "--duration", "35"], { cwd });
  expect([status, stdout]).toEqual([1, "print: bang\n".repeat(4)]);
  expect(stderr).toContain("cannot open the camera none: there is no such device");
  for (const path of ["/dev/null", SAMPLE])
    expect(box(`#in videodev ${path}`).problems).toEqual([expect.stringContaining("it is not a camera")]);
});

describe("MJPEG", () => {
  const encoded = (huffman) =>
    execFileSync("ffmpeg", [
      "-v",
      "error",
      "-i",
      SAMPLE,
      "-pix_fmt",
      "yuvj422p",
      "-huffman",
      huffman,
      "-f",
      "mjpeg",
      "-",
    ]);
  const independently = (file) => parsePpm(execFileSync("convert", ["jpeg:-", "-strip", "ppm:-"], { input: file }));

  function withoutTables(file) {
    const at = file.indexOf(Buffer.from([0xff, 0xc4]));
    const bare = Buffer.concat([file.subarray(0, at), file.subarray(at + 2 + file.readUInt16BE(at + 2))]);
    expect(bare.includes(Buffer.from([0xff, 0xc4]))).toBe(false);
    return bare;
  }

  test("a frame decodes with tables of its own, with none, with padding and with no end marker", () => {
    const [own, standard] = [encoded("optimal"), encoded("default")];
    const frames = [
      own,
      withoutTables(standard),
      Buffer.concat([standard, Buffer.alloc(999)]),
      standard.subarray(0, -2),
    ];
    for (const frame of frames) expect(distance(decodeMjpeg(frame), independently(standard))).toBeLessThanOrEqual(1);
  });

  test("half a frame is refused", () => {
    const frame = encoded("default");
    expect(() => decodeMjpeg(frame.subarray(0, frame.length >> 1))).toThrow();
  });
});
