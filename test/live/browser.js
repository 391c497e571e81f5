// Opens the live view in Chromium, with its fake camera.
import { afterAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../support/chromium.js";
import { served } from "./served.js";

let browser;

afterAll(async () => (await browser)?.close());

export async function newPage(options = {}) {
  browser ??= launchChromium();
  const page = await (await browser).newPage({ viewport: { width: 1400, height: 900 }, ...options });
  page.setDefaultTimeout(60_000);
  onTestFinished(() => page.close());
  return page;
}

/** A page that fails its test if it logs an error, or loads anything from another host. */
export async function pageAt(url, { beforeLoad, ...options } = {}) {
  const page = await newPage(options);
  const faults = [];
  const hosts = new Set();
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => hosts.add(new URL(new URL(request.url()).origin).host));
  onTestFinished(() => expect([faults, [...hosts]]).toEqual([[], [url.host]]));
  if (beforeLoad) await page.addInitScript(beforeLoad);
  await page.goto(url.href);
  return page;
}

export async function viewing(files, args, options) {
  const run = await served(files, args);
  const page = await pageAt(run.url, options);
  await page.locator("#trail button").first().waitFor();
  const enter = async (line) => {
    await page.fill("#line", line);
    await page.press("#line", "Enter");
  };
  /** Puts a text in place of the editor's. */
  const write = async (text) => {
    await page.press(".cm-content", "Control+a");
    await page.keyboard.insertText(text);
  };
  const apply = async (text) => {
    await write(text);
    await page.keyboard.press("Control+Enter");
  };
  const code = async () => (await page.locator(".cm-line").allTextContents()).join("\n");
  const box = (name) => page.locator(`.box[data-name="${name}"]`);
  const textOf = (selector) => () => page.textContent(selector);
  return { ...run, page, enter, write, apply, code, box, textOf };
}

export const pixelOf = (canvas) => () =>
  canvas.evaluate((each) => [...each.getContext("2d").getImageData(0, 0, 1, 1).data.slice(0, 3)]);

export async function pointAt(page, locator, y, x) {
  const frame = await locator.boundingBox();
  await page.mouse.move(frame.x + x * frame.width, frame.y + y * frame.height);
}
