// The editor on a worker, in Chromium.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { pageAt } from "../live/browser.js";
import { folderWith, gridpatch, ROOT, SAMPLE } from "../support/command.js";
import { serveFolder } from "./static-server.js";

const site = mkdtempSync(join(tmpdir(), "gridpatch-site-"));
let server;

beforeAll(async () => {
  expect(gridpatch(["export", "--editor", "-o", site])).toMatchObject({ status: 0, stderr: "" });
  server = await serveFolder(site);
});

afterAll(() => {
  server.close();
  rmSync(site, { recursive: true });
});

const soon = (read) => expect.poll(read, { timeout: 60_000 });
const linkTo = (text) => `#patch=${deflateSync(text).toString("base64url")}`;

async function playground(fragment = "", options = {}) {
  const page = await pageAt(new URL(fragment, server.url), options);
  await page.locator("#trail button").first().waitFor();
  const apply = async (text) => {
    await page.press(".cm-content", "Control+a");
    await page.keyboard.insertText(text);
    await page.keyboard.press("Control+Enter");
  };
  const drop = (name, bytes) =>
    page.evaluate(
      ([name, base64]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
      },
      [name, bytes.toString("base64")],
    );
  const downloaded = async (action) => (await Promise.all([page.waitForEvent("download"), action()]))[0].path();
  /** A tool may be folded away in a menu. */
  const use = (tool) => page.locator("#tools button", { hasText: tool }).dispatchEvent("click");
  const colours = () =>
    page.evaluate(() => {
      const canvas = document.querySelector("#stage canvas");
      const pixels = canvas?.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
      return new Set(pixels && new Uint32Array(pixels.buffer)).size;
    });
  const code = async () => (await page.locator(".cm-line").allTextContents()).join("\n");
  return { page, apply, drop, downloaded, use, colours, code, log: () => page.textContent("#log") };
}

const PIECES = readdirSync(join(ROOT, "patches"))
  .filter((name) => name.endsWith(".gp"))
  .map((name) => [name, readFileSync(join(ROOT, "patches", name), "utf8")])
  .filter(([, text]) => text.includes("[#out window"));

test("every piece of the gallery plays", async () => {
  const { page, apply, colours, log } = await playground("", { permissions: ["camera"] });
  expect(PIECES.length).toBeGreaterThan(10);
  for (const [name, text] of PIECES) {
    await apply("");
    await soon(colours).toBe(0);
    await apply(text.replace("rows = 720", "rows = 90").replace("columns = 1280", "columns = 160"));
    // One piece draws only where it is clicked.
    await page.locator("#stage canvas").click();
    await expect.poll(colours, { timeout: 60_000, message: name }).toBeGreaterThan(1);
    expect(await page.locator("#log .error").count(), `${name}: ${await log()}`).toBe(0);
  }
});

test("a link that Share made opens the same patch in a new browser, and a draft survives a reload and another link", async () => {
  const text = "[loadbang] -> [msg 世界 & é] -> [print shared]";
  const first = await playground();
  await first.apply(text);
  await first.use("Share");
  await soon(first.log).toContain("#patch=");
  const second = await playground(/#patch=[\w-]+/.exec(await first.log())[0]);
  await soon(second.log).toContain("shared: 世界 & é");
  expect(await second.code()).toBe(text);

  await second.apply("[loadbang] -> [print mine]");
  await second.page.reload();
  await soon(second.code).toBe("[loadbang] -> [print mine]");
  await second.page.goto(new URL(linkTo("[print other]"), server.url).href);
  await soon(second.code).toBe("[print other]");
  await second.page.goBack();
  await soon(second.code).toBe("[loadbang] -> [print mine]");
});

test.each(
  [
    [linkTo("[print whole]".repeat(9)).slice(0, -6), "this link is cut short or damaged"],
    [linkTo(" ".repeat(2 ** 21)), "past the limit of 1 MiB"],
  ].map((row) => row.reverse()),
)("a link gets the message `%s`", async (cause, fragment) => {
  await soon((await playground(fragment)).log).toContain(cause);
});

test("a dropped photograph goes through a filter, and is saved as Node would make it", async () => {
  const { page, drop, use, downloaded, colours, code } = await playground();
  await drop("my photo, 1.jpg", readFileSync(SAMPLE));
  await soon(colours).toBeGreaterThan(100);
  const expected = join(folderWith(), "sepia.png");
  gridpatch(["apply", "sepia", SAMPLE, expected]);
  const pixelsOf = (file) => execFileSync("convert", [`png:${file}`, "rgb:-"], { maxBuffer: 2 ** 26 });
  expect(pixelsOf(await downloaded(() => use("PNG"))).equals(pixelsOf(expected))).toBe(true);
  const saved = await downloaded(() => page.fill("#line", ".save mine.gp").then(() => page.press("#line", "Enter")));
  expect(readFileSync(saved, "utf8")).toBe(await code());
});

test("the camera and a song drive a piece, and a clip of it has both", async () => {
  const { page, apply, log, colours, use, downloaded } = await playground("", { permissions: ["camera"] });
  await apply(`tick = [metro 40, 1] -> [#camera, size 90 160] -> bent = [#transform] -> [#out window]
tick -> song = [#sound sample.wav, loop 1] -> [#unpack 4] -> [* 3000] -> bent:1
song:2 -> [print beat]`);
  await soon(log).toContain("beat: bang");
  await soon(colours).toBeGreaterThan(10);
  await use("Clip");
  const beats = async () => (await log()).split("beat").length;
  await soon(beats).toBeGreaterThan((await beats()) + 2);
  const clip = await downloaded(() => use("Stop"));
  const streams = execFileSync("ffprobe", [
    "-v",
    "error",
    "-show_entries",
    "stream=codec_type",
    "-of",
    "csv=p=0",
    clip,
  ]);
  expect(String(streams).trim().split("\n").sort()).toEqual(["audio", "video"]);
  expect(await page.locator("#log .error").count()).toBe(0);
});

test("a dropped movie plays, and the microphone is heard", async () => {
  const movie = join(folderWith(), "a.webm");
  execFileSync("ffmpeg", [
    "-v",
    "error",
    "-f",
    "lavfi",
    "-i",
    "color=red:32x32:d=0.5[a];color=blue:32x32:d=0.5[b];[a][b]concat",
    movie,
  ]);
  const { apply, drop, log } = await playground("", { permissions: ["microphone"] });
  await drop("a.webm", readFileSync(movie));
  await apply(`tick = [metro 40, 1] -> [#movie a.webm, loop 1] -> [#redim (3)] -> [# > 128] -> [#change] -> [#to_list] -> [print frame]
tick -> [#sound mic] -> [#fold max] -> [#to_float] -> [> 0.05] -> [change] -> [print heard]`);
  for (const line of ["frame: 1 0 0", "frame: 0 0 1", "heard: 1"]) await soon(log).toContain(line);
});

test("the microphone is heard though garbage was collected before the browser let sound start", async () => {
  const beforeLoad = () => {
    const { resume } = AudioContext.prototype;
    AudioContext.prototype.resume = async function () {
      await this.suspend();
      window.letSoundStart = () => resume.call(this);
    };
  };
  const { page, apply, log } = await playground("", { permissions: ["microphone"], beforeLoad });
  await apply(`[metro 40, 1] -> [#sound mic] -> [#fold max] -> [#to_float] -> [> 0.05] -> [change] -> [print heard]`);
  await page.waitForFunction(() => window.letSoundStart);
  await page.requestGC();
  const beeps = async () => (await log()).split("heard: 1").length;
  const before = await beeps();
  await page.evaluate(() => window.letSoundStart());
  await soon(beeps).toBeGreaterThan(before + 1);
});

test("a patch from a link asks before it opens the camera, and can reach no other file", async () => {
  const text = "[metro 40, 1] -> [#camera] -> [#out window]\n[#in /some/path/worker.js]\n[#out a.png]";
  const beforeLoad = () => {
    window.confirm = (question) => !Object.assign(window, { question });
  };
  const { page, log } = await playground(linkTo(text.split("\n")[0]), { permissions: ["camera"], beforeLoad });
  await soon(log).toContain("you have not allowed it");
  expect(await page.evaluate("question")).toContain("wants to use your camera");
  for (const line of text.split("\n").slice(1)) await page.fill("#line", line).then(() => page.press("#line", "Enter"));
  await soon(log).toMatch(/no such file here.*writes only to a window/s);
});

test("a runaway from a link is interrupted, and its text is never run as HTML", async () => {
  const markup = "<img src=x onerror=window.ran=1><script>window.ran=1</script>";
  const text = `// ${markup}\n[loadbang] -> [msg "${markup}"] -> [print]\n[loadbang] -> [delay 300] -> [until] -> [f]`;
  const { page, apply, code, log } = await playground(linkTo(text));
  await soon(log).toContain("<script>");
  await page.click("#interrupt");
  await soon(log).toContain("interrupted");
  expect(await code()).toBe(text);
  await apply("[loadbang] -> [print again]");
  await soon(log).toContain("again: bang");
  expect(await page.evaluate(() => [window.ran, document.querySelectorAll("img").length])).toEqual([undefined, 0]);
});
