// Exported pieces in Chromium, against what Node gives.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectRecorded, fileOf, NAMES } from "../conformance/cases.js";
import { newPage, pageAt } from "../live/browser.js";
import { folderWith, gridpatch, SAMPLE } from "../support/command.js";
import { addressOf, exported } from "./support.js";

const END = "[loadbang] -> [delay 1e6] -> [print end]";

/** What a piece writes to the console, up to the line of `END`. */
async function outputOf(site, options) {
  const page = await newPage();
  const output = { stdout: "", stderr: "" };
  page.on("console", (message) => {
    output[message.type() === "log" ? "stdout" : "stderr"] += `${message.text()}\n`;
  });
  await page.goto((await addressOf(site, options)).href);
  await expect.poll(() => output.stdout, { timeout: 60_000 }).toContain("end: bang\n");
  await page.close();
  return { ...output, stdout: output.stdout.replace("end: bang\n", "") };
}

test.each(NAMES)("the conformance cases of %s hold", async (name) => {
  const { site } = exported({ "a.gp": `${readFileSync(fileOf(name), "utf8")}\n\n\n${END}` }, "a.gp", "--fast");
  expectRecorded(name, await outputOf(site));
});

test.each([false, true])("a seeded piece gives the bytes of Node, with isolation %s", async (isIsolated) => {
  const pictures = folderWith();
  execFileSync("convert", [
    "-size",
    "64x40",
    "gradient:red-none",
    "-depth",
    "8",
    `PNG32:${join(pictures, "veil.png")}`,
  ]);
  const files = {
    "veil.png": readFileSync(join(pictures, "veil.png")),
    "photo.jpg": readFileSync(SAMPLE),
    "a.gp": `screen = [#canvas 540 960 10] -> [#osc 7] -> [#kaleidoscope 5] -> bent = [#modulate 0.1] -> mixed = [#blend 0.5]
        -> [#feedback 0.7, zoom 1.02] -> [#overlay veil.png] -> [#text Hi] -> both = [#t] -> [#downscale_by 60 smoothly] -> [json]
      both:1 -> [# * 40503] -> [#ravel] -> [#fold +] -> [json]
      screen -> [# + 255] -> [# rand] -> bent:1
      [loadbang] -> [#in photo.jpg] -> mixed:1
      [loadbang] -> [delay 250] -> [msg 0] -> screen
      ${END}`,
  };
  const flags = ["a.gp", "--fast", "--seed", "7"];
  const { cwd, site } = exported(files, ...flags);
  const { stdout } = gridpatch(["run", ...flags], { cwd });
  expect(stdout.split("\n")).toHaveLength(8);
  expect(await outputOf(site, { isIsolated })).toEqual({ stdout: stdout.replace("end: bang\n", ""), stderr: "" });
});

test("a box that needs Node is an error of that box alone", async () => {
  const { site } = exported({ "a.gp": `[oscin 9000] -> [print]\n${END}` }, "a.gp", "--fast");
  expect((await outputOf(site)).stderr).toMatch(/^\/?a\.gp:1:1: .*oscin needs Node/);
});

test("a piece plays in an iframe, and follows the pointer", async () => {
  const patch = `[loadbang] -> shown = [#store (40 40 3 # 0 0 255)] -> out = [#out window]
    out -> [route position] -> [t b] -> [#store (40 40 3 # 255 0 0)] -> out`;
  const { site } = exported(
    { "a.gp": patch, "site/outer.html": '<link rel="icon" href="data:,"><iframe src="./"></iframe>' },
    "a.gp",
  );
  const page = await pageAt(new URL("outer.html", await addressOf(site)));
  const canvas = page.frameLocator("iframe").locator("canvas");
  const pixel = () => canvas.evaluate((each) => [...each.getContext("2d").getImageData(0, 0, 1, 1).data]);
  await expect.poll(pixel, { timeout: 60_000 }).toEqual([0, 0, 255, 255]);
  await canvas.hover();
  await expect.poll(pixel, { timeout: 60_000 }).toEqual([255, 0, 0, 255]);
});
